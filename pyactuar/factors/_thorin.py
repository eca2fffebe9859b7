"""Generalized gamma convolutions: factors given by a Thorin measure.

With U(t) the measure of (0, t], integration by parts gives

    psi(s) = integral of log(1 + s / t) dU(t) = integral of U(t) s / (t + s) d(log t).

At intensity T, with q = T / (t + T), clusters of k claims arrive at the rate

    c[k] = integral of U(t) q^k (1 - q) d(log t).

Gauss rules in log t give these to rounding error. No weight is negative, so the approximation is
itself a mixed Poisson model, and its total-variation error is at most the sum of the errors of c.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import AccuracyWarning, Array, checks, warn
from pyactuar._numerics.moments import chain_rule
from pyactuar._numerics.quadrature import gauss_rule
from pyactuar._numerics.series import reach, table_sum
from pyactuar.factors._base import Factor, Sum
from pyactuar.lattice import resized

DEFAULT_TOL = 1e-9
_BLOCK = 4  # log t is covered in blocks of this width, each refined once and kept
_PANEL = 0.25
_LAST_BLOCK = 175
_MOST_PANELS = 2**13
_FINEST = 1e-13


class Rule(NamedTuple):
    """Points t, weights that include U(t), and the share of the error that each point bears."""

    t: Array
    weights: Array
    errors: Array


@cache
def _checkpoints() -> tuple[Array, Any]:
    """Return points between the Gauss points, ends included, and the interpolation onto them."""
    nodes = gauss_rule()[0]
    points = np.concatenate([[0.0], (nodes[1:] + nodes[:-1]) / 2, [1.0]])
    basis = np.polynomial.legendre.legvander
    return points, np.linalg.solve(basis(2 * nodes - 1, 15).T, basis(2 * points - 1, 15).T)


def _refine(measure: Callable[[Array], Array], block: int, accuracy: float) -> Rule:
    """Halve the panels of a block until a polynomial follows the measure on each."""
    nodes, weights = gauss_rule()
    points, interpolate = _checkpoints()
    starts, width = _BLOCK * block + np.arange(0, _BLOCK, 1.0), 1.0
    pieces = []
    while starts.size:
        t = np.exp(starts[:, None] + width * np.concatenate([nodes, points]))
        values = measure(t.ravel()).reshape(t.shape)
        inner, checked = values[:, : len(nodes)], values[:, len(nodes) :]
        errors = width * np.abs(inner @ interpolate - checked).max(axis=1)
        done = errors <= accuracy * _PANEL * np.maximum(checked[:, -1], 1e-290)
        done |= width < _FINEST or starts.size > _MOST_PANELS
        keep = done & (checked[:, -1] > 0)
        pieces.append(
            (t[keep, : len(nodes)], width * weights * inner[keep], errors[keep, None] * weights)
        )
        width /= 2
        starts = np.concatenate([starts[~done], starts[~done] + width])
    return Rule(*(np.concatenate(part).ravel() for part in zip(*pieces, strict=True)))


class ThorinFactor(Factor):
    """A factor computed from the distribution function of its Thorin measure."""

    _long_table = True

    def __init__(self, tol: float) -> None:
        self.tol = checks.number("tol", tol, at_least=1e-13, below=1)
        self._blocks: dict[tuple[int, float], Rule] = {}

    def _arguments(self) -> dict[str, Any]:
        return super()._arguments() | {"tol": self.tol}

    @abstractmethod
    def _measure(self, t: Array) -> Array:
        """Return U(t)."""

    def _block(self, index: int, accuracy: float) -> Rule:
        if (index, accuracy) not in self._blocks:
            self._blocks[index, accuracy] = _refine(self._measure, index, accuracy)
        return self._blocks[index, accuracy]

    def _cover(self, least: float, most: float, accuracy: float) -> tuple[Rule, float]:
        """Return a rule for least <= abs(s) <= most, and the part of psi past the float range."""
        first, last = (
            int(np.clip(x // _BLOCK, 2 - _LAST_BLOCK, _LAST_BLOCK - 2))
            for x in (math.log(least) - 48, math.log(most))
        )
        blocks = [self._block(i, accuracy) for i in range(first, last + 1)]
        beyond = 0.0
        for s, indices in (
            (most, range(last + 1, _LAST_BLOCK)),
            (least, range(first - 1, -_LAST_BLOCK, -1)),
        ):
            total = sum(float(b.weights @ (s / (b.t + s))) for b in blocks)
            before = added = math.inf
            for i in indices:
                blocks.append(block := self._block(i, accuracy))
                before, added = added, float(block.weights @ (s / (block.t + s)))
                total += added
                if added <= 1e-18 * total and (total > 0 or indices.step < 0):
                    break
            else:
                if added >= before * (1 - 1e-6) and added > 0:
                    raise ValueError(
                        f"{self!r} has no finite Laplace exponent: U(t) must fall to 0 with t, "
                        "and grow more slowly than t."
                    )
                beyond += added * added / (before - added) if added else 0.0
        return Rule(*map(np.concatenate, zip(*blocks, strict=True))), beyond

    def _rule(self, total: float) -> tuple[Rule, float]:
        """Return a rule for one intensity, within ``tol`` if it can be, and its error bound."""
        for accuracy in max(self.tol / 1000, _FINEST), _FINEST:
            rule, beyond = self._cover(total, total, accuracy)
            bound = beyond + float(
                (rule.errors + 4e-16 * rule.weights) @ (total / (rule.t + total))
            )
            if bound <= self.tol:
                break
        return rule, bound

    def _error_bound(self, total: float) -> float:
        return self._rule(total)[1] if total else 0.0

    def _exponent(self, s: Any) -> Any:
        modulus = np.abs(s)
        rule, _ = self._cover(modulus.min(), modulus.max(), max(self.tol / 1000, _FINEST))
        rows = 2**18 // (len(rule.t) + 1) + 1
        parts = np.split(s[:, None], range(rows, len(s), rows))
        return np.concatenate([(part / (rule.t + part)) @ rule.weights for part in parts])

    def _clusters(self, nu: Array, total: float, n: int) -> tuple[Array, Array, float]:
        """Return the claim size probabilities, c[1], c[2], ... as far as n needs, and psi."""
        rule, bound = self._rule(total)
        if bound > self.tol:
            warn(
                f"{self!r} reaches a total-variation error of {bound:.1e}, not tol={self.tol:g}: "
                "raise tol.",
                AccuracyWarning,
            )
        f = nu[:n] / total
        f[0] = 0.0
        size = int(reach(f, 1.0, n)) + 1
        with np.errstate(over="ignore"):
            log_q = np.maximum(-np.log1p(rule.t / total), -1e3)
        # q^(rows i + j) = q^(rows i) q^j turns the sums for all k into one matrix product.
        rows = math.isqrt(size) + 1
        small = np.exp(np.outer(log_q, np.arange(1, rows + 1)))
        large = np.exp(np.outer(np.arange(0, size, rows), log_q))
        c = ((large * (rule.weights * -np.expm1(log_q))) @ small).ravel()[:size]
        return f, c, float(rule.weights @ (total / (rule.t + total)))

    def _levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        if total == 0:
            return np.zeros(n), 0.0
        f, c, intensity = self._clusters(nu, total, n)
        return table_sum(c, f, n, first=1), intensity

    def _bias(self, nu: Array, total: float, n: int) -> Array:
        if total == 0:
            return resized(np.array([self.mean()]), n)
        f, c, _ = self._clusters(nu, total, n)
        return table_sum(c * np.arange(1, len(c) + 1) / total, f, n)


class _Given(ThorinFactor):
    """The factor of a Thorin measure that the user gives as a function."""

    def __init__(self, function: Callable[[Any], Any], tol: float) -> None:
        super().__init__(tol)
        self._function = function

    def __repr__(self) -> str:
        return f"Thorin(measure={self._function!r})"

    def _measure(self, t: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                given = self._function(t.copy())
            except (TypeError, ValueError):
                given = None
            if np.shape(given) != t.shape:
                given = [self._function(float(x)) for x in t]
        values = checks.floats("measure(t)", given)
        order = np.argsort(t)
        u = values[order]
        bad = ~(u >= 0) | np.isinf(u)
        bad[1:] |= u[1:] < u[:-1] * (1 - 1e-9) - 1e-300
        if bad.any():
            i = order[bad.argmax()]
            raise ValueError(
                f"measure({t[i]:.6g}) is {values[i]:.6g}: give U(t), the mass of (0, t], which is "
                "finite, never negative and never falls."
            )
        return values

    def _everywhere(self) -> list[Rule]:
        accuracy = max(self.tol / 1000, _FINEST)
        blocks = (self._block(i, accuracy) for i in range(1 - _LAST_BLOCK, _LAST_BLOCK))
        return [block for block in blocks if block.weights.any()]

    def _cumulant(self, k: int) -> float:
        """Return k! times the integral of U(t) t^-k d(log t)."""
        blocks = self._everywhere()
        with np.errstate(over="ignore", divide="ignore"):
            parts = [float(np.exp(np.log(b.weights) - k * np.log(b.t)).sum()) for b in blocks]
        # Where U fades below the float range, carry on as the last two clear blocks do.
        clear = next((i for i, b in enumerate(blocks) if b.weights.min() > 1e-280), len(blocks))
        fades = (
            blocks[0].t.min() < 1e-295
            or 0 < blocks[0].weights[blocks[0].weights > 0].min() < 1e-280
        )
        if fades and clear + 1 < len(blocks) and parts[clear] > 1e-20 * sum(parts[clear:]):
            ratio = parts[clear] / parts[clear + 1]
            if not ratio < 1 - 1e-9:
                return math.inf
            parts[:clear] = [parts[clear] * ratio / (1 - ratio)]
        return math.factorial(k) * sum(parts)

    def _moments(self, order: int) -> list[float]:
        return chain_rule([1.0] * (order + 1), [0.0, *map(self._cumulant, range(1, order + 1))])

    def _central(self) -> tuple[float, float]:
        return self._cumulant(2), self._cumulant(3)

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        # The rule is a Poisson process of exponential jumps with means 1 / t. The largest hundred
        # or so are drawn, and the rest is one gamma variable with their mean and variance.
        t, weights, _ = map(np.concatenate, zip(*self._everywhere(), strict=True))
        order = np.argsort(t)
        t, weights = t[order], weights[order]
        arrivals = np.cumsum(weights)
        cut = int(arrivals.searchsorted(100.0))
        out = np.zeros(size)
        scaled = weights[cut:] / t[cut:]
        if (mean := scaled.sum()) > 0:
            scale = 2 * (scaled / mean) @ (1 / t[cut:])
            out += rng.gamma(mean / scale, scale, size)
        expected = arrivals[cut - 1] if cut else 0.0
        for first in range(0, size, 2**14):
            part = out[first : first + 2**14]
            owner = np.repeat(np.arange(len(part)), rng.poisson(expected, len(part)))
            rates = t[arrivals.searchsorted(expected * rng.random(len(owner)))]
            part += np.bincount(owner, rng.standard_exponential(len(owner)) / rates, len(part))
        return out


class Thorin(Sum):
    """The generalized gamma convolution with a given Thorin measure.

    Its Laplace transform is exp(-drift s - integral of log(1 + s / t) dU(t)).

    Parameters
    ----------
    measure : callable
        U(t), the mass of (0, t]. It may have jumps and kinks. It is called for t from 1e-300 to
        1e300, on arrays if it takes them.
    drift : float, default 0
        The least value of the factor.
    tol : float, default 1e-9
        The total-variation error allowed in a model that uses the factor.
        ``MixedPoisson.error_bound`` reports what was reached.

    Examples
    --------
    Mass 2 at t = 4 is the gamma factor with shape 2 and rate 4:

    >>> from pyactuar import factors
    >>> round(factors.Thorin(lambda t: 2.0 * (t >= 4)).mean(), 9)
    0.5
    """

    _shown = ("measure", "drift")

    def __init__(
        self, measure: Callable[[Any], Any], *, drift: float = 0.0, tol: float = DEFAULT_TOL
    ) -> None:
        if not callable(measure):
            raise TypeError(
                f"measure={checks.show(measure)} is not a function: give U(t), or use "
                "GammaConvolution for a list of atoms."
            )
        part = _Given(measure, tol)
        self.measure, self.tol = measure, part.tol
        self.drift = checks.number("drift", drift, at_least=0)
        if part._psi(1.0) == 0:
            raise ValueError("measure is 0 everywhere: give U(t), the mass of (0, t].")
        super().__init__([part], self.drift)

    def _arguments(self) -> dict[str, Any]:
        return super()._arguments() | {"tol": self.tol}
