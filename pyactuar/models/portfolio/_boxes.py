"""Power series in several variables, cut to a box, by way of the one-variable engine.

A box is an array with one axis a variable. Products pack it into one variable (Kronecker
substitution), and the exponential goes row by row (Rudolph 2014, Theorem 5.1).
"""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import reduce
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar import lattice
from pyactuar._core import Array, checks

Shape = tuple[int, ...]

# A box packed into one series has gaps and steep slopes, which the FFT cannot multiply accurately.
# The work can then be the square of its length, so the length is limited.
MAX_PACKED = 2**21
_LONGEST_SIDE = 3000  # for which a table of the powers of a claim size is kept
_LARGEST_EXPONENT = 250.0
# Matrix products beat packed ones on a box with this many rows, each no wider than this.
_FEWEST_ROWS, _WIDEST_ROW = 32, 1500
_STRIP = 64
_LIFT = 2.0**500  # keeps products of small probabilities clear of the slow subnormal numbers


class Arrivals(NamedTuple):
    """Poisson intensities by claim size: those in a box, and the sum of those outside it."""

    box: Array  # 0 at the origin
    beyond: float

    @property
    def total(self) -> float:
        return float(self.box.sum()) + self.beyond


def times(a: ArrayLike, b: ArrayLike) -> Array:
    """Multiply non-negative arrays, where what never happens adds nothing: 0 * inf is 0."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(np.equal(a, 0) | np.equal(b, 0), 0.0, np.multiply(a, b))


def corner(shape: Sequence[int]) -> tuple[slice, ...]:
    """Return the index of the part of a box that has this shape and holds the origin."""
    return tuple(slice(n) for n in shape)


def fitted(box: Array, shape: Shape) -> Array:
    """Return a copy of the box, cut or padded with zeros to the shape."""
    out = np.zeros(shape)
    common = corner([min(pair) for pair in zip(box.shape, shape, strict=True)])
    out[common] = box[common]
    return out


def check(shape: Shape, crossed: bool, cure: str) -> None:
    """Refuse a box that is too large. ``crossed``: a factor sees claims off the axes."""
    sides = sorted(n for n in shape if n > 1)
    if len(sides) < 2:
        checks.lattice_size("The portfolio", math.prod(shape), cure)
        return
    cells = math.prod(sides)
    growth = len(sides) ** len(sides) if crossed or sides[-1] > _LONGEST_SIDE else 0
    limit = MAX_PACKED // max(growth, 2 ** (len(sides) - 1))
    if cells > limit:
        coarser = math.ceil((cells / limit) ** (1 / len(sides)))
        raise ValueError(
            f"The joint lattice needs {' x '.join(f'{n:,}' for n in shape)} = {cells:,} knots, "
            f"above the limit of {limit:,} for this model: {cure}. Sides {coarser:,} times "
            "shorter would fit."
        )


def longest(rows: int, crossed: bool) -> int:
    """Return the greatest n for which ``check`` accepts the shape (rows, n)."""
    if rows == 1:
        return checks.MAX_NODES
    packed = max(1, MAX_PACKED // 4 // rows)
    if crossed or rows > _LONGEST_SIDE:
        return packed
    return max(packed, min(_LONGEST_SIDE, MAX_PACKED // 2 // rows))


def multiply(x: Array, y: Array, shape: Shape, slack: float = 0.0) -> Array:
    """Return the product of two series, in a box of this shape."""
    x, y = x[corner(shape)], y[corner(shape)]
    if x.size == 1 or y.size == 1:  # a constant, which may be an infinite mean
        return fitted(times(x, y), shape)
    # With room for the whole product along the later axes, nothing carries into the next row.
    row = tuple(a + b - 1 for a, b in zip(x.shape[1:], y.shape[1:], strict=True))
    rows = min(shape[0], len(x) + len(y) - 1)
    packed = [fitted(z, (len(z), *row)).ravel() for z in (x, y)]
    product = lattice.convolve(packed[0], packed[1], rows * math.prod(row), slack)
    return fitted(product.reshape(rows, *row), shape)


def _axes(box: Array) -> list[Array] | None:
    """Return the entries along each axis, or None if there is a non-zero entry elsewhere."""
    lines = [box[(0,) * g + (slice(None),) + (0,) * (box.ndim - g - 1)] for g in range(box.ndim)]
    return lines if sum(map(np.count_nonzero, lines)) == np.count_nonzero(box) else None


def substitute(series: Callable[[Array], Array], box: Array) -> Array:
    """Return F(box), where ``series`` gives F(x) for any x of one variable with the same sum.

    The box must be 0 at the origin.
    """
    used = [bool(box[(slice(None),) * g + (slice(1, None),)].any()) for g in range(box.ndim)]
    shape = tuple(n if use else 1 for n, use in zip(box.shape, used, strict=True))
    core = box[corner(shape)].squeeze()
    if core.ndim == 0:
        values = series(np.zeros(2))[:1]
    elif core.ndim == 1:
        values = series(core)
    elif max(shape) <= _LONGEST_SIDE and (lines := _axes(core)):
        values = _by_counts(series, lines)
    else:
        values = _by_packing(series, core)
    return fitted(values.reshape(shape), box.shape)


def _by_counts(series: Callable[[Array], Array], lines: list[Array]) -> Array:
    """Substitute claims that each lie on one axis: split their number, then add their sizes."""
    rates = [float(line.sum()) for line in lines]
    tables = []
    for line, rate in zip(lines, rates, strict=True):
        table = np.zeros(((len(line) - 1) // int(np.flatnonzero(line)[0]) + 1, len(line)))
        table[0, 0] = 1.0
        for k in range(1, len(table)):
            table[k] = lattice.convolve(table[k - 1], line / rate, len(line))
        tables.append(table)
    counts = np.ix_(*(np.arange(len(table)) for table in tables))
    number = reduce(np.add, counts)
    unit_claims = np.zeros(number.max() + 1)
    unit_claims[1] = sum(rates)
    log_multinomial = scipy.special.gammaln(number + 1.0)
    for count, rate in zip(counts, rates, strict=True):
        log_multinomial += count * math.log(rate / sum(rates)) - scipy.special.gammaln(count + 1.0)
    values = series(unit_claims)[number] * np.exp(log_multinomial)
    for table in tables:
        values = np.tensordot(values, table, axes=(0, 0))
    return values


def _by_packing(series: Callable[[Array], Array], box: Array) -> Array:
    """Substitute z^(L / m_g) for variable g, where L is the product of the coprime m_g.

    Below z^L each power belongs to one point of the simplex sum(x_g / m_g) < 1, so nothing
    wraps around. The m_g are large enough for that simplex to hold the box.
    """
    moduli: list[int] = []
    for n in box.shape:
        m = box.ndim * (n - 1) + 1
        while any(math.gcd(m, other) > 1 for other in moduli):
            m += 1
        moduli.append(m)
    strides = [math.prod(moduli) // m for m in moduli]
    powers = (np.arange(n) * stride for n, stride in zip(box.shape, strides, strict=True))
    place = reduce(np.add, np.ix_(*powers))
    packed = np.zeros(place.max() + 1)
    packed[place] = box
    return series(packed)[place]


def compound_poisson(arrivals: Arrivals) -> Array:
    """Return the distribution of the sum of all that arrives."""
    box, beyond = arrivals
    core = np.atleast_1d(box.squeeze())
    if lines := _axes(core):  # the axes are independent
        parts = [_one_axis(line, 0.0 if g else beyond) for g, line in enumerate(lines)]
        return reduce(np.multiply.outer, parts).reshape(box.shape)
    shortest = int(np.argmin(core.shape))
    core = np.moveaxis(core, shortest, 0)
    # The rows are not rescaled, so a large intensity would overflow. Compute a fraction of it, and
    # then convolve the result with itself.
    halvings = max(0, math.ceil(math.log2(float(core.sum()) / _LARGEST_EXPONENT)))
    values = _exponential(core / 2**halvings) * math.exp(-arrivals.total / 2**halvings)
    for _ in range(halvings):
        values = _square(values)
    return np.moveaxis(values, 0, shortest).reshape(box.shape)


def _one_axis(intensities: Array, beyond: float) -> Array:
    log_scale: float | Decimal = -float(intensities.sum()) - beyond
    if log_scale < -1e3:  # one rounding of this sum would show in every probability
        terms = intensities[intensities > 0].tolist()
        head = math.fsum(terms)
        with lattice.precise():
            log_scale = -Decimal(head) - Decimal(math.fsum([*terms, -head])) - Decimal(beyond)
    return lattice.recurse(intensities, len(intensities), c=1.0, log_scale=log_scale)


def _exponential(f: Array) -> Array:
    """Return g = exp(f) from m g[m] = sum over j of j f[j] * g[m - j], in which rows multiply."""
    if f.ndim == 1:
        return lattice.recurse(f, len(f), c=1.0)
    lags = f * np.arange(len(f)).reshape(-1, *[1] * (f.ndim - 1))
    g = np.zeros(f.shape)
    g[0] = _exponential(f[0])
    if _suits_matrices(f):
        return _by_matrices(lags, g)

    def finish(lo: int, hi: int) -> None:
        """Complete rows lo to hi, which already hold the terms from earlier rows."""
        if hi - lo == 1:
            g[lo] /= max(lo, 1)
            return
        middle = (lo + hi) // 2
        finish(lo, middle)
        g[middle:hi] += multiply(g[lo:middle], lags, g[lo:hi].shape)[middle - lo :]
        finish(middle, hi)

    finish(0, len(f))
    return g


def _suits_matrices(box: Array) -> bool:
    return box.ndim == 2 and len(box) >= _FEWEST_ROWS and box.shape[1] <= _WIDEST_ROW


def _convolved_rows(x: Array, y: Array) -> Array:
    """Return the sum over i of x[i] * y[i], cut to the width of y, by direct sums.

    A matrix product sums over i for every pair of columns; its antidiagonals give the result.
    """
    out = np.zeros(y.shape[1])
    for first in range(0, x.shape[1], _STRIP):
        strip, left = x[:, first : first + _STRIP], len(out) - first
        height = strip.shape[1]
        pairs = np.zeros((height, left + height))
        np.matmul(strip.T, y[:, :left], out=pairs[:, :left])
        # Read with rows one shorter, row i moves i places to the right.
        out[first:] += pairs.ravel()[:-height].reshape(height, -1)[:, :left].sum(axis=0)
    return out


def _by_matrices(lags: Array, g: Array) -> Array:
    """Complete the rows of an exponential g from its first."""
    depth, last = (int(np.flatnonzero(lags.any(axis=axis)).max(initial=0)) for axis in (1, 0))
    backwards = lags[depth:0:-1, : last + 1].copy()
    for m in range(1, len(g)):
        k = min(m, depth)
        g[m] = _convolved_rows(backwards[depth - k :], g[m - k : m]) / m
    return g


def _square(p: Array) -> Array:
    """Return the square of a series of probabilities, in its own box."""
    if not _suits_matrices(p):
        return multiply(p, p, p.shape)
    p = p * _LIFT
    backwards = p[::-1].copy()
    rows = [_convolved_rows(backwards[-m:], p[:m]) for m in range(1, len(p) + 1)]
    return np.array(rows) / _LIFT**2
