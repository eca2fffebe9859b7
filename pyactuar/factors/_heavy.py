"""The Pareto and lognormal factors.

Both are generalized gamma convolutions. The Thorin measure U(t) is 1 / pi times the argument of
the Laplace transform, continued to the point -t from below the real axis.
"""

import math
from typing import Any

import numpy as np
import scipy

from pyactuar import severities
from pyactuar._core import Array, checks
from pyactuar._numerics.moments import times
from pyactuar._numerics.quadrature import STEP, gauss_rule
from pyactuar.factors._thorin import DEFAULT_TOL, ThorinFactor


class Pareto(ThorinFactor):
    """The Pareto factor, from 0 as in R: P(L > x) = (1 + x / scale)^(-shape).

    Parameters
    ----------
    shape : float
        From 0.05 to 10,000. Only moments of lower order are finite.
    scale : float
        Above 0.
    tol : float, default 1e-9
        The total-variation error allowed in a model that uses the factor.
        ``MixedPoisson.error_bound`` reports what was reached.

    Examples
    --------
    >>> from pyactuar import factors
    >>> round(float(factors.Pareto(2.5, 0.5).laplace(20)), 9)
    0.188451609
    """

    _shown = ("shape", "scale")

    def __init__(self, shape: float, scale: float, *, tol: float = DEFAULT_TOL) -> None:
        self.shape = checks.number("shape", shape, at_least=0.05, at_most=1e4)
        self.scale = checks.number("scale", scale, above=0)
        super().__init__(tol)

    def _formula(self) -> Any:
        return severities.Pareto(self.shape, self.scale)

    def _measure(self, t: Array) -> Array:
        # The transform at -t is a multiple of E[1 / (Y - scale t)], with Y gamma of shape + 1.
        # The trapezoid rule in log Y gives the principal value if it straddles the pole evenly.
        h, r = self.shape, self.shape + 1
        pole = np.log(t) + math.log(self.scale / r)
        step = STEP / math.sqrt(1 + h / 8)
        lowest = max(min(pole.min(), 0.0) - 42, math.log(h / r) - 45 / h - math.sqrt(90 / h))
        highest = math.log(1 + 45 / r + math.sqrt(90 / r))
        steps = np.floor((lowest - pole) / step)[:, None] + np.arange((highest - lowest) / step + 2)
        offset = (steps + 0.5) * step
        u = pole[:, None] + offset
        with np.errstate(over="ignore"):
            real = step * (np.exp(h * u - r * np.expm1(u)) / -np.expm1(-offset)).sum(axis=1)
            imaginary = np.pi * np.exp(h * pole - r * np.expm1(pole))
        return np.arctan2(imaginary, real) / np.pi

    def _moments(self, order: int) -> list[float]:
        return [
            times(*[j * self.scale / (self.shape - j) for j in range(1, k + 1)])
            if k < self.shape
            else math.inf
            for k in range(order + 1)
        ]

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        return self.scale * rng.pareto(self.shape, size)

    def _log_density(self, u: Array) -> Array:
        v = u - math.log(self.scale)
        return math.log(self.shape) + v - (self.shape + 1) * np.logaddexp(0, v)


