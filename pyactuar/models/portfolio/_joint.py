"""The joint distribution of a few lines or periods, and the exact moments of any number."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import (
    Array,
    Call,
    IncompleteWarning,
    Runner,
    Seed,
    Value,
    checks,
    heading,
    warn,
    working,
)
from pyactuar.models.portfolio import _boxes, _result
from pyactuar.models.portfolio._book import Book
from pyactuar.models.portfolio._horizon import Horizon, likely_length
from pyactuar.models.portfolio._inputs import labels, position
from pyactuar.models.portfolio._severities import listed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from pyactuar.results import LatticeDistribution

_MAX_TERMS = 4096  # of the series behind a mixed moment
_SMALLER = "use a larger step, a larger tol, or fewer knots"


@dataclass(frozen=True, eq=False)
class Moments:
    """The exact moments of a book's axes, labelled."""

    book: Book
    names: list[Hashable]
    field: str

    def _labelled(self, values: Array, name: str | None = None) -> Any:
        import pandas as pd

        index = pd.Index(self.names, name=self.field, tupleize_cols=False)
        if values.ndim == 1:
            return pd.Series(values, index, name=name, copy=True)
        return pd.DataFrame(values, index, index)

    def mean(self) -> pd.Series:
        return self._labelled(self.book.mean_and_variance()[0], "mean")

    def var(self) -> pd.Series:
        return self._labelled(self.book.mean_and_variance()[1], "var")

    def std(self) -> pd.Series:
        return self.var().pow(0.5).rename("std")

    def cov(self) -> pd.DataFrame:
        return self._labelled(self.book.mean_and_variance(matrix=True)[1])

    def corr(self) -> pd.DataFrame:
        covariance = self.book.mean_and_variance(matrix=True)[1]
        std = np.sqrt(covariance.diagonal())
        std = np.where((std > 0) & (std < math.inf), std, np.nan)
        correlation = np.clip(covariance / np.outer(std, std), -1, 1)
        np.fill_diagonal(correlation, std / std)
        return self._labelled(correlation)

    def mixed(self, given: Any) -> float:
        if (keys := labels(given)) is not None:
            places = {position("orders", key, self.names): given[key] for key in keys}
            given = [places.get(i, 0) for i in range(len(self.names))]
        given = listed("orders", given, f"one whole number a {self.field}")
        if len(given) != len(self.names):
            raise ValueError(
                f"orders has {len(given)} entries: give one for each of {checks.show(self.names)}."
            )
        orders = [checks.whole("orders", k) for k in given]
        used = [g for g, k in enumerate(orders) if k]
        if sum(orders) > _result.MAX_ORDER or math.prod(k + 1 for k in orders) > _MAX_TERMS:
            raise ValueError(
                f"orders={checks.show(orders)} is too high: keep their sum to {_result.MAX_ORDER} "
                f"and the product of (order + 1) to {_MAX_TERMS:,}."
            )
        if not used:
            return 1.0
        axis = [used.index(g) if k else -1 for g, k in enumerate(orders)]
        return self.book.seen_by("axes", axis, len(used)).moment([orders[g] for g in used])


def group(groups: Any, known: list[Hashable], field: str) -> tuple[list[int], list[Hashable]]:
    """Return the axis of each line or period, -1 if it has none, and the names of the axes."""
    if groups is None:
        groups = dict(zip(known, known, strict=True))
    named = isinstance(groups, Mapping)
    entries = list(groups.values()) if named else listed("groups", groups, f"a list of {field}s")
    if len(entries) not in (2, 3):
        raise ValueError(
            f"A joint distribution has two or three axes, not {len(entries)}: give groups=, with "
            f"two or three {field}s or lists of {field}s."
        )
    axis, names = [-1] * len(known), []
    for g, entry in enumerate(entries):
        several = isinstance(entry, (list, set)) or (
            isinstance(entry, tuple) and entry not in known
        )
        for member in entry if several else [entry]:
            i = position("groups", member, known)
            if axis[i] >= 0:
                raise ValueError(f"groups names {member!r} twice: put it on one axis only.")
            axis[i] = g
        if g not in axis:
            raise ValueError(f"groups has an empty entry: give each axis at least one {field}.")
        names.append(" + ".join(map(str, entry)) if several else entry)
    return axis, list(groups) if named else names


