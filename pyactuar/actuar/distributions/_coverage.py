"""R's coverage."""

import inspect
import math
from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import AMOUNT_ROUNDING, Array, Call, aligned, checks
from pyactuar.actuar.distributions import _families
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.severities import Terms, as_severity, is_distribution

__all__ = ["coverage"]

_UNSUPPORTED = {"log", "log_p", "log.p", "lower_tail", "lower.tail"}


@r_spelling
def coverage(
    pdf: Any = None,
    cdf: Any = None,
    deductible: float = 0,
    franchise: bool = False,
    limit: float = math.inf,
    coinsurance: float = 1,
    inflation: float = 0,
    per_loss: bool = False,
) -> "_Covered":
    """Return the density or the cdf of the payment under a policy, as a function.

    `Severity.coverage` gives the same payment as a distribution object, with moments, quantiles
    and random variates.

    Parameters
    ----------
    pdf, cdf : callable, str or distribution
        The loss's density and cdf: functions such as `dgamma` and `pgamma`, their names, or an
        object. With ``pdf`` the result is a density, and otherwise a cdf. A deductible or a limit
        needs ``cdf`` too, unless ``pdf`` is an object.
    deductible, franchise, limit, coinsurance, inflation, per_loss
        As in `Severity.coverage`. The limit is the largest loss covered, deductible included.

    Returns
    -------
    callable
        ``f(x, *args, **kwargs)``, which passes the further arguments to ``pdf`` and ``cdf``. As in
        R, the "density" at an atom is its probability.

    Examples
    --------
    >>> from pyactuar import dexp, pexp
    >>> f = coverage(dexp, pexp, deductible=1, limit=4, per_loss=True)
    >>> f([0, 1, 3], rate=0.5).round(4)
    array([0.3935, 0.1839, 0.1353])
    >>> round(coverage(cdf=pexp, deductible=1)(2, rate=0.5), 4)
    0.6321
    """
    terms = Terms.checked(deductible, franchise, limit, coinsurance, inflation, per_loss)
    if pdf is None and cdf is None:
        raise TypeError("pdf and cdf are both missing: give cdf for a cdf, or both for a density.")
    if cdf is None and is_distribution(pdf):
        cdf = pdf
    if cdf is None and (terms.deductible > 0 or terms.limit < math.inf):
        raise TypeError("cdf is missing: a deductible or a limit needs it as well as pdf.")
    return _Covered(pdf, cdf, terms)


class _Covered:
    """The density or the cdf of a payment: call it as ``f(x, *parameters)``."""

    def __init__(self, pdf: Any, cdf: Any, terms: Terms) -> None:
        self.__name__ = "modified"
        self._coverage = {"pdf": pdf, "cdf": cdf, **terms._asdict()}
        below = None if cdf is None else _function("cdf", cdf)
        density = None if pdf is None else _function("pdf", pdf)
        self._terms, self._functions = terms, (density, below, _survival(cdf, below))

    @overload
    def __call__(self, x: float, *args: float, **kwargs: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, x: ArrayLike = ..., *args: Any, **kwargs: Any) -> Array: ...
    def __call__(self, x: Any = None, *args: Any, **kwargs: Any) -> Any:
        if refused := _UNSUPPORTED.intersection(kwargs):
            raise TypeError(f"{min(refused)} is not supported here: use Severity.coverage.")
        x = kwargs.pop("q", None) if x is None else x
        numbered = {f"argument {i}": value for i, value in enumerate(args, 2)}
        x, *rest = aligned(x=x, **numbered, **kwargs)
        args, kwargs = tuple(rest[: len(args)]), dict(zip(kwargs, rest[len(args) :], strict=True))
        y = checks.floats("x", x)

        def bind(function: Any) -> Any:
            return function and (lambda loss: _values(function, loss, args, kwargs))

        with np.errstate(all="ignore"):
            out = _payment(y, self._terms, *map(bind, self._functions))
        return out if out.ndim else float(out)

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("coverage", self._coverage).reduced()

    def __repr__(self) -> str:
        given = {k: v for k, v in self._coverage.items() if v != Terms._field_defaults.get(k)}
        shown = (f"{k}={getattr(v, '__name__', None) or repr(v)}" for k, v in given.items())
        return f"coverage({', '.join(shown)})"


def _payment(y: Array, terms: Terms, density: Any, below: Any, above: Any) -> Array:
    deductible, _, limit, share, inflation, per_loss = terms
    growth, origin = 1 + inflation, terms.origin
    least, most = share * (deductible - origin), terms.largest
    for end in least, most:
        if 0 < end < math.inf:
            y = np.where(abs(y - end) <= terms.blur + AMOUNT_ROUNDING * end, end, y)
    loss = np.clip(np.nan_to_num(y / share + origin), deductible, limit) / growth
    cut = np.asarray(deductible / growth)
    unpaid, paid = (below(cut), above(cut)) if deductible else (0.0, 1.0)
    if not per_loss and np.any(paid == 0):
        raise ValueError(
            f"deductible={deductible:g} is above every loss, so there is no payment: lower it, or "
            "give per_loss=True."
        )
    at_zero, divisor = (unpaid, 1.0) if per_loss else (0.0, paid)
    if density:
        out = np.where((y > least) & (y < most), density(loss) / (share * growth), 0.0)
        if limit < math.inf:
            out = np.where(y == most, above(np.asarray(limit / growth)), out)
        out = np.where(y == 0, at_zero, out / divisor)
    else:
        out = below(loss)
        if deductible and not per_loss:
            out = np.where(unpaid < 0.5, out - unpaid, paid - above(loss)) / paid
        out = np.where(y < 0, 0.0, np.where(y >= most, 1.0, out))
    return np.where(np.isnan(y), np.nan, out)


def _function(name: str, given: Any) -> Callable[..., Any]:
    if is_distribution(given):
        return getattr(as_severity(given, name), name)
    if isinstance(given, str) and given in _families.__all__:
        return getattr(_families, given)
    if not callable(given):
        raise TypeError(
            f"{name}={checks.show(given)} is not a function: give one such as "
            f"{'d' if name == 'pdf' else 'p'}gamma, its name, or a distribution object."
        )
    return given


def _survival(given: Any, cdf: Any) -> Any:
    """Return 1 - cdf, taken from the upper tail itself where that is to be had."""
    if cdf is None:
        return None
    if is_distribution(given):
        return as_severity(given, "cdf").sf
    try:
        direct = "lower_tail" in inspect.signature(cdf).parameters
    except (TypeError, ValueError):
        direct = False
    if direct:
        return lambda *args, **kwargs: cdf(*args, **kwargs, lower_tail=False)
    return lambda *args, **kwargs: 1 - np.asarray(cdf(*args, **kwargs))


def _values(function: Callable[..., Any], x: Array, args: Any, kwargs: Any) -> Array:
    """Evaluate a function that may take only one number at a time."""
    try:
        return np.asarray(function(x[()], *args, **kwargs), dtype=float)
    except (TypeError, ValueError):
        if not x.ndim:
            raise
    return np.reshape([function(point, *args, **kwargs) for point in x.ravel().tolist()], x.shape)
