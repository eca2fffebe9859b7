"""The names of R's fitdistrplus, as thin spellings of `fit_severity`, `fit_count` and `Fit`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import fitting
from pyactuar._core import Array, Call, Seed, Viewed, checks, working
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.fitting import Bootstrap, Fit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

__all__ = [
    "FitDist",
    "GofStat",
    "bootdist",
    "cdfcomp",
    "denscomp",
    "fitdist",
    "fitdistcens",
    "gofstat",
    "ppcomp",
    "qqcomp",
]

# Another name that R has for a parameter: ours for it, and whether it is the reciprocal.
_OTHER_NAMES = {
    "lambda": ("lam", False),
    "lambda_": ("lam", False),
    "location": ("loc", False),
    "rate": ("scale", True),
    "dispersion": ("shape", True),
}


@dataclass(frozen=True, repr=False, eq=False)
class FitDist(Fit):
    """A `Fit` that also has fitdistrplus' names for its parts, as `fitdist` returns it.

    Attributes
    ----------
    names : tuple of str
        R's names for the estimated parameters.
    """

    names: tuple[str, ...] = ()

    def _ours(self, name: str) -> tuple[str, bool]:
        return (name, False) if name in self.parameters else _OTHER_NAMES[name]

    @property
    def estimate(self) -> pd.Series:
        """The estimates under R's names: a gamma has a rate, unless its start had a scale."""
        import pandas as pd

        pairs = map(self._ours, self.names)
        values = [1 / self.parameters[k] if inverse else self.parameters[k] for k, inverse in pairs]
        return pd.Series(values, list(self.names), dtype=float)

    @property
    def vcov(self) -> pd.DataFrame:
        """The covariance matrix of `estimate`."""
        import pandas as pd

        pairs = [self._ours(name) for name in self.names]
        where = [list(self.parameters).index(name) for name, _ in pairs]
        slopes = [-(self.parameters[name] ** -2) if inverse else 1.0 for name, inverse in pairs]
        matrix = self.covariance[np.ix_(where, where)] * np.outer(slopes, slopes)
        return pd.DataFrame(matrix, list(self.names), list(self.names))

    @property
    def sd(self) -> pd.Series:
        """The standard errors of `estimate`."""
        import pandas as pd

        return pd.Series(np.sqrt(np.diag(self.vcov)), list(self.names))

    @property
    def cor(self) -> pd.DataFrame:
        """The correlation matrix of `estimate`."""
        return self.vcov / np.outer(self.sd, self.sd)

    @property
    def loglik(self) -> float:
        """The log-likelihood."""
        return self.log_likelihood

    def __getitem__(self, name: str) -> Any:
        if not isinstance(name, str) or not hasattr(self, name):
            raise KeyError(name)
        return getattr(self, name)

    __iter__ = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("FitDist", {f.name: getattr(self, f.name) for f in fields(self)}).reduced()


def _family(distr: Any, discrete: bool | None) -> tuple[Any, Any, bool]:
    """Return what to call the family, its parameters, and whether it is a count."""
    if callable(distr) and getattr(distr, "__module__", "") == "pyactuar":
        distr = distr.__name__[1:]  # a density, such as dgamma
    distr = (
        {"t": "scipy.stats.t", "f": "scipy.stats.f"}.get(distr, distr)
        if isinstance(distr, str)
        else distr
    )
    if not discrete:
        try:
            return distr, fitting.severity_family(distr, argument="distr").domains, False
        except ValueError as error:
            try:
                return distr, fitting.count_family(distr, "distr").domains, True
            except ValueError:
                raise error from None
    return distr, fitting.count_family(distr, "distr").domains, True


def _translated(name: str, given: Any, domains: Mapping[str, Any]) -> dict[str, float] | None:
    if not isinstance(given, Mapping):
        return given
    values = {}
    for label, value in given.items():
        if label not in domains and label in _OTHER_NAMES:
            ours, inverse = _OTHER_NAMES[label]
            label, value = (
                ours,
                1 / checks.number(f"{name}[{label!r}]", value, above=0) if inverse else value,
            )
        values[label] = value
    if "prob" in values and "mu" in domains:
        if name != "start" or "size" not in values:
            raise ValueError(
                f"{name} has 'prob', and the negative binomial is fitted by size and mu: give mu."
            )
        values["mu"] = values["size"] * (1 / values.pop("prob") - 1)
    return values


