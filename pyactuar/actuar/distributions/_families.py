"""The families that have R-style functions, each stated once.

A line gives R's name, the name in words, and what makes the distribution. The parameters of that
class or function become those of dNAME, pNAME, qNAME and the rest. Editors and type checkers read
``_families.pyi``, which ``python -m scripts.stub`` writes from this table.
"""

from pyactuar import counts, severities
from pyactuar.actuar.distributions import _count_calls as calls
from pyactuar.actuar.distributions._functions import count_functions, severity_functions
from pyactuar.severities import ONE, positive


def _is_central(ncp):
    return isinstance(ncp, (int, float)) and ncp == 0


def _chisq(df, ncp=0):
    if _is_central(ncp):
        return severities.ChiSquared(df)
    return severities.NoncentralChiSquared(df, ncp)


def _beta(shape1, shape2, ncp=0):
    if _is_central(ncp):
        return severities.Beta(shape1, shape2)
    return severities.NoncentralBeta(shape1, shape2, ncp)


def _poisinvgauss(mean, shape=ONE, dispersion=None):
    shape = 1 / positive("dispersion", dispersion)
    return calls.Model(counts.PoissonInverseGaussian, mean=mean, shape=shape)


def _severity(name, words, make, prefixes="d p q r m lev", **options):
    _FUNCTIONS.update(severity_functions(name, words, make, prefixes.split(), **options))


def _count(name, words, make, **options):
    _FUNCTIONS.update(count_functions(name, words, make, **options))


_FUNCTIONS = {}
_WITH_MGF = "d p q r m lev mgf"

# Base R's, with actuar's moments. Base R refuses a rate and a scale that disagree.
_severity("gamma", "gamma", severities.Gamma, "d p q r", base_r=True)
_severity("gamma", "gamma", severities.Gamma, "m lev mgf")
_severity("exp", "exponential", severities.Exponential, _WITH_MGF)
_severity("weibull", "Weibull", severities.Weibull)
_severity("chisq", "chi-squared", _chisq, _WITH_MGF, see="ChiSquared")
_severity("norm", "normal", severities.Normal, "d p q r m mgf")
_severity("lnorm", "lognormal", severities.Lognormal)
_severity("unif", "uniform", severities.Uniform, _WITH_MGF)
_severity("beta", "beta", _beta, "d p q r", see="Beta")
_severity("beta", "beta", severities.Beta, "m lev")

# The Feller-Pareto family.
_severity("fpareto", "Feller-Pareto", severities.FellerPareto)
_severity("trbeta", "transformed beta", severities.TransformedBeta, alias="pearson6")
_severity("burr", "Burr", severities.Burr)
_severity("invburr", "inverse Burr", severities.InverseBurr)
_severity("llogis", "loglogistic", severities.Loglogistic)
_severity("paralogis", "paralogistic", severities.Paralogistic)
_severity("invparalogis", "inverse paralogistic", severities.InverseParalogistic)
_severity("genpareto", "generalized Pareto", severities.GeneralizedPareto)
_severity("invpareto", "inverse Pareto", severities.InversePareto)
_severity("pareto", "Pareto", severities.Pareto)
_severity("pareto1", "single-parameter Pareto", severities.Pareto1)
_severity("pareto2", "Pareto II", severities.Pareto2)
_severity("pareto3", "Pareto III", severities.Pareto3)
_severity("pareto4", "Pareto IV", severities.Pareto4)

# Transformed gamma variables, and the rest.
_severity("trgamma", "transformed gamma", severities.TransformedGamma)
_severity("invtrgamma", "inverse transformed gamma", severities.InverseTransformedGamma)
_severity("invgamma", "inverse gamma", severities.InverseGamma, _WITH_MGF)
_severity("invweibull", "inverse Weibull", severities.InverseWeibull, alias="lgompertz")
_severity("invexp", "inverse exponential", severities.InverseExponential)
_severity("lgamma", "loggamma", severities.Loggamma)
_severity("genbeta", "generalized beta", severities.GeneralizedBeta)
_severity("gumbel", "Gumbel", severities.Gumbel, "d p q r m mgf")
_severity("invgauss", "inverse Gaussian", severities.InverseGaussian, _WITH_MGF)
_severity("phtype", "phase-type", severities.PhaseType, "d p r m mgf")

# Counts. Base R's draw quickly with a different parameter for each variate.
_count("pois", "Poisson", calls.poisson, draw=calls.draw_poisson)
_count("binom", "binomial", counts.Binomial, draw=calls.draw_binomial)
_count("geom", "geometric", counts.Geometric, draw=calls.draw_geometric)
_count(
    "nbinom",
    "negative binomial",
    calls.negative_binomial,
    takes_arrays=True,
    draw=calls.draw_negative_binomial,
)
_count("logarithmic", "logarithmic", counts.Logarithmic)
_count("poisinvgauss", "Poisson-inverse Gaussian", _poisinvgauss, takes_arrays=True, alias="pig")
for _name, _words, _make in [
    ("pois", "Poisson", calls.truncated_poisson),
    ("binom", "binomial", calls.truncated_binomial),
    ("nbinom", "negative binomial", calls.truncated_negative_binomial),
    ("geom", "geometric", calls.truncated_geometric),
]:
    _count(f"zt{_name}", f"zero-truncated {_words}", _make)
    _count(f"zm{_name}", f"zero-modified {_words}", _make, modified=True)
_count("zmlogarithmic", "zero-modified logarithmic", counts.Logarithmic, modified=True)

globals().update(_FUNCTIONS)
__all__ = sorted(_FUNCTIONS)
