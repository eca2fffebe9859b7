"""What the insurer keeps under a per-claim layer that has annual aggregate terms.

With Y the year's total in the layer and Z the total outside it, the insurer keeps
Z + Y - min((Y - deductible)+, limit). Y and Z come from the same claims, so they are dependent.
They are independent once two numbers are known: how many claims pass the attachment, and how many
of those use up the layer. The distribution is a sum over both, in which no term is negative.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from pyactuar import lattice
from pyactuar._core import Array
from pyactuar._numerics.series import integrate, weighted
from pyactuar.counts import Binomial, Count, Poisson
from pyactuar.lattice import resized
from pyactuar.models._lattice_model import run
from pyactuar.models._severity_model import SeverityModel
from pyactuar.results import LatticeModel

_CUT = 1e-18  # numbers of claims are followed until this probability is left
_MOST_WORK = 2**30  # convolutions times their length
_MOST_CLAIMS = 2**20  # of a count other than the Poisson


class Terms(NamedTuple):
    """A treaty in nodes. ``cover`` is the aggregate limit, or None."""

    attachment: int
    limit: int
    deductible: int
    cover: int | None


@dataclass
class RetainedModel(LatticeModel):
    """The retained loss. Of its moments, only the mean is known apart from the lattice."""

    gross: SeverityModel
    terms: Terms
    mean: float
    finite_moments: tuple[bool, ...]  # of orders 1, 2, ...; higher ones go as the last
    reach: float
    tol: float
    most_nodes: int

    def __post_init__(self) -> None:
        self.step, self.span = self.gross.step, self.gross.span

    @cached_property
    def solution(self) -> tuple[Array, bool]:
        """The nodes that ``tol`` needs, and whether they were reached."""
        return run(self, self.tol, self.most_nodes)

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        terms = self.terms
        f = resized(self.gross.claims(n + terms.limit), max(n, terms.attachment) + terms.limit + 1)
        return _retained(self.gross.count, f, terms, n)

    def moment(self, k: int) -> float:
        if k == 1 or not self.finite_moments[min(k, len(self.finite_moments)) - 1]:
            return self.mean if k == 1 else math.inf
        p = self.solution[0]
        knots = self.step * np.arange(len(p))
        beyond = 1 - float(p.sum())
        if beyond < 1e-13:
            return float(knots**k @ p)
        centre = max((self.mean - float(knots @ p)) / beyond, knots[-1])
        return float(knots**k @ p + beyond * centre**k)

    def size(self) -> tuple[float, float]:
        return self.reach, 0.0

    def bracket(self) -> tuple[LatticeModel, LatticeModel]:
        below, above = self.gross.bracket()
        return replace(self, gross=below), replace(self, gross=above)


def _retained(count: Count, f: Array, terms: Terms, n: int) -> Array:
    first = terms.attachment
    small, large = f[: first + 1][:n], f[first:].copy()
    large[0] = 0.0
    share = float(large.sum())
    if not share:
        return count._compound(small, n)
    most = int(count.thinned(min(share, 1.0)).isf(_CUT))
    most = min(most, (n - 1) // first) if first else most
    exhausting = -(-(terms.deductible + (terms.cover or 0)) // terms.limit)
    if most * (min(most, exhausting) + 4) * n > _MOST_WORK:
        raise ValueError(
            f"The retained loss needs up to {most:,} claims in the layer on {n:,} nodes, which is "
            "too much work: give a larger step, or leave out the aggregate terms."
        )
    out = np.zeros(n)
    kept = _kept_of_large_claims(large / share, terms, exhausting, n)
    if type(count) is Poisson:  # small and large claims are independent
        lam, rest = count.mean(), max(0.0, 1 - float(small.sum()))
        weights = Poisson(lam * share).pmf(np.arange(most + 1)) * math.exp(lam * (share - rest))
        for k, (weight, part) in enumerate(zip(weights, kept, strict=False)):
            out[k * first :] += weight * resized(part, n - k * first)
        return lattice.convolve(out, count._compound(np.r_[small[0] + rest, small[1:]], n), n)
    for k, (joint, part) in enumerate(zip(_small_claims(count, small, share, most, n), kept)):  # noqa: B905
        out[k * first :] += lattice.convolve(joint, part, n - k * first)
    return out


def _small_claims(count: Count, small: Array, share: float, most: int, n: int) -> list[Array]:
    """Return P(the small claims total m, and k claims are large) for k up to ``most``.

    That is share^k / k! times the k-th derivative of the count's generating function, at the small
    claims' one. So each follows from the next by a weighted convolution.
    """
    top = 64
    while count.sf(top) > _CUT:
        top *= 2
        if top > _MOST_CLAIMS:
            raise ValueError(
                f"count={count!r} can exceed {_MOST_CLAIMS:,} claims, too many for a retained loss "
                "under aggregate terms: use a Poisson count, or leave out those terms."
            )
    numbers = np.arange(max(top, most) + 1.0)
    log_weights = count.logpmf(numbers) + scipy.special.gammaln(numbers + 1)

    def table(k: int, each: float) -> Array:
        """Return P(N = k + i) C(k + i, k) share^k each^i for every i."""
        i = numbers[: len(numbers) - k]
        rest = scipy.special.xlogy(i, each) - scipy.special.gammaln(i + 1)
        return np.exp(log_weights[k:] + rest + k * math.log(share) - math.lgamma(k + 1))

    total = float(small.sum())
    joints = [lattice.compose(table(most, total), small / (total or 1.0), n)]
    slope = weighted(small, n)
    for k in reversed(range(most)):
        joints.append(integrate(slope, joints[-1], table(k, small[0]).sum(), (k + 1) / share))
    return joints[::-1]


def _kept_of_large_claims(large: Array, terms: Terms, exhausting: int, n: int) -> Iterator[Array]:
    """Yield what is kept of 0, 1, 2, ... claims past the attachment, in excess of it.

    ``exhausting`` claims that use up the layer take the year past all the aggregate terms.
    """
    _, limit, deductible, cover = terms
    size = n + (cover or 0)

    def times(x: Array, y: Array, most: int = size) -> Array:
        return lattice.convolve(x, y, min(most, len(x) + len(y) - 1))

    inside, over = large[:limit], large[limit:]
    full = min(float(over.sum()), 1.0)
    inside, over = inside / (inside.sum() or 1.0), over / (full or 1.0)
    # Past the terms, claims simply add up again: in full, or only their part above the layer.
    partial, whole = (inside, np.r_[np.zeros(limit), over]) if cover else (np.ones(1), over)
    either = (1 - full) * resized(partial, max(len(partial), len(whole)))
    either[: len(whole)] += full * whole
    past = np.zeros(size)
    overs, insides = [np.ones(1)], deque([np.ones(1)], maxlen=exhausting)
    k = 0
    while True:
        out = past[cover:].copy() if cover else resized(np.r_[np.zeros(deductible), past], n)
        weights = Binomial(k, full).pmf(np.arange(len(insides)))
        for used_up in np.flatnonzero(weights > _CUT):
            total = insides[used_up]
            y = used_up * limit + np.arange(len(total))
            kept = np.bincount(y - np.clip(y - deductible, 0, cover), total).astype(float)
            if not cover:  # what a shortened power lacks lies past the deductible
                kept = resized(kept, deductible + 1)
                kept[-1] += max(0.0, 1 - total.sum()) if len(total) > deductible else 0.0
            out += weights[used_up] * lattice.convolve(kept, overs[used_up], n)
        yield out
        past = times(past, either) if k >= exhausting else past
        if len(insides) == exhausting and weights[-1] * full > _CUT:
            rest = insides[-1] if cover else np.ones(1)
            shift = exhausting * limit if cover else 0
            if shift < size:
                last = lattice.convolve(times(overs[-1], over), rest, size - shift)
                past[shift:] += weights[-1] * full * last
        k += 1
        insides.appendleft(times(insides[0], inside, size + deductible))
        if k < exhausting:
            overs.append(times(overs[-1], over, n))
