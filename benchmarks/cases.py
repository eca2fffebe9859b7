"""The problems that the benchmarks solve, each with a reference answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import mpmath as mp
import numpy as np
import scipy.stats

from benchmarks import reference
from pyactuar import discretize, severities
from pyactuar._core import Array


@dataclass
class Case:
    """A count with R's name and parameters, and a severity vector.

    Without ``nodes``, a recursion stops within 1e-6 of the whole mass. ``closed_form`` gives one
    probability of a lattice too long for the direct method. A case that is not ``checked`` has no
    reference answer.
    """

    name: str
    severity: Array
    count: dict[str, Any]
    nodes: int | None = None
    step: float = 1.0
    closed_form: Callable[[int], float] | None = None
    count_pmf: Array | None = None
    checked: bool = True

    @cached_property
    def exact(self) -> Array:
        if self.count_pmf is not None:
            return reference.by_definition(self.count_pmf, self.severity, 2**15)
        return reference.direct(self.severity, self.count["lambda"], self.nodes or 8192)

    def worst_error(self, p: Array) -> float:
        """Return the largest relative error among probabilities above 1e-290."""
        if self.closed_form is None:
            nodes = np.arange(min(len(p), len(self.exact)))
            exact = self.exact[nodes]
        else:
            nodes = np.linspace(max(1, (p > 1e-290).argmax()), len(p) - 1, 20).astype(int)
            exact = np.array([self.closed_form(m) for m in nodes.tolist()])
        return float(abs(p[nodes][exact > 1e-290] / exact[exact > 1e-290] - 1).max())


def _poisson(lam: float) -> dict[str, Any]:
    return {"model.freq": "poisson", "lambda": lam}


def coursework(step: float, method: str) -> Case:
    f = discretize(severities.Gamma(2), 0, 22, step, method)
    return Case(f"Coursework, step {step}", f, _poisson(10), step=step)


@cache
def lognormal(nodes: int = 65_536) -> Case:
    step = 32_768 / nodes
    f = discretize(severities.Lognormal(0, 2), 0, 32_768, step, "rounding")
    return Case(f"Lognormal, {nodes:,} knots", f, _poisson(100), nodes, step)


@cache
def pareto() -> Case:
    f = discretize(severities.Pareto1(1.048, 79.1), 0, 100_000, 1, "rounding")
    return Case("Pareto, 300,000 knots", f, _poisson(35.83), 300_000)


def other_counts() -> list[Case]:
    """Return the lognormal case with a negative binomial, a binomial and an ExtNegBin count."""
    base, n = lognormal(), np.arange(900)
    with mp.workdps(30):
        terms = [mp.binomial(k - 5.5, k) * mp.mpf("0.9") ** k * (k >= 5) for k in range(900)]
        total = mp.fsum(terms)
        extended = np.array([term / total for term in terms], dtype=float)
    counts = [
        ("negative binomial", 10, 1 / 11, scipy.stats.nbinom.pmf(n, 10, 1 / 11)),
        ("binomial", 1000, 0.1, scipy.stats.binom.pmf(n[:260], 1000, 0.1)),
        ("extended negative binomial", -4.5, 0.1, extended),
    ]
    return [
        Case(
            f"Lognormal, {name} ({size:g}, {prob:.2g})",
            base.severity,
            {"model.freq": name, "size": size, "prob": prob},
            base.nodes,
            base.step,
            count_pmf=pmf,
        )
        for name, size, prob, pmf in counts
    ]


def heavy_tail(nodes: int) -> Case:
    """Claims with a tail like x^(-1/2), and a body that grows with the lattice."""
    j = np.arange(1, nodes - 1, dtype=np.longdouble)
    f = np.r_[0, 0.5 * np.cumprod(np.r_[1, (j - 0.5) / (j + 1)])].astype(float)
    lam = nodes**0.5 / 10
    exact = partial(reference.poisson_sibuya, lam)
    return Case(f"Heavy tail, {nodes:,} knots", f, _poisson(lam), nodes, closed_form=exact)


def light_tail(nodes: int) -> Case:
    """Geometric claims, whose probabilities fall by 100 orders of magnitude."""
    ratio = float(10 ** (-100 / nodes))
    logs = np.log(np.longdouble(ratio)) * np.arange(nodes - 1)
    f = np.r_[0, (1 - ratio) * np.exp(logs)].astype(float)
    exact = partial(reference.poisson_geometric, 10.0, ratio)
    return Case(f"Light tail, {nodes:,} knots", f, _poisson(10), nodes, closed_form=exact)


def many_claims(lam: float) -> Case:
    f = np.r_[0, np.full(72, 1 / 128), np.full(28, 1 / 64)]  # sums to exactly 1
    exact = partial(reference.poisson_by_saddle_point, lam, f)
    return Case(f"Poisson({lam:,.0f}), 100-point severity", f, _poisson(lam), closed_form=exact)


def large_counts() -> list[Case]:
    """Return the cases in which `compound` chooses the grid for very many lognormal claims."""
    names = ("Poisson(1e6)", "Binomial(1e6, 0.9)", "MixedPoisson(1e5, lognormal factor)")
    return [Case(name, np.zeros(0), {"name": name}, checked=False) for name in names]


def hard(nodes: int = 65_536) -> list[Case]:
    """Return severities for which the FFT's error bound fails in much of the lattice."""
    j, rng = np.arange(nodes), np.random.default_rng(0)
    shapes = {
        "Gaps": 1.0 * ((j > 0.2 * nodes) & (j < 0.23 * nodes)),
        "Five spikes on 1e-30": 1e-30 + np.isin(j, rng.integers(1, nodes, 5)),
        "Every seventh knot a spike": np.where(j % 7, 1e-18, 1.0) / (1 + j),
        "Noise over 200 orders": 10 ** (-200 * rng.random(nodes)),
        "Atom at a limit": np.exp(-j / 40) * (j < 3000) + 0.01 * (j == 3000),
        "Exponential to 1e-300": np.exp(-690 * j / nodes),
        "Bell to 1e-300": np.exp(-690 * (2 * j / nodes - 1) ** 2),
    }
    return [Case(name, f / f.sum(), _poisson(5), nodes) for name, f in shapes.items()]
