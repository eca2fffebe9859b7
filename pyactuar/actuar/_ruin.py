"""actuar's ruin and adjCoef: their arguments."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pyactuar import risk
from pyactuar._core import Array, aligned, checks, warn, working
from pyactuar.actuar.distributions import mgfexp
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.severities import PhaseType

__all__ = ["adjCoef", "ruin"]

_PARAMETERS = {
    "exponential": ("rate", "weights"),
    "Erlang": ("shape", "rate", "scale", "weights"),
    "phase-type": ("prob", "rates"),
}
_TREATIES = ("none", "proportional", "excess-of-loss")


@r_spelling
@working("Computing the chance of ruin")
def ruin(
    claims: str = "exponential",
    par_claims: dict[str, Any] | None = None,
    wait: str = "exponential",
    par_wait: dict[str, Any] | None = None,
    premium_rate: float = 1,
    tol: float = 1.5e-8,
    maxit: int = 200,
    echo: bool = False,
) -> risk.RuinFunction:
    """Return the probability of ruin at any time, as a function of the initial surplus.

    The claims and the waits between them are independent. For other claim sizes than these, see
    `ruin_probability`.

    Parameters
    ----------
    claims, wait : {"exponential", "Erlang", "phase-type"}
        The distribution of a claim, and of the time between claims. A prefix will do, so "e" is
        exponential and "E" is Erlang.
    par_claims, par_wait : dict
        Their parameters: ``rate`` for "exponential"; ``shape`` with ``rate`` or ``scale`` for
        "Erlang"; ``prob`` and the matrix ``rates`` for "phase-type". For a mixture of exponentials
        or Erlangs, give lists, and ``weights`` that sum to 1. Each law may have up to 300 phases.
    premium_rate : float
        The premium for each unit of time. Ruin is certain unless it exceeds the expected claims.
    tol, maxit, echo
        Accepted for R's sake. The result always has full precision.

    Returns
    -------
    risk.RuinFunction
        Call it with the surplus. It also has ``capital`` and ``plot``.

    Examples
    --------
    >>> psi = ruin("e", {"rate": [3, 7], "weights": [0.5, 0.5]}, "e", {"rate": 3})
    >>> psi([0, 1, 10]).round(6)
    array([7.14286e-01, 2.52331e-01, 3.10000e-05])
    """
    checks.number("tol", tol, at_least=0)
    checks.number("maxit", maxit, at_least=0, infinite=True)
    checks.flag("echo", echo)
    laws = phase_type("claims", claims, par_claims), phase_type("wait", wait, par_wait)
    return risk.RuinFunction(*laws, premium_rate)


def phase_type(role: str, family: Any, given: Any) -> PhaseType:
    """Return the law that R's name and list of parameters stand for."""
    family, name = checks.choice(role, family, _PARAMETERS), f"par_{role}"
    known = _PARAMETERS[family]
    if not hasattr(given, "items"):
        raise TypeError(
            f"{name}={checks.show(given)} is no dict: give the {family} law's parameters by name, "
            f"from {', '.join(known)}."
        )
    values = {checks.choice(f"A name in {name}", key, known): v for key, v in given.items()}
    if len(values) < len(given) or {"rate", "scale"} <= set(values):
        raise ValueError(f"{name} gives one parameter twice, in {list(given)}: give it once.")
    for key in known:
        if key not in (*values, "scale", "weights") and not (key == "rate" and "scale" in values):
            raise TypeError(f"{name} lacks {key!r}: the {family} law needs it.")
    if family == "phase-type":
        return PhaseType(**values)
    return _erlangs(name, dict(zip(values, aligned(**values), strict=True)))


