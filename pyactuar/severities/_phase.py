"""Phase-type distributions: the time until a Markov chain is absorbed."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Array, aligned, checks, frozen
from pyactuar._numerics.special import everywhere, log_of
from pyactuar.severities._base import Severity
from pyactuar.severities._continuous import Continuous
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._mixture import Mixture


class PhaseType(Mixture):
    """Phase-type distribution: P(X > x) = prob exp(rates x) 1.

    Parameters
    ----------
    prob : array_like
        The probability of starting in each transient state. What they lack of 1 is an atom at 0.
    rates : array_like
        The square matrix of transition rates: a negative diagonal, nothing negative off it, and no
        row sum above 0. Note that R's ``matrix`` fills by column and NumPy by row.

    Examples
    --------
    >>> erlang = PhaseType([1, 0], [[-2, 2], [0, -2]])
    >>> erlang.mean(), erlang.var()
    (1.0, 0.5)
    """

    def __init__(self, prob: ArrayLike, rates: ArrayLike) -> None:
        # The states are paired by label three ways: in prob, in the columns and in the rows.
        prob, rates = aligned(prob=prob, rates=rates)
        if hasattr(rates, "columns") and set(rates.columns) == set(rates.index):  # type: ignore[union-attr]
            rates = rates.loc[rates.columns]  # type: ignore[union-attr]
        start = checks.probabilities("prob", prob)
        matrix = np.array(checks.floats("rates", rates), ndmin=2)
        exits = _exit_rates(matrix, start.size)
        total = math.fsum(start)
        self._atom = 1 - total if total < 1 - 1e-15 else 0.0
        self._chain = _Absorption(start / total, matrix, exits) if total else None
        parts: list[Severity] = [Empirical([0.0]), self._chain or Empirical([0.0])]
        super().__init__(parts, [self._atom, total])
        self._label = f"PhaseType({start.tolist()}, {matrix.tolist()})"
        self._prob, self._rates = frozen(start), frozen(matrix)

    def _arguments(self) -> dict[str, Any]:
        return {"prob": self._prob, "rates": self._rates}

    def _logmgf(self, t: Array) -> Array:
        if self._chain is None:
            return np.zeros(t.shape)
        pairs = np.reshape([self._chain._mgf(s) for s in t.flat], (*t.shape, 2)) * self._weights[-1]
        value, excess = pairs[..., 0] + self._atom, pairs[..., 1]
        return np.where(abs(excess) < 0.5, np.log1p(excess), np.log(value))


def _exit_rates(matrix: Array, n: int) -> Array:
    if matrix.shape != (n, n):
        raise ValueError(
            f"rates has shape {matrix.shape}: give a {n} by {n} matrix, to match prob."
        )
    if not np.isfinite(matrix).all():
        raise ValueError("rates has an entry that is not finite: give finite rates.")
    leaving = -np.diag(matrix)
    exits = np.array([-math.fsum(row) for row in matrix])
    exits[abs(exits) <= 1e-15 * leaving] = 0.0
    if (leaving <= 0).any() or (matrix + np.diag(leaving) < 0).any() or (exits < 0).any():
        raise ValueError(
            f"rates={checks.show(matrix.tolist())} is not a matrix of transition rates: give a "
            "negative diagonal, nothing negative off it, and rows that sum to 0 or less."
        )
    if not _reached(exits > 0, matrix.T > 0).all():
        raise ValueError("rates has states that are never left: let some row sum to less than 0.")
    return exits


def _reached(start: Any, moves: Any) -> Any:
    for _ in range(start.size):
        start = start | (start @ moves)
    return start


class _Absorption(Continuous):
    """The time to absorption from a transient start.

    The matrix exponential is a product of non-negative matrices, one for each binary digit of x,
    so no probability loses digits to cancellation.
    """

    def __init__(self, start: Array, matrix: Array, exits: Array) -> None:
        used = _reached(start > 0, matrix > 0)
        self._start, self._matrix, self._exits = start[used], matrix[used][:, used], exits[used]
        self._speed = float(-np.diag(self._matrix).min())
        self._jumps = np.eye(self._start.size) + self._matrix / self._speed

    def _support(self) -> tuple[Any, Any]:
        return 0.0, np.inf

    def _short(self, start: Array, time: Array) -> tuple[Array, Array]:
        """Return states and absorbed mass after a ``time`` of at most 1, by uniformization."""
        weight, gone = np.exp(-time), 0.0 * start.sum(axis=-1)
        states, absorbed = weight[:, None] * start, np.zeros(time.size)
        for n in range(1, self._start.size + 22):
            gone, start = gone + start @ self._exits / self._speed, start @ self._jumps
            weight = weight * time / n
            states, absorbed = states + weight[:, None] * start, absorbed + weight * gone
        return states, absorbed

    def _evolve(self, x: Array) -> tuple[Array, Array, Array]:
        """Return log P(X > x), the state's distribution given X > x, and P(X <= x)."""
        time = np.where(x < np.inf, np.clip(x * self._speed, 0.0, 1e308), 0.0).ravel()
        whole = np.floor(time)
        states, absorbed = self._short(self._start, time - whole)
        scale = np.zeros(time.size)
        step, leak = self._short(np.eye(self._start.size), np.ones(self._start.size))
        shrink = 0.0
        while whole.any():
            odd = whole % 2 == 1
            absorbed[odd] += np.exp(scale[odd]) * (states[odd] @ leak)
            moved = states[odd] @ step
            size = np.maximum(moved.sum(axis=1), 1e-320)
            states[odd], scale[odd] = moved / size[:, None], scale[odd] + shrink + np.log(size)
            leak, step = leak + math.exp(shrink) * (step @ leak), step @ step
            shrink *= 2
            if (slow := leak < 0.5).any():
                # Rows must sum to 1 - leak: this keeps a slow exit beside a fast state accurate.
                step[slow] *= ((1 - leak[slow]) / step[slow].sum(axis=1))[:, None]
            elif step.max() > 0:
                step, shrink = step / step.max(), shrink + math.log(step.max())
            whole = np.floor(whole / 2)
        size = states.sum(axis=1)
        logsf = np.where(x < np.inf, (scale + np.log(size)).reshape(x.shape), -np.inf)
        cdf = np.where(x < np.inf, np.minimum(absorbed, 1.0).reshape(x.shape), 1.0)
        states = np.nan_to_num(states / size[:, None]).reshape((*x.shape, -1))
        return np.where(cdf < 0.5, np.log1p(-cdf), logsf), states, cdf

    def _cdf(self, x: Array) -> Array:
        logsf, _, cdf = self._evolve(x)
        return np.where(cdf < 0.5, cdf, -np.expm1(logsf))

    def _logcdf(self, x: Array) -> Array:
        logsf, _, cdf = self._evolve(x)
        return log_of(cdf, np.exp(logsf))

    def _logsf(self, x: Array) -> Array:
        return self._evolve(x)[0]

    def _sf(self, x: Array) -> Array:
        return np.exp(self._logsf(x))

    def _logpdf(self, x: Array) -> Array:
        logsf, states, _ = self._evolve(x)
        return np.where(x < 0, -np.inf, logsf + np.log(states @ self._exits))

    def _moment(self, k: Any) -> Any:
        if not everywhere((k >= 0) & (k <= 170) & (k % 1 == 0)):
            return super()._moment(k)
        # E[X^k] = k! start (-rates)^-k 1
        column, moments = np.ones(self._start.size), [1.0]
        for j in range(1, int(np.max(k)) + 1):
            column = j * np.linalg.solve(-self._matrix, column)
            moments.append(self._start @ column)
        return np.array(moments)[np.asarray(k, dtype=int)]

    def _stop_loss(self, d: Array) -> Array:
        logsf, states, _ = self._evolve(d)
        remaining = np.linalg.solve(-self._matrix, np.ones(self._start.size))
        return np.exp(logsf) * (states @ remaining) + np.maximum(-d, 0.0)

    def _mgf(self, t: float) -> tuple[float, float]:
        """Return E exp(t X), and that less 1."""
        if math.isinf(t):
            return (t, t) if t > 0 else (0.0, -1.0)
        n = self._start.size
        try:
            visits = np.linalg.solve(-self._matrix.T - t * np.eye(n), self._start)
        except np.linalg.LinAlgError:
            return math.inf, math.inf
        # The discounted time in every state is positive exactly while the integral converges.
        if t > 0 and (visits < 0).any():
            return math.inf, math.inf
        return visits @ self._exits, t * visits.sum()

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        n, leaving = self._start.size, -np.diag(self._matrix)
        moves = np.cumsum(self._matrix + np.diag(leaving), axis=1) / leaving[:, None]
        if self._start @ np.linalg.solve(-self._matrix, leaving) > 2000:
            return super()._rvs(rng, size)
        time = np.zeros(math.prod(size))
        alive, state = np.arange(time.size), rng.choice(n, time.size, p=self._start)
        while alive.size:
            time[alive] += rng.standard_exponential(alive.size) / leaving[state]
            state = (rng.random((alive.size, 1)) >= moves[state]).sum(axis=1)
            alive, state = alive[state < n], state[state < n]
        return time.reshape(size)