@r_spelling
@working("Fitting")
def fitdist(
    data: Any,
    distr: Any,
    method: str = "mle",
    start: Mapping[str, float] | None = None,
    fix_arg: Mapping[str, float] | None = None,
    discrete: bool | None = None,
    **options: Any,
) -> FitDist:
    """Fit a distribution, as fitdistrplus does. This is `fit_severity`, or `fit_count` for a count.

    Parameters
    ----------
    data : array_like
    distr : str
        R's name of the family, such as "lnorm" or "nbinom", or anything that those two take.
    method : {"mle", "mme", "qme", "mge"}
    start, fix_arg : dict, optional
        Starting values, which are never needed, and parameters to hold.
    discrete : bool, optional
        Whether the family is a count. Its name already tells.
    **options
        ``weights``, ``order``, ``probs``, ``gof``, and the other options of those two functions.

    Examples
    --------
    >>> from pyactuar import dental
    >>> fitdist(dental, "gamma", "mme").estimate.round(5).to_dict()
    {'shape': 0.62357, 'rate': 0.00186}
    """
    distr, domains, discrete = _family(distr, discrete)
    fixed, first = _translated("fix_arg", fix_arg, domains), _translated("start", start, domains)
    options.pop("memp", None)  # the empirical moments, which R needs a function for
    fit_any: Callable[..., Fit] = fitting.fit_count if discrete else fitting.fit_severity
    if discrete and "order" in options:
        order = checks.vector("order", options.pop("order")).tolist()
        if order != list(range(1, len(order) + 1)):
            raise ValueError(
                f"order={order} is not for a count, which matches 1, 2, ...: leave it out."
            )
    fit = fit_any(data, distr, method=method, start=first, fixed=fixed, **options)

    spelling = {"lam": "lambda", "loc": "location"}
    if fit.family == "gamma" and "scale" not in (start or ()):
        spelling["scale"] = "rate"
    spelling |= {
        _OTHER_NAMES[k][0]: k for k in start or () if k not in domains and k in _OTHER_NAMES
    }
    assert fit.source is not None
    names = tuple(spelling.get(k, k) for k in fit.parameters if k not in fit.source["fixed"])
    return FitDist(**{f.name: getattr(fit, f.name) for f in fields(fit)}, names=names)


@r_spelling
@working("Fitting")
def fitdistcens(
    censdata: Any,
    distr: Any,
    start: Mapping[str, float] | None = None,
    fix_arg: Mapping[str, float] | None = None,
    **options: Any,
) -> FitDist:
    """Fit censored claims: a table with the columns "left" and "right", NaN for an open end."""
    return fitdist(censdata, distr, "mle", start, fix_arg, **options)


def _fits(name: str, given: Any) -> list[Fit]:
    if hasattr(given, "columns") and "fit" in given:
        given = given["fit"]
    fits = list(given) if isinstance(given, Iterable) else [given]
    if not fits or not all(isinstance(fit, Fit) for fit in fits):
        raise TypeError(
            f"{name}={checks.show(given)} is no fit: give what fitdist returns, or a list."
        )
    return fits


@dataclass(frozen=True, repr=False, eq=False)
class GofStat(Viewed):
    """What `gofstat` returns. Each figure is a number for one fit, and a Series for a list.

    Attributes
    ----------
    ks, cvm, ad : float or pandas.Series
        The statistics of Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling.
    chisq, chisqdf, chisqpvalue : float or pandas.Series
        Pearson's statistic, its degrees of freedom, and the chi-square distribution's tail at it.
    aic, bic : float or pandas.Series
    chisqbreaks : numpy.ndarray
        The boundaries between the cells.
    chisqtable : pandas.DataFrame
        The observed numbers in the cells, and those that each fit expects.
    """

    ks: Any
    cvm: Any
    ad: Any
    chisq: Any
    chisqdf: Any
    chisqpvalue: Any
    aic: Any
    bic: Any
    chisqbreaks: Array
    chisqtable: pd.DataFrame

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def to_frame(self) -> pd.DataFrame:
        """Return the figures in rows, with a column for each fit."""
        import pandas as pd

        rows = {f.name: np.atleast_1d(getattr(self, f.name)) for f in fields(self)[:8]}
        return pd.DataFrame(rows, getattr(self.ks, "index", ["value"])).T

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("GofStat", dict(vars(self))).reduced()

    def __repr__(self) -> str:
        return self.to_frame().to_string(float_format="{:.7g}".format)

    def _view(self) -> Iterator[Any]:
        yield self.to_frame()


