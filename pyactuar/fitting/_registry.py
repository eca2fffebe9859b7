"""Counts and severities by name, for fitting and for the command line.

Each name maps to a constructor whose signature gives the names of the parameters.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from pyactuar import counts, severities
from pyactuar._core import checks
from pyactuar.counts import Count
from pyactuar.severities import Severity


def _zt_poisson(lam: float) -> Count:
    return counts.Poisson(lam).truncated(1)


def _zt_geometric(prob: float) -> Count:
    return counts.Geometric(prob).truncated(1)


def _zt_binomial(size: int, prob: float) -> Count:
    return counts.Binomial(size, prob).truncated(1)


def _zt_negative_binomial(size: float, prob: float) -> Count:
    if checks.number("size", size, above=-1) < 0:
        return counts.ExtNegBin(size, 1, checks.number("prob", prob, at_least=0, below=1))
    return counts.NegativeBinomial(size, prob).truncated(1)


def _modified(count: Count, p0: float) -> Count:
    return count.modified([checks.number("p0", p0, at_least=0, at_most=1)])


COUNTS: dict[str, Callable[..., Count]] = {
    "poisson": counts.Poisson,
    "binomial": counts.Binomial,
    "negative binomial": counts.NegativeBinomial,
    "geometric": counts.Geometric,
    "logarithmic": counts.Logarithmic,
    "poisson-inverse gaussian": counts.PoissonInverseGaussian,
    "extended negative binomial": counts.ExtNegBin,
    "extended logarithmic": counts.ExtLog,
    "zero-truncated poisson": _zt_poisson,
    "zero-truncated binomial": _zt_binomial,
    "zero-truncated negative binomial": _zt_negative_binomial,
    "zero-truncated geometric": _zt_geometric,
    "zero-modified poisson": lambda lam, p0: _modified(_zt_poisson(lam), p0),
    "zero-modified binomial": lambda size, prob, p0: _modified(_zt_binomial(size, prob), p0),
    "zero-modified negative binomial": lambda size, prob, p0: _modified(
        _zt_negative_binomial(size, prob), p0
    ),
    "zero-modified geometric": lambda prob, p0: _modified(_zt_geometric(prob), p0),
    "zero-modified logarithmic": lambda prob, p0: _modified(counts.Logarithmic(prob), p0),
}

SEVERITIES: dict[str, Callable[..., Severity]] = {
    "exponential": severities.Exponential,
    "gamma": severities.Gamma,
    "weibull": severities.Weibull,
    "lognormal": severities.Lognormal,
    "inverse gaussian": severities.InverseGaussian,
    "loggamma": severities.Loggamma,
    "transformed gamma": severities.TransformedGamma,
    "inverse exponential": severities.InverseExponential,
    "inverse gamma": severities.InverseGamma,
    "inverse weibull": severities.InverseWeibull,
    "inverse transformed gamma": severities.InverseTransformedGamma,
    "pareto": severities.Pareto,
    "pareto1": severities.Pareto1,
    "pareto2": severities.Pareto2,
    "pareto3": severities.Pareto3,
    "pareto4": severities.Pareto4,
    "feller-pareto": severities.FellerPareto,
    "generalized pareto": severities.GeneralizedPareto,
    "burr": severities.Burr,
    "loglogistic": severities.Loglogistic,
    "paralogistic": severities.Paralogistic,
    "inverse burr": severities.InverseBurr,
    "inverse pareto": severities.InversePareto,
    "inverse paralogistic": severities.InverseParalogistic,
    "transformed beta": severities.TransformedBeta,
    "generalized beta": severities.GeneralizedBeta,
    "beta": severities.Beta,
    "uniform": severities.Uniform,
    "chi-squared": severities.ChiSquared,
    "normal": severities.Normal,
    "gumbel": severities.Gumbel,
    "gpd": severities.GPD,
}

# R's short names, where they are not simply the start of ours.
_R_NAMES = {
    "nbinom": "negative binomial",
    "negbin": "negative binomial",
    "pois": "poisson",
    "pig": "poisson-inverse gaussian",
    "poisinvgauss": "poisson-inverse gaussian",
    "extnegbin": "extended negative binomial",
    "extlog": "extended logarithmic",
    "ztpois": "zero-truncated poisson",
    "ztbinom": "zero-truncated binomial",
    "ztnbinom": "zero-truncated negative binomial",
    "ztgeom": "zero-truncated geometric",
    "zmpois": "zero-modified poisson",
    "zmbinom": "zero-modified binomial",
    "zmnbinom": "zero-modified negative binomial",
    "zmgeom": "zero-modified geometric",
    "zmlogarithmic": "zero-modified logarithmic",
    "lnorm": "lognormal",
    "lognorm": "lognormal",
    "invgauss": "inverse gaussian",
    "lgamma": "loggamma",
    "trgamma": "transformed gamma",
    "invexp": "inverse exponential",
    "invgamma": "inverse gamma",
    "invweibull": "inverse weibull",
    "lgompertz": "inverse weibull",
    "invtrgamma": "inverse transformed gamma",
    "fpareto": "feller-pareto",
    "genpareto": "generalized pareto",
    "llogis": "loglogistic",
    "invburr": "inverse burr",
    "invpareto": "inverse pareto",
    "invparalogis": "inverse paralogistic",
    "trbeta": "transformed beta",
    "pearson6": "transformed beta",
    "genbeta": "generalized beta",
    "chisq": "chi-squared",
}


def _plain(name: str) -> str:
    return re.sub(r"[-_ .]", "", name).lower()


def family_name(argument: str, value: Any, registry: Mapping[str, Any]) -> str:
    """Return the key of ``registry`` for a class, a name, R's short name or a unique prefix.

    Case, spaces, hyphens and underscores do not matter.
    """
    text = value.__name__ if isinstance(value, type) else value
    if isinstance(text, str) and _plain(text):
        plain = _plain(_R_NAMES.get(_plain(text), text))
        hits = sorted((name for name in registry if _plain(name).startswith(plain)), key=len)
        if len(hits) == 1 or (hits and _plain(hits[0]) == plain):
            return hits[0]
        if hits:
            listed = ", ".join(map(repr, hits))
            raise ValueError(f"{argument}={text!r} is ambiguous: choose one of {listed}.")
    listed = ", ".join(map(repr, registry))
    raise ValueError(f"{argument}={checks.show(text)} is unknown: choose one of {listed}.")