class Lognormal(ThorinFactor):
    """The lognormal factor: log L is normal.

    Parameters
    ----------
    meanlog : float
        The mean of log L, from -100 to 100. With -sdlog^2 / 2, the factor has mean 1.
    sdlog : float
        The standard deviation of log L, from 0.001 to 10.
    tol : float, default 1e-9
        The total-variation error allowed in a model that uses the factor.
        ``MixedPoisson.error_bound`` reports what was reached.

    Examples
    --------
    >>> from pyactuar import factors
    >>> factors.Lognormal(-0.125, 0.5).mean()
    1.0
    """

    _shown = ("meanlog", "sdlog")

    def __init__(self, meanlog: float, sdlog: float, *, tol: float = DEFAULT_TOL) -> None:
        self.meanlog = checks.number("meanlog", meanlog, at_least=-100, at_most=100)
        self.sdlog = checks.number("sdlog", sdlog, at_least=1e-3, at_most=10)
        super().__init__(tol)

    def _formula(self) -> Any:
        return severities.Lognormal(self.meanlog, self.sdlog)

    def _measure(self, t: Array) -> Array:
        # The transform at -t is a multiple of the integral of exp((a e^y - y^2 / 2) / sdlog^2)
        # from -inf to inf + i pi, with a = t sdlog^2 e^meanlog. On a straight path it cancels, so
        # the path runs downhill from the saddle points, where a e^y = y.
        var = self.sdlog**2
        log_a = np.clip(np.log(t) + self.meanlog + math.log(var), -700, 700)
        log_a[np.abs(log_a + 1) < 1e-15] = -1 - 1e-15
        saddle = _saddle(log_a, -1)
        out = np.zeros(len(t))

        if (pair := log_a > -1).any():
            y, log_pair = saddle[pair], log_a[pair]
            way = 1 / np.sqrt(1 - y)
            along = _downhill(log_pair, y, way, var) - _downhill(log_pair, y, -way, var)
            out[pair] = (np.exp(log_pair + y) - y * y / 2).imag / var + np.angle(along)

        # Two real saddles: the path follows the real line over the first, and turns at the second.
        real = np.flatnonzero(~pair)
        log_a, second = log_a[real], saddle[real].real
        first = _saddle(log_a, 0).real
        drop = np.exp(log_a + first) * np.expm1(second - first) - (second**2 - first**2) / 2
        if (seen := drop / var > -740).any():
            log_a, first, second = log_a[seen], first[seen], second[seen]
            over = _downhill(log_a, first, 1.0, var, second - first)
            over -= _downhill(log_a, first, -1.0, var, np.inf)
            turn = np.exp(drop[seen] / var) * _downhill(log_a, second, 1j, var)
            out[real[seen]] = np.angle(over + turn)
        return out / np.pi

    def _moments(self, order: int) -> list[float]:
        k = np.arange(order + 1)
        with np.errstate(over="ignore"):
            return np.exp(k * self.meanlog + (k * self.sdlog) ** 2 / 2).tolist()

    def _central(self) -> tuple[float, float]:
        mean, spread = self.mean(), math.expm1(self.sdlog**2)
        return times(mean, mean, spread), times(mean, mean, mean, spread, spread, spread + 3)

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        return rng.lognormal(self.meanlog, self.sdlog, size)

    def _log_density(self, u: Array) -> Array:
        z = (u - self.meanlog) / self.sdlog
        return -z * z / 2 - math.log(self.sdlog * math.sqrt(2 * math.pi))


def _saddle(log_a: Array, branch: int) -> Any:
    """Return a root of a e^y = y: the larger or upper one for branch -1, the smaller for 0."""
    # Next to the double root Lambert's function may not converge, and its series does.
    root = np.sqrt(-2 * (log_a + 1) + 0j) * (1 if branch else -1)
    series = 1 + root + root**2 / 3 + root**3 / 36
    return np.where(np.abs(root) < 0.01, series, -scipy.special.lambertw(-np.exp(log_a), branch))


def _downhill(log_a: Array, start: Any, way: Any, var: float, length: Any = None) -> Any:
    """Integrate exp((F(y) - F(start)) / var), F(y) = a e^y - y^2 / 2, until it has died away.

    The path sets out along ``way``. It then follows the steepest descent, or, given a ``length``,
    goes straight on for at most that far. Each step is short enough for one Gauss rule.
    """
    points, weights = gauss_rule(12)
    rate = np.exp(log_a + start)
    heading = np.broadcast_to(way / np.abs(way), start.shape)
    room = np.broadcast_to(np.inf if length is None else length, start.shape)
    out = np.zeros(len(start), dtype=heading.dtype)
    live, moved = np.arange(len(start)), np.zeros_like(out)
    while live.size:
        growth = rate * np.exp(moved)
        slope = growth - start - moved
        if length is None and moved.any():
            heading = -np.conj(slope) / np.abs(slope)
        sharpness = np.maximum.reduce(
            [
                np.abs(slope) / (5 * var),
                np.sqrt(np.abs(growth - 1) / var) / 1.5,
                np.cbrt(np.abs(growth) / var),
                np.ones(live.size),
            ]
        )
        step = heading * np.minimum(1 / sharpness, room - np.abs(moved))
        d = moved[:, None] + step[:, None] * points
        exponent = (rate[:, None] * np.expm1(d) - d * (start[:, None] + d / 2)) / var
        out[live] += step * (np.exp(exponent) @ weights)
        going = (exponent[:, -1].real > -38) & (1 / sharpness < room - np.abs(moved))
        live, moved, heading, room, rate, start = (
            x[going] for x in (live, moved + step, heading, room, rate, start)
        )
    return out