def solve(moments: Moments, nodes: Any, tol: float, runner: Runner) -> JointDistribution:
    """Compute the box that ``nodes`` gives, or else one that misses at most ``tol``."""
    book, tol = moments.book, checks.number("tol", tol, at_least=1e-12, below=1)
    marginals = [Horizon.of(book.marginal(g)) for g in range(book.ndim)]
    if nodes is None:
        tail = tol / book.ndim
        guess = tuple(likely_length(book.marginal(g), tail) for g in range(book.ndim))
        if math.prod(guess) > 64 * _boxes.MAX_PACKED:  # hopeless: do not work out the exact size
            book.check(guess, _SMALLER)
        masses = [1 - tail - marginal.unreachable() for marginal in marginals]
        shape = tuple(
            len(marginal.reach(mass, runner, _boxes.MAX_PACKED))
            for marginal, mass in zip(marginals, masses, strict=True)
        )
    else:
        sides = [nodes] * book.ndim if np.ndim(nodes) == 0 else list(nodes)
        if len(sides) != book.ndim:
            raise ValueError(f"nodes={checks.show(nodes)} must have one entry for each axis.")
        shape = tuple(checks.whole("nodes", n, at_least=1) for n in sides)
    book.check(shape, _SMALLER)
    result = JointDistribution(moments, book.mix(book.solve(shape, runner)), tol)
    if result.missing_mass > tol + results.ROUNDING:
        short = any(marginal.unreachable() > tol / 4 for marginal in marginals)
        cure = "make each severity vector sum to 1" if short else "raise nodes or step"
        warn(
            f"The joint distribution is incomplete: a probability of {result.missing_mass:.3g} is "
            f"missing, more than tol={tol:g}. To complete it, {cure}.",
            IncompleteWarning,
        )
    return result