def _erlangs(name: str, given: dict[str, Any]) -> PhaseType:
    """Return a mixture of Erlang laws, each as its own row of phases."""
    values: dict[str, Array] = {}
    for key, value in given.items():
        values[key] = checks.vector(f"{name}[{key!r}]", value)
        bound: dict[str, Any] = {"at_least" if key == "weights" else "above": 0}
        checks.parameter(f"{name}[{key!r}]", values[key], **bound)
    (size,) = checks.common_shape(name, *(value.shape for value in values.values()))
    if size > 1 and "weights" not in values:
        raise TypeError(f"{name} lacks 'weights': a mixture of {size} laws needs them.")
    speeds = values["rate"] if "rate" in values else 1 / values["scale"]
    rate, shape, weights = (
        np.broadcast_to(v, size) for v in (speeds, values.get("shape", 1), values.get("weights", 1))
    )
    if abs(weights.sum() - 1) > 1e-6:
        raise ValueError(
            f"{name}['weights'] sum to {weights.sum():.7g}: give probabilities that sum to 1."
        )
    phases = [checks.whole(f"{name}['shape']", k) for k in shape.tolist()]
    if sum(phases) > risk.MOST_PHASES:
        raise ValueError(
            f"{name} needs {sum(phases):,} phases, above the limit of {risk.MOST_PHASES}: use "
            "smaller shapes, or ruin_probability with severities.Gamma."
        )
    leaving, ends = np.repeat(rate, phases), np.cumsum(phases)
    onward, start = leaving.copy(), np.zeros(leaving.size)
    onward[ends - 1], start[ends - phases] = 0.0, weights / weights.sum()
    return PhaseType(start, np.diag(onward[:-1], 1) - np.diag(leaving))


@r_spelling
@working("Finding the adjustment coefficient")
def adjCoef(
    mgf_claim: Callable[..., Any] | None = None,
    mgf_wait: Callable[..., Any] = mgfexp,
    premium_rate: float | Callable[..., Any] | None = None,
    upper_bound: float | None = None,
    h: Callable[..., Any] | None = None,
    reinsurance: str = "none",
    from_: float | None = None,
    to: float | None = None,
    n: int = 101,
) -> Any:
    """Return the adjustment coefficient: the root above 0 of Lundberg's equation h(r) = 1.

    For a claim X, a wait W and the premium rate c, h(r) is E[exp(r X - r c W)]. For Poisson
    arrivals, `adjustment_coefficient` needs only the severity.

    Parameters
    ----------
    mgf_claim : callable
        The moment generating function ``f(r)`` of a claim. With reinsurance it is ``f(r, y)``, that
        of the part kept under the retention y.
    mgf_wait : callable
        That of the time between claims. By default it is exponential with mean 1.
    premium_rate : float or callable
        The premium for each unit of time. With reinsurance it is ``f(y)``, net of its cost.
    upper_bound : float
        A value that the root does not exceed, such as the end of the mgf's domain. It may lie past
        that end if the mgf is ``inf`` or NaN there, as pyactuar's are.
    h : callable, optional
        ``h(r)``, or with reinsurance ``h(r, y)``, instead of the first three arguments. Use it if
        claims and waits are dependent.
    reinsurance : {"none", "proportional", "excess-of-loss"}
        The kind of treaty. A prefix will do.
    from_, to, n : float, float, int
        With reinsurance, the range and the number of the retentions to compute.

    Returns
    -------
    float or risk.AdjustmentCurve
        With reinsurance, a function of the retention. It is 0 at a retention whose net premium
        does not cover the claims kept.

    Raises
    ------
    ValueError
        If there is no root up to ``upper_bound``, or no retention has a positive loading.

    Examples
    --------
    >>> from pyactuar import mgfexp
    >>> round(adjCoef(mgfexp, premium_rate=1.25, upper_bound=1), 10)
    0.2
    >>> treaty = {"reinsurance": "proportional", "from_": 0, "to": 1, "n": 21}
    >>> R = adjCoef(lambda r, y: mgfexp(r * y), mgfexp, lambda y: 1.3 * y - 0.1, 1, **treaty)
    >>> round(R.best_retention, 2), round(R(0.65), 4)
    (0.65, 0.1962)
    """
    treaty = checks.choice("reinsurance", reinsurance, _TREATIES)
    if upper_bound is None:
        raise TypeError("upper_bound is missing: give a value that the root does not exceed.")
    upper = checks.number("upper_bound", upper_bound, above=0, infinite=True)
    equation = _Equation(mgf_claim, mgf_wait, premium_rate, h, treaty != "none")
    if treaty == "none":
        if from_ is not None or to is not None:
            warn("from_ and to are ignored without reinsurance: name the treaty, or drop them.")
        return equation.root(upper)
    if from_ is None or to is None:
        raise TypeError("from_ or to is missing: give the range of the retentions.")
    first = checks.number("from_", from_, at_least=0)
    size = checks.whole("n", n, at_least=2, at_most=100_000)
    retentions = np.linspace(first, checks.number("to", to, above=first), size)
    roots = np.zeros(size)
    for i, retention in enumerate(retentions.tolist()):
        try:
            roots[i] = equation.root(upper, retention)
        except risk.NoLoadingError:
            continue
    if not roots.any():
        raise ValueError(
            f"At no retention from {first:g} to {to:g} does the net premium exceed the claims that "
            "are kept, so there is no adjustment coefficient: check premium_rate and the range."
        )
    return risk.AdjustmentCurve(retentions, roots, treaty)