@working("Fitting")
def gofstat(
    f: Fit | Iterable[Fit],
    chisqbreaks: ArrayLike | None = None,
    meancount: float | None = None,
    discrete: bool | None = None,
    fitnames: Iterable[str] | None = None,
) -> GofStat:
    """Return the statistics of goodness of fit, as fitdistrplus does. `Fit.gof` adds p-values.

    Parameters
    ----------
    f : Fit or list of Fit
        Fits to the same data.
    chisqbreaks : array_like, optional
        The boundaries between the cells of the chi-square test.
    meancount : float, optional
        Instead, about how many observations a cell should hold.
    discrete : bool, optional
        Accepted for R's sake: a fit knows whether it is a count.
    fitnames : list of str, optional
        Labels for the fits.

    Examples
    --------
    >>> from pyactuar import dental
    >>> round(gofstat(fitdist(dental, "lnorm")).ks, 6)
    0.144513
    """
    import pandas as pd

    fits = _fits("f", f)
    data = fitting.common_data([fitting.problem_of(fit) for fit in fits])
    if chisqbreaks is None:
        size = None if meancount is None else checks.number("meancount", meancount, at_least=1)
        usual = fitting.usual_breaks(data, size)
        chisqbreaks = usual if usual.size else None
    tests = [fit.gof(0, breaks=chisqbreaks) for fit in fits]
    labels = [f"{i}-{fit.method}-{fit.family}" for i, fit in enumerate(fits, 1)]
    if fitnames is not None:
        labels = [fitnames] if isinstance(fitnames, str) else list(fitnames)
    if len(set(labels)) != len(fits) or len(labels) != len(fits):
        raise ValueError(
            f"fitnames={checks.show(fitnames)} do not fit: give one name for each fit."
        )

    def figure(owners: list[Any], name: str) -> Any:
        values = [getattr(owner, name) for owner in owners]
        return values[0] if isinstance(f, Fit) else pd.Series(values, labels)

    table = pd.DataFrame({"obscounts": tests[0].cells["observed"]})
    for label, test in zip(labels, tests, strict=True):
        table["theocounts" if isinstance(f, Fit) else f"theo {label}"] = test.expected
    ks, cvm, ad, chisq, df, p = (
        figure(tests, k) for k in ("ks", "cvm", "ad", "chisq", "df", "textbook_p_value")
    )
    return GofStat(
        ks, cvm, ad, chisq, df, p, figure(fits, "aic"), figure(fits, "bic"), tests[0].breaks, table
    )


def bootdist(
    f: Fit, bootmethod: str = "param", niter: int = 1001, *, seed: Seed = None, **options: Any
) -> Bootstrap:
    """Return `Fit.bootstrap`, with ``niter`` replicates; ``bootmethod`` may be "nonparam"."""
    parametric = checks.choice("bootmethod", bootmethod, ("param", "nonparam")) == "param"
    return _fits("f", [f])[0].bootstrap(niter, seed, parametric=parametric, **options)


def _comparing(name: str, kind: str, what: str) -> Callable[..., Axes]:
    def draw(
        ft: Fit | Iterable[Fit], legendtext: Iterable[str] | None = None, **options: Any
    ) -> Axes:
        first, *others = _fits("ft", ft)
        labels = {
            ours: options.pop(k)
            for k, ours in (
                ("main", "title"),
                ("xlab", "xlabel"),
                ("ylab", "ylabel"),
                ("ylim", "ylim"),
            )
            if k in options
        }
        ax = first.plot(
            kind=kind,
            others=others,
            log=options.pop("xlogscale", options.pop("log", None)),
            **options,
        )
        ax.set(**labels)
        if legendtext is not None:
            lines = [
                line
                for line in ax.lines
                if line.get_label()[0] != "_" and line.get_label() != "data"
            ]
            ax.legend(lines, [legendtext] if isinstance(legendtext, str) else list(legendtext))
        return ax

    draw.__name__ = draw.__qualname__ = name
    draw.__doc__ = (
        f"Draw {what} of one fit or a list of them, as `Fit.plot` does, and return the axes."
    )
    return draw


denscomp = _comparing("denscomp", "density", "the densities")
cdfcomp = _comparing("cdfcomp", "cdf", "the cdfs")
qqcomp = _comparing("qqcomp", "qq", "the Q-Q plot")
ppcomp = _comparing("ppcomp", "pp", "the P-P plot")
