"""The parameters of a family that give a mean and a standard deviation."""

import math
from collections.abc import Callable

import scipy

Parameters = dict[str, float]


def _root(f: Callable[[float], float], low: float, high: float) -> float:
    """Return the root of a rising function, which is searched for on a logarithmic scale."""
    if not f(low) < 0 < f(high):
        raise ValueError("a spread that is less extreme")
    ends = math.log(low), math.log(high)
    return math.exp(scipy.optimize.brentq(lambda u: f(math.exp(u)), *ends, xtol=1e-15))


def _log_ratio(t: float) -> float:
    """Return log(E[X^2] / E[X]^2) for X = E^t, where E is exponential."""
    if abs(t) < 0.01:
        return sum((-t) ** k * (2**k - 2) / k * float(scipy.special.zeta(k)) for k in range(2, 12))
    return math.lgamma(1 + 2 * t) - 2 * math.lgamma(1 + t)


def _weibull(mean: float, cv: float, sign: int) -> Parameters:
    most = 100.0 if sign > 0 else 0.5 - 1e-13
    t = _root(lambda t: _log_ratio(sign * t) - math.log1p(cv * cv), 1e-12, most)
    return {"shape": 1 / t, "scale": mean / math.gamma(1 + sign * t)}


def _loglogistic(mean: float, cv: float) -> Parameters:
    t = _root(lambda t: _log_ratio(t) + _log_ratio(-t) - math.log1p(cv * cv), 1e-12, 0.5 - 1e-13)
    return {"shape": 1 / t, "scale": mean * math.sin(math.pi * t) / (math.pi * t)}


def _lognormal(mean: float, cv: float) -> Parameters:
    variance = math.log1p(cv * cv)
    return {"meanlog": math.log(mean) - variance / 2, "sdlog": math.sqrt(variance)}


def _pareto(mean: float, cv: float) -> Parameters:
    if cv <= 1:
        raise ValueError("a standard deviation above the mean, or use Gamma or Pareto1")
    excess = 2 / ((cv - 1) * (cv + 1))
    return {"shape": 2 + excess, "scale": mean * (1 + excess)}


def _pareto1(mean: float, cv: float) -> Parameters:
    root = math.hypot(1, 1 / cv)
    return {"shape": 1 + root, "min": mean * root / (1 + root)}


def _beta(mean: float, cv: float) -> Parameters:
    size = (1 - mean) / (mean * cv * cv) - 1
    if size <= 0:
        raise ValueError("a mean below 1, and a variance below mean (1 - mean)")
    return {"shape1": mean * size, "shape2": (1 - mean) * size}


def _gumbel(mean: float, std: float) -> Parameters:
    scale = std * math.sqrt(6) / math.pi
    return {"alpha": mean - 0.5772156649015329 * scale, "scale": scale}


_FROM_CV: dict[str, Callable[[float, float], Parameters]] = {
    "Beta": _beta,
    "Gamma": lambda mean, cv: {"shape": cv**-2, "scale": mean * cv * cv},
    "InverseGamma": lambda mean, cv: {"shape": 2 + cv**-2, "scale": mean * (1 + cv**-2)},
    "InverseGaussian": lambda mean, cv: {"mean": mean, "shape": mean / (cv * cv)},
    "InverseWeibull": lambda mean, cv: _weibull(mean, cv, -1),
    "Loglogistic": _loglogistic,
    "Lognormal": _lognormal,
    "Pareto": _pareto,
    "Pareto1": _pareto1,
    "Weibull": lambda mean, cv: _weibull(mean, cv, 1),
}
# These may have a mean of any sign.
_FROM_STD: dict[str, Callable[[float, float], Parameters]] = {
    "Gumbel": _gumbel,
    "Normal": lambda mean, std: {"mean": mean, "sd": std},
    "Uniform": lambda mean, std: {"min": mean - 3**0.5 * std, "max": mean + 3**0.5 * std},
}
# These have one parameter, and so a standard deviation that the mean fixes.
_FROM_MEAN: dict[str, Callable[[float], tuple[Parameters, float]]] = {
    "ChiSquared": lambda mean: ({"df": mean}, math.sqrt(2 * mean)),
    "Exponential": lambda mean: ({"rate": 1 / mean}, mean),
}


def parameters(family: str, mean: float, spread: tuple[float, str] | None) -> Parameters:
    """Return the parameters. ``spread`` is the standard deviation, and the user's words for it."""
    known = sorted([*_FROM_CV, *_FROM_STD, *_FROM_MEAN])
    if family not in known:
        raise TypeError(
            f"{family} has no from_mean: give its parameters, or use one of {', '.join(known)}."
        )
    if family not in _FROM_STD and mean <= 0:
        raise ValueError(f"mean={mean:g} is out of range for {family}: give a number > 0.")
    if family in _FROM_MEAN:
        values, std = _FROM_MEAN[family](mean)
        if spread and not math.isclose(spread[0], std, rel_tol=1e-9):
            raise ValueError(
                f"{spread[1]} does not fit {family} with mean={mean:g}, whose standard deviation "
                f"is {std:g}: leave it out, or use Gamma."
            )
        return values
    if spread is None:
        raise TypeError(f"mean={mean:g} does not fix a {family}: give cv, std or variance too.")
    if family in _FROM_STD:
        return _FROM_STD[family](mean, spread[0])
    try:
        return _FROM_CV[family](mean, spread[0] / mean)
    except (ValueError, ArithmeticError) as error:
        cure = error if isinstance(error, ValueError) else "a spread that is less extreme"
        raise ValueError(f"No {family} has mean={mean:g} and {spread[1]}: give {cure}.") from None