class _Equation:
    """Lundberg's equation, from the functions that the user gave."""

    def __init__(self, claim: Any, wait: Any, premium: Any, h: Any, reinsured: bool) -> None:
        self._claim, self._wait, self._premium, self._h = claim, wait, premium, h
        arguments = ("r", "y") if reinsured else ("r",)
        if claim is None and h is None:
            raise TypeError("mgf_claim is missing: give it with premium_rate, or give h.")
        if claim is None:
            _check_function("h", h, *arguments)
            return
        if h is not None:
            warn("h is ignored, as mgf_claim is given: leave out one of them.")
        _check_function("mgf_claim", claim, *arguments)
        _check_function("mgf_wait", wait, "r")
        if premium is None:
            raise TypeError("premium_rate is missing: give the premium for each unit of time.")
        if reinsured:
            _check_function("premium_rate", premium, "y")

    def root(self, upper: float, *retention: float) -> float:
        """Return the coefficient, at one retention if there is reinsurance."""
        where = "".join(f" at the retention {y:g}" for y in retention)
        failures: list[Exception | None] = []

        def value(name: str, function: Any, *at: float) -> float:
            try:
                result = function(*at)
            except (ArithmeticError, ValueError) as error:  # past the end of its domain
                failures.append(error)
                return math.nan
            failures.append(None)
            if isinstance(result, complex):
                return math.nan
            numbers = checks.floats(f"What {name} returned", result)
            if numbers.size != 1:
                raise ValueError(f"{name} returned {numbers.size} values for one r: return one.")
            return float(numbers.item())

        def product(rate: float, r: float) -> float:
            claim = value("mgf_claim", self._claim, r, *retention)
            return claim * value("mgf_wait", self._wait, -r * rate) if claim > 0 else math.nan

        h: Callable[[float], float]
        if self._claim is None:
            h = lambda r: value("h", self._h, r, *retention)  # noqa: E731
        else:
            rate = self._premium(*retention) if retention else self._premium
            h = partial(product, checks.number(f"premium_rate{where}", rate))
        try:
            return risk.lundberg_root(h, upper, where)
        except ValueError:
            if failures and failures[-1] is not None:  # even next to 0, so the fault is its own
                raise failures[-1] from None
            raise


def _check_function(name: str, function: Any, *arguments: str) -> None:
    wanted = f"give a function such as lambda {', '.join(arguments)}: ..."
    if not callable(function):
        raise TypeError(f"{name}={checks.show(function)} is not a function: {wanted}")
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        raise TypeError(f"{name} has the wrong arguments: {wanted}") from None
    except ValueError:  # a built-in function without a signature
        pass
