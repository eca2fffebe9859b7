"""Independent policies that each pay a fixed amount or nothing, as a model for the planner.

On a lattice, the policies whose amounts share a cell are taken together. Their number of claims is
exact, and each of those claims is shared between the cell's two knots so as to keep the mean. If
all amounts are knots, nothing is approximated. No step subtracts, as De Pril's recursion would.
"""

import math
from collections.abc import Iterator
from functools import cached_property, reduce

import numpy as np
import scipy

from pyactuar import counts, grids, lattice
from pyactuar._core import Array, Indices
from pyactuar.grids import Comb, Graded, Grid, Listing, Model, Points, graded

_REPEATED = 64  # more identical policies than this are one binomial count
_SPARSE = 64  # a product with at most this many terms is done term by term
_DIRECT = 2**16  # and so is one of at most this many multiplications
_CHAIN = 24  # cells that are multiplied one after the other
# A large book leaves out outcomes this much rarer than others that also reach the lattice's end.
_LOG_NEGLIGIBLE = -70.0
_MOST_DIRECT = 2**31  # multiplications, for one chain of all the cells
_SMALL_JOB = 2**22  # policies times knots, up to which nothing is left out


class Policies(Model):
    """The total of ``numbers`` policies of each kind. All entries are above 0."""

    discrete = True

    def __init__(self, amounts: Array, chances: Array, numbers: Array) -> None:
        order = np.lexsort((chances, amounts))
        amounts, chances = amounts[order], chances[order]
        new = np.flatnonzero(np.r_[True, (np.diff(amounts) > 0) | (np.diff(chances) > 0)])
        self._amounts, self._chances = amounts[new], chances[new]
        self._numbers = np.add.reduceat(numbers[order], new)
        self._claims = self._numbers * self._chances
        with np.errstate(divide="ignore"):
            self._log_none = self._numbers * np.log1p(-self._chances)
        self.zero, self.positive = math.exp(self._log_none.sum()), -math.expm1(self._log_none.sum())
        self.claim = grids.Atoms.of(self._amounts, self._claims / self._claims.sum())
        self.typical = self.claim.typical * max(float(self._claims.sum()), 1.0)
        self._binomials: dict[int, Array] = {}

    # The lattice.

    def cells(self, grid: Grid) -> tuple[Indices, Array]:
        """Return the first policy of each cell on the grid, with the end, and the cell's amount."""
        positions = graded.on_knots(self._amounts / grid.step)
        if grid.method != "unbiased":
            positions = graded.rounded(positions, grid.method)
        positions = positions[positions < grid.nodes]
        starts = np.flatnonzero(np.diff(np.floor(positions), prepend=-1.0))
        claims, floors = self._claims[: positions.size], np.floor(positions)
        ways = np.add.reduceat(claims * (positions - floors), starts)
        means = floors[starts] + ways / np.add.reduceat(claims, starts)
        return np.append(starts, positions.size), means

    def graded(self, grid: Grid) -> Graded:
        edges, means = self.cells(grid)
        inside, sizes = int(edges[-1]), np.diff(edges)
        scale = math.exp(self._log_none[inside:].sum())
        if not inside:
            return Graded([np.array([scale])])
        positions = np.repeat(means, sizes)
        tilt = self._tilt(positions, grid.nodes)
        numbers = self._claim_numbers(edges, self._tilted(positions, tilt))

        def times(x: Array, y: Array) -> Array:
            return _shortened(_product(x, y, grid.nodes), tilt)

        cells = [
            _shortened(_spread(p, mean, grid.nodes), tilt)
            for p, mean in zip(numbers, means.tolist(), strict=True)
        ]
        # Each chain takes amounts of all sizes, so that its total is smooth enough for the FFT.
        terms = sum(np.count_nonzero(cell) for cell in cells)
        spiky = self.zero > 1e-9 and terms * grid.nodes < _MOST_DIRECT
        count = 1 if spiky else -(-len(cells) // _CHAIN)
        parts = [reduce(times, cells[i::count]) for i in range(count)]
        while len(parts) > 1:
            parts = [reduce(times, parts[i : i + 2]) for i in range(0, len(parts), 2)]
        true, way = self._amounts[:inside] / grid.step, positions % 1
        spread = (1 - self._chances[:inside]) * (positions - true) * (positions + true)
        noise = max(float(self._claims[:inside] @ (way * (1 - way) + spread)), 0.0)
        # Every 1 - q has been rounded, and the same way for policies with the same q.
        roundings = 8 + means.size + float(np.minimum(self._numbers[:inside], _REPEATED).sum()) / 4
        return Graded([scale * parts[0]], noise, roundings)

    def _tilted(self, positions: Array, tilt: float) -> Array:
        """Return the chances of a claim when each outcome is weighted by exp(tilt S)."""
        if math.isinf(tilt):
            return np.ones(positions.size)
        return np.asarray(scipy.special.expit(self._logits[: positions.size] + tilt * positions))

    @cached_property
    def _logits(self) -> Array:
        return np.asarray(scipy.special.logit(self._chances))

    def _tilt(self, positions: Array, nodes: int) -> float:
        """Return a tilt that moves the mean past the last knot; ``inf`` to leave nothing out."""
        totals = self._numbers[: positions.size] * positions
        if positions.size * nodes <= _SMALL_JOB or totals.sum() <= 1.01 * nodes:
            return math.inf
        low = high = 1 / nodes
        while totals @ self._tilted(positions, high) < nodes:
            low, high = high, 8 * high
        while high > 1.2 * low:
            middle = math.sqrt(low * high)
            short = totals @ self._tilted(positions, middle) < nodes
            low, high = (middle, high) if short else (low, middle)
        return high

    def _binomial(self, kind: int) -> Array:
        if kind not in self._binomials:
            count = counts.Binomial(int(self._numbers[kind]), float(self._chances[kind]))
            most = min(count.size, count.mean() + 40 * count.std() + 400)
            self._binomials[kind] = graded.trimmed(count.pmf(np.arange(most + 1)))
        return self._binomials[kind]

    def _claim_numbers(self, edges: Indices, tilted: Array) -> list[Array]:
        """Return the distribution of the number of claims between each two edges."""
        numbers, size = self._numbers[: tilted.size], edges.size - 1
        cell = np.repeat(np.arange(size), np.diff(edges))
        copies = np.where(numbers > _REPEATED, 0, numbers).astype(np.intp)
        chances, means = np.repeat(self._chances[: tilted.size], copies), np.repeat(tilted, copies)
        out = [np.ones(1)] * size
        kinds = np.flatnonzero(numbers > _REPEATED).tolist()
        pieces = [(int(cell[kind]), self._binomial(kind)) for kind in kinds]
        most = _most_claims(np.add.reduceat(numbers * tilted, edges[:-1])).astype(int)
        for i, p in [*_in_pairs(np.repeat(cell, copies), chances, means), *pieces]:
            out[i] = p[: most[i]] if len(out[i]) == 1 == out[i][0] else _product(out[i], p, most[i])
        return out

    # Moments.

    def cumulants(self) -> tuple[float, float, float]:
        a, q, claims = self._amounts, self._chances, self._claims
        with np.errstate(over="ignore", invalid="ignore"):
            variances = claims * (1 - q) * a * a
            return float(claims @ a), float(variances.sum()), float(variances @ (a * (1 - 2 * q)))

    def moment(self, k: int) -> float:
        # The cumulants of one claim indicator follow from its moments, which all equal q.
        own, cumulants, moments = list[Array](), list[float](), [1.0]
        for n in range(k):
            own.append(self._chances * (1 - sum(math.comb(n, j) * own[j] for j in range(n))))
            cumulants.append(float(self._numbers * own[n] @ self._amounts ** (n + 1)))
            moments.append(
                sum(math.comb(n, j) * cumulants[j] * moments[n - j] for j in range(n + 1))
            )
        return moments[k]

    def support(self) -> tuple[float, float]:
        totals = self._numbers * self._amounts
        return float(totals[self._chances == 1].sum()), float(totals.sum())

    def large(self, amount: float, k: int) -> float:
        if k:
            return float(self._claims.sum()) * self.claim.large(amount, k)
        return -math.expm1(self._log_none[self._amounts > amount].sum())

    def work(self, nodes: int) -> float:
        return min(1 + self.claim.points.amounts.size / 4, 8.0)

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        def strength(comb: Comb) -> float:
            kept = self._numbers @ np.log1p(-self._chances * min(1 - comb.strength, 1 - 1e-15))
            return 1 + math.expm1(kept) / self.positive

        combs = (comb._replace(strength=strength(comb)) for comb in self.claim.combs())
        return [comb for comb in combs if comb.strength > 1e-9]

    # Atoms.

    def atomic(self, top: float) -> Model:
        return self

    def generators(self, top: float) -> Array:
        return self.claim.generators(top)

    def listed(self, top: float, most: int) -> Listing:
        inside = int(np.searchsorted(self._amounts, top, side="right"))
        few = self.zero > 1e-18 or inside <= 64
        if few and (points := self._all_sums(inside, top, most)) is not None:
            return Listing(points, self if points.amounts.size else None, True)
        if self.zero <= 1e-18:
            return Listing(grids.NO_POINTS, None, False)
        masses = self.zero * self._claims[:inside] / (1 - self._chances[:inside])
        return Listing(Points.of(self._amounts[:inside], masses), _OneClaim(self, masses), False)

    def _all_sums(self, inside: int, top: float, most: int) -> Points | None:
        """Return every outcome up to ``top``, if there are not too many."""
        points, zero, left = grids.NO_POINTS, math.exp(self._log_none[inside:].sum()), 4 * most
        edges = np.flatnonzero(np.diff(self._amounts[:inside], prepend=0.0, append=np.inf))
        if not inside or edges.size > 2**11:
            return None if inside else points
        numbers = self._claim_numbers(edges, np.ones(inside))
        for amount, p in zip(self._amounts[edges[:-1]][::-1], numbers[::-1], strict=True):
            own = Points.of(amount * np.arange(p.size), p, top)
            pairs = points.pairs(own, top) + points.amounts.size
            if pairs > most or (left := left - pairs) < 0:
                return None
            points = Points.joined([(p[0], points), (zero, own), (1.0, points.plus(own, top))])
            zero *= p[0]
        return points


class _OneClaim(grids.Atoms):
    """The outcomes with one claim, where `Policies` puts them on a lattice."""

    def __init__(self, policies: Policies, masses: Array) -> None:
        super().__init__(Points.of(policies._amounts[: masses.size], masses))
        self._policies, self._masses = policies, masses

    def graded(self, grid: Grid) -> Graded:
        edges, means = self._policies.cells(grid)
        positions = np.repeat(means, np.diff(edges))[: self._masses.size]
        return Graded([graded.scattered(positions, self._masses[: positions.size], grid.nodes)[0]])


def _most_claims(mean: Array) -> Array:
    """Return a number of claims that so many expected ones reach only with a negligible chance."""
    log = -_LOG_NEGLIGIBLE
    most = mean + log / 3 + np.sqrt(log * log / 9 + 2 * log * mean)  # Bernstein's bound
    for _ in range(3):  # Newton's steps down to Chernoff's
        most = (most - mean + log) / np.log(most / np.maximum(mean, 1e-200))
    return np.asarray(most + 2)


def _in_pairs(cell: Indices, chances: Array, means: Array) -> Iterator[tuple[int, Array]]:
    """Add up the policies of each cell two at a time. Yield cells with claim number distributions.

    A cell may come several times, once its distributions are long enough for the engine.
    """
    rows = np.array([1 - chances, chances])  # a column for each group of policies
    while cell.size and len(rows) <= _SPARSE:
        first = np.r_[True, cell[1:] != cell[:-1]]
        alone = first & np.r_[first[1:], True]
        yield from zip(cell[alone].tolist(), rows.T[alone], strict=True)
        index = np.arange(cell.size)
        left = np.flatnonzero(((index - np.maximum.accumulate(index * first)) % 2 == 0) & ~alone)
        right = np.where(np.r_[first[1:], True][left], -1, left + 1)
        padded = np.column_stack([rows, np.arange(len(rows)) == 0])
        x, y = padded.take(left, 1), padded.take(right, 1)
        cell, means = cell[left], means[left] + np.append(means, 0.0)[right]
        width = min(2 * len(x) - 1, int(_most_claims(means.max(initial=0.0))))
        rows = np.zeros((width, cell.size))
        for k in range(min(len(x), width)):
            rows[k : k + len(y)] += x[k] * y[: width - k]
    yield from zip(cell.tolist(), rows.T, strict=True)


def _spread(p: Array, position: float, nodes: int) -> Array:
    """Return the total on the lattice of a random number of claims at one position."""
    knot, way = int(position), position % 1
    p = p[: (nodes - 1) // knot + 1] if knot else p
    if not way:
        return np.bincount(knot * np.arange(p.size), p).astype(float)
    if p.size > 2 * _SPARSE:
        claim, first = np.r_[np.zeros(knot), 1 - way, way], int((p > 0).argmax())
        rest = lattice.compose(p[first:], claim, min(nodes, (p.size - first) * (knot + 1)))
        head = lattice.power(claim, first, min(nodes, first * (knot + 1) + 1)) if first else [1.0]
        return _product(np.asarray(head), rest, nodes)
    n, up = np.tril_indices(p.size)
    masses = p[n] * scipy.special.binom(n, up) * way**up * (1 - way) ** (n - up)
    return np.bincount(n * knot + up, masses)[:nodes].astype(float)


def _product(x: Array, y: Array, nodes: int) -> Array:
    """Return the distribution of a sum, term by term if ``y`` has few."""
    if 0 < len(x) * len(y) <= _DIRECT:
        return np.convolve(x, y)[:nodes]
    held = np.flatnonzero(y[:nodes])
    if held.size > _SPARSE + len(y) // 64 or 4 * held.size > len(y) > 8 or not len(x) * held.size:
        return graded.convolved(np.ascontiguousarray(x), np.ascontiguousarray(y), nodes)
    out = np.zeros(min(len(x) + int(held[-1]), nodes))
    for k in held.tolist():
        out[k : k + len(x)] += y[k] * x[: len(out) - k]
    return out


def _shortened(p: Array, tilt: float) -> Array:
    """Drop the end of a partial total where it is negligible even after tilting."""
    if math.isinf(tilt) or len(p) < 64 or not p.any():
        return graded.trimmed(p)
    starts = np.arange(0, len(p), max(len(p) // 64, 1))
    with np.errstate(divide="ignore"):
        logs = np.log(np.maximum.reduceat(p, starts)) + tilt * starts
    last = int(np.flatnonzero(logs + tilt * starts[1] > logs.max() + _LOG_NEGLIGIBLE)[-1])
    return p[: (last + 1) * int(starts[1])]
