"""actuar's aggregateDist: its arguments, and the choice of method."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import counts
from pyactuar._core import Array, Seed, checks, make_room, warn, working
from pyactuar.actuar.aggregate import _frequency, _lattice_methods
from pyactuar.actuar.distributions._calls import misspelt, r_spelling
from pyactuar.models import is_sampler, simulate
from pyactuar.results import (
    Distribution,
    LatticeDistribution,
    NormalApproximation,
    NormalPowerApproximation,
)

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike

METHODS = ("recursive", "convolution", "normal", "npower", "simulation")


@r_spelling
@working("Computing the distribution")
def aggregateDist(
    method: str = "recursive",
    model_freq: Any = None,
    model_sev: Any = None,
    p0: float | None = None,
    x_scale: float = 1,
    convolve: int = 0,
    moments: ArrayLike | None = None,
    nb_simul: int | None = None,
    *,
    tol: float = 1e-6,
    maxit: int | None = None,
    echo: bool = False,
    stable: bool = True,
    seed: Seed = None,
    executor: Executor | None = None,
    **parameters: Any,
) -> Any:
    """Compute the distribution of the aggregate loss S = X1 + ... + XN, as R's actuar does.

    Parameters
    ----------
    method : {"recursive", "convolution", "normal", "npower", "simulation"}
        Any unique prefix will do.
    model_freq : str, count or array_like
        The number of claims N. For "recursive": "poisson", "geometric", "negative binomial" or
        "binomial", each also as "zero-truncated ..." and "zero-modified ..."; "logarithmic" and
        "zero-modified logarithmic"; "extended negative binomial" and "extended logarithmic"; or
        any count object, scipy's too. For "convolution": P(N = 0), P(N = 1), ... For
        "simulation": any of these, a function ``f(n, rng)`` that returns n counts, a dict of
        levels as `rcomphierarc` takes it, or None for one claim a year.
    model_sev : array_like or distribution
        The probabilities that a claim is 0, ``x_scale``, 2 ``x_scale``, ..., as ``discretize``
        gives them. For "simulation" also a distribution object, a function ``f(n, rng)`` that
        returns n claims, a dict of levels, or None to count the claims. Every level of a dict is
        drawn anew for each year.
    p0 : float, optional
        P(N = 0), which makes the count zero-modified, or zero-truncated if it is 0.
    x_scale : float
        The step of ``model_sev``, in money.
    convolve : int
        Convolve the result of the recursion with itself this many times, which gives the sum of
        ``2**convolve`` copies. R needs this for a large count; pyactuar does not.
    moments : array_like
        The mean and variance of S for "normal", followed by its skewness for "npower".
    nb_simul : int
        The number of years to simulate.
    tol : float
        The recursion stops when no more than this probability is missing.
    maxit : int, optional
        The most steps that the recursion may make. By default, as many as ``tol`` needs.
    echo : bool
        Print the recursion's table, or a line when a simulation ends.
    stable : bool
        False runs the textbook recursion, which can lose every digit.
    seed : int or numpy.random.Generator, optional
        Makes a simulation repeatable.
    executor : concurrent.futures.Executor, optional
        Where to run a simulation's chunks. The result does not depend on it.
    **parameters
        Those of a named count: ``lambda_``, ``size``, ``prob``, ``mu``, ``k``.

    Returns
    -------
    Distribution
        A ``LatticeDistribution``, ``NormalApproximation``, ``NormalPowerApproximation`` or
        ``EmpiricalDistribution``. Call it for the cdf.

    Warns
    -----
    IncompleteWarning
        If more than ``tol`` is missing. The message gives the amount, the cause and the cure.

    Examples
    --------
    >>> from pyactuar import VaR
    >>> Fs = aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=1000, x_scale=100)
    >>> round(Fs(150_000), 4), VaR(Fs, 0.995)
    (0.5064, 163000.0)
    >>> aggregateDist("convolution", [0.5, 0.5], [0, 0.75, 0.25]).probabilities
    array([0.5  , 0.375, 0.125])
    """
    method = checks.choice("method", method, METHODS)
    for name in parameters:
        if name not in _frequency.PARAMETERS:
            own = list(inspect.signature(aggregateDist).parameters)[:-1]
            raise misspelt(name, "aggregateDist", [*own, *_frequency.PARAMETERS])
    x_scale = checks.number("x_scale", x_scale, above=0)
    convolve = checks.whole("convolve", convolve, at_most=27)
    tol = checks.number("tol", tol, at_least=0, below=1)
    if maxit is not None:
        endless = checks.number("maxit", maxit, at_least=0, infinite=True) == np.inf
        maxit = checks.MAX_NODES if endless else checks.whole("maxit", maxit)
    echo, stable = checks.flag("echo", echo), checks.flag("stable", stable)

    result: Distribution
    if method == "recursive":
        _require(method, model_freq=model_freq, model_sev=model_sev)
        if isinstance(model_freq, (list, tuple)) or hasattr(model_freq, "__array__"):
            raise TypeError(
                f'model_freq={checks.show(model_freq)} is a vector: use method="convolution", '
                'or give a name such as "poisson" or a count object.'
            )
        count = _frequency.frequency(model_freq, p0, parameters)
        result = _lattice_methods.recursive(
            count,
            _severity_vector(model_sev),
            x_scale,
            doublings=convolve,
            tol=tol,
            maxit=maxit,
            stable=stable,
            single_knot=p0 is not None and count.mean() == 0,
        )
        if echo:
            make_room()
            _echo(result)
        return result

    # R ignores these in silence, although each would change the answer.
    unused = {"p0": p0 is not None, "convolve": convolve > 0, "x_scale": x_scale != 1}
    if method == "convolution":
        _require(method, model_freq=model_freq, model_sev=model_sev)
        unused.update(dict.fromkeys(parameters, True), x_scale=False)
        result = _lattice_methods.convolution(model_freq, _severity_vector(model_sev), x_scale, tol)
    elif method == "simulation":
        _require(method, nb_simul=nb_simul)
        years = checks.whole("nb_simul", nb_simul, at_least=1, at_most=checks.MAX_NODES)
        if model_freq is None and model_sev is None:
            _require(method, model_freq=model_freq)
        if isinstance(model_freq, str):
            model_freq, unused["p0"] = _frequency.frequency(model_freq, p0, parameters), False
        else:
            _frequency.refuse_parameters(parameters)
            if _is_vector(model_freq):
                model_freq = counts.Table(_whole_distribution("model_freq", model_freq))
        if _is_vector(model_sev):
            model_sev = LatticeDistribution(_whole_distribution("model_sev", model_sev), x_scale)
            unused["x_scale"] = False
        result = simulate(model_freq, model_sev, years, seed=seed, executor=executor, echo=echo)
    else:
        _require(method, moments=moments)
        unused.update(dict.fromkeys(parameters, True))
        result = _from_moments(method, checks.vector("moments", moments))
    if ignored := [name for name, given in unused.items() if given]:
        warn(f"method={method!r} ignores {' and '.join(ignored)}: leave it out.")
    return result


def _require(method: str, **arguments: Any) -> None:
    for name, value in arguments.items():
        if value is None:
            raise TypeError(f"{name} is missing: method={method!r} needs it.")


def _is_vector(model: Any) -> bool:
    return not (model is None or is_sampler(model) or isinstance(model, Mapping))


def _severity_vector(model_sev: Any) -> Array:
    if callable(model_sev) or hasattr(model_sev, "cdf"):
        raise TypeError(
            f"model_sev={checks.show(model_sev)} is no vector of probabilities: pass it through "
            "discretize first, or use compound, which chooses the lattice itself."
        )
    return checks.by_position("model_sev", model_sev)


def _whole_distribution(name: str, values: Any) -> Array:
    p = checks.by_position(name, values)
    if p.sum() < 1 - 1e-6:
        raise ValueError(
            f"{name} sums to {p.sum():.7g}, and a simulation cannot draw the rest: give "
            "probabilities that sum to 1, or a distribution object."
        )
    return p / p.sum()


def _from_moments(method: str, moments: Array) -> Distribution:
    names = ("mean", "variance") if method == "normal" else ("mean", "variance", "skewness")
    if moments.size < len(names):
        raise ValueError(
            f"moments={moments.tolist()} is too short: method={method!r} needs "
            f"[{', '.join(names)}]."
        )
    limit: dict[str, Any] = {"at_least" if method == "normal" else "above": 0}
    checks.number("The variance moments[1]", moments[1], **limit)
    if method == "normal":
        return NormalApproximation(*moments[:2])
    return NormalPowerApproximation(*moments[:3])


def _echo(result: LatticeDistribution) -> None:
    print("x\tPr[S = x]\tCumulative probability")
    total = np.minimum(np.cumsum(result.probabilities), 1.0)
    for row in zip(result.knots, result.probabilities, total, strict=True):
        print("{:.15g}\t{:.8g}\t{:.8g}".format(*row))