@working("Computing the portfolio")
class JointDistribution(Value):
    """The joint distribution of two or three losses, from :meth:`Portfolio.joint`.

    It is immutable and picklable. ``pmf``, ``cdf`` and ``sf`` take one amount or array an axis.
    Moments are the model's exact ones, whatever the size of the lattice.

    Attributes
    ----------
    probabilities : numpy.ndarray
        ``probabilities[i, j]`` is the chance of i steps on the first axis and j on the second.
    names : tuple
        The names of the axes.
    step : float
        The distance between knots.
    missing_mass : float
        The probability that lies outside the array.
    """

    probabilities: Array
    names: tuple[Hashable, ...]
    step: float
    missing_mass: float
    _moments: Moments
    _tol: float
    _automatic = False

    def __init__(self, moments: Moments, probabilities: Array, tol: float) -> None:
        probabilities.flags.writeable = False
        self.__dict__.update(
            probabilities=probabilities,
            names=tuple(moments.names),
            step=moments.book.step,
            missing_mass=max(0.0, 1 - float(probabilities.sum())),
            _moments=moments,
            _tol=tol,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        if self._made_by:
            return self._made_by.reduced()
        return type(self), (self._moments, self.probabilities, self._tol)

    def _recipe(self) -> None:
        return None

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A result is immutable: {name} cannot be set. Compute a new one.")

    def __repr__(self) -> str:
        return (
            f"<JointDistribution of {', '.join(map(str, self.names))}; step {self.step:.6g}, "
            f"knots {' x '.join(f'{n:,}' for n in self.probabilities.shape)}, "
            f"missing mass {self.missing_mass:.2g}>"
        )

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield self.mean().to_frame().join([self.std(), self.corr().add_prefix("corr ")])

    @property
    def knots(self) -> tuple[Array, ...]:
        """The amounts along each axis."""
        return tuple(np.arange(n, dtype=float) * self.step for n in self.probabilities.shape)

    def _in_steps(self, amounts: Sequence[ArrayLike]) -> Array:
        """Return the amounts in steps, axis last. Rounding does not move one off its knot."""
        if len(amounts) != len(self.names):
            raise TypeError(f"Got {len(amounts)} amounts: give one for each of {self.names}.")
        x = np.stack(np.broadcast_arrays(*(checks.floats("x", a) for a in amounts)), axis=-1)
        x = np.clip(x, -self.step, self.step * checks.MAX_NODES) / self.step
        return np.where(np.isclose(x, np.rint(x), rtol=1e-12, atol=0), np.rint(x), x)

    @staticmethod
    def _look_up(table: Array, x: Array) -> Array:
        index = np.clip(np.floor(np.nan_to_num(x)), 0, np.array(table.shape) - 1).astype(int)
        return np.where(np.isnan(x).any(axis=-1), np.nan, table[tuple(np.moveaxis(index, -1, 0))])

    def _caution(self, what: str) -> None:
        warn(
            f"{what}: a probability of {self.missing_mass:.3g} lies outside the joint lattice. "
            "Lower tol, or raise nodes.",
            IncompleteWarning,
        )

    def pmf(self, *x: ArrayLike) -> Any:
        """Return P(S_1 = x_1, S_2 = x_2, ...); NaN, with a warning, outside the lattice."""
        at = self._in_steps(x)
        off = ((at < 0) | (at > np.floor(at))).any(axis=-1)
        outside = ~off & (at >= self.probabilities.shape).any(axis=-1)
        if outside.any():
            self._caution("Some probabilities are NaN")
        values = np.where(
            off, 0.0, np.where(outside, np.nan, self._look_up(self.probabilities, at))
        )
        return values if values.ndim else float(values)

    def cdf(self, *x: ArrayLike) -> Any:
        """Return P(S_1 <= x_1, S_2 <= x_2, ...)."""
        at, p = self._in_steps(x), self.probabilities
        if (at >= p.shape).any() and self.missing_mass > self._tol + results.ROUNDING:
            self._caution("The cdf is too low past the last knots")
        table = np.pad(reduce(np.cumsum, range(p.ndim), p), (1, 0))
        values = np.minimum(self._look_up(table, np.floor(at) + 1), 1.0)
        return values if values.ndim else float(values)

    def sf(self, *x: ArrayLike) -> Any:
        """Return P(S_1 > x_1, S_2 > x_2, ...), with a warning if it may be 0.1% too low."""
        at, p = self._in_steps(x), self.probabilities
        table = np.pad(np.flip(reduce(np.cumsum, range(p.ndim), np.flip(p))), (0, 1))
        values = np.minimum(self._look_up(table, np.floor(at) + 1), 1.0)
        if (values < 1000 * max(self.missing_mass, 1e-16)).any():
            self._caution("The joint tail is only a lower bound this far out")
        return values if values.ndim else float(values)

    def rvs(self, size: int | None = None, seed: Seed = None) -> Array:
        """Return random draws, one row each; by default a single row."""
        rng, p = checks.generator(seed), self.probabilities
        n = 1 if size is None else checks.whole("size", size)
        if self.missing_mass > self._tol + results.ROUNDING:
            self._caution("The draws leave out the largest outcomes")
        total = np.cumsum(p)
        cells = np.searchsorted(total, total[-1] * (1 - rng.random(n)))
        draws = self.step * np.column_stack(np.unravel_index(cells, p.shape))
        return draws[0] if size is None else draws

    def marginal(self, name: Hashable) -> LatticeDistribution:
        """Return the distribution of one axis, from the model and not cut by the other axes."""
        book = self._moments.book.marginal(position("name", name, self._moments.names))
        result: LatticeDistribution
        if self._automatic:
            result = results.planned(book.model(), label=str(name), tol=self._tol)
        else:
            result = _result.on_lattice(Horizon.of(book), None, self._tol, Runner(), str(name))
        return results.part_of(result, self, Call("marginal", {"name": name}, self))

    def moment(self, *orders: int) -> float:
        """Return the mixed moment E[S_1^k_1 S_2^k_2 ...], given one order an axis."""
        return self._moments.mixed(orders)

    def mean(self) -> pd.Series:
        """Return the mean of each axis."""
        return self._moments.mean()

    def var(self) -> pd.Series:
        """Return the variance of each axis."""
        return self._moments.var()

    def std(self) -> pd.Series:
        """Return the standard deviation of each axis."""
        return self._moments.std()

    def cov(self) -> pd.DataFrame:
        """Return the covariances."""
        return self._moments.cov()

    def corr(self) -> pd.DataFrame:
        """Return the correlations."""
        return self._moments.corr()

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one column of amounts an axis and ``pmf``, one row a knot."""
        import pandas as pd

        grids = [*np.meshgrid(*self.knots, indexing="ij"), self.probabilities]
        values = np.column_stack([grid.ravel() for grid in grids])
        return pd.DataFrame(values, columns=[*self.names, "pmf"])

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the probabilities of the first two axes as a heat map, and return the axes."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots(layout="constrained")[1]
        p = self.probabilities.sum(axis=tuple(range(2, len(self.names))))
        x, y = (self.step * (np.arange(n + 1) - 0.5) for n in p.shape)
        ax.figure.colorbar(ax.pcolormesh(x, y, p.T, **style), ax=ax, label="Probability")
        ax.set_xlabel(f"Loss: {self.names[0]}")
        ax.set_ylabel(f"Loss: {self.names[1]}")
        return ax
