"""Counts whose mean is in proportion to an exposure.

A Poisson count's mean is multiplied by the exposure, and so is that of a mixed Poisson count, whose
risk factor stays as it is. A binomial count has that many times the risks.
"""

from typing import Any

import numpy as np

from pyactuar import counts
from pyactuar._core import Array
from pyactuar.fitting._optimize import Values

FAMILIES = ("poisson", "negative binomial", "geometric", "poisson-inverse gaussian", "binomial")
# Tail probabilities are sums over a table of probabilities, if that has at most this many entries
# for each exposure. Otherwise each exposure gets a count object.
_LONGEST_TABLE = 2000


class Exposed:
    """A count of one of `FAMILIES`, given by its parameters for one unit of exposure."""

    def __init__(self, family: str, values: Values) -> None:
        if family == "geometric":
            odds = (1 - values["prob"]) / max(values["prob"], 1e-300)
            family, values = "negative binomial", {"size": 1.0, "mu": odds}
        if family == "negative binomial" and (values["size"] >= 1e8 or values["mu"] == 0):
            family, values = "poisson", {"lam": values["mu"]}
        self._family, self._p = family, values

    def at(self, exposure: float) -> counts.Count:
        """Return the count for an exposure."""
        p = self._p
        if self._family == "poisson":
            return counts.Poisson(p["lam"] * exposure)
        if self._family == "negative binomial":
            return counts.NegativeBinomial(p["size"], mu=p["mu"] * exposure)
        if self._family == "binomial":
            return counts.Binomial(p["size"] * exposure, p["prob"])  # type: ignore[arg-type]
        return counts.PoissonInverseGaussian(p["mean"] * exposure, p["shape"] * exposure)

    def logpmf(self, n: Array, exposures: Array) -> Array:
        """Return log P(N = n), for arrays that broadcast."""
        p, formulas = self._p, counts.ARRAY_FORMULAS
        n, e = np.broadcast_arrays(n, exposures)
        with np.errstate(all="ignore"):
            if self._family == "poisson":
                if p["lam"] == 0:
                    return np.where(n == 0, 0.0, -np.inf)
                return formulas["poisson"]("pmf", n, p["lam"] * e)
            if self._family == "negative binomial":
                return formulas["negative binomial by mean"]("pmf", n, p["size"], p["mu"] * e)
            if self._family == "binomial":
                size, prob = p["size"] * e, p["prob"]
                out = formulas["binomial"]("pmf", n, size, prob)
                ends = np.select(
                    [n == size, (n == 0) & (prob == 0)], [n * np.log(prob), 0], -np.inf
                )
                return np.where(np.isnan(out), ends, out)
        return counts.log_poisson_inverse_gaussian(n, p["mean"] * e, p["shape"] * e)

    def sf(self, x: Array, exposures: Array) -> Array:
        """Return P(N > x), with a row for each x and a column for each exposure."""
        if x.max() >= _LONGEST_TABLE or exposures.size < 5:
            return np.transpose([self.at(e).sf(x) for e in exposures.tolist()])
        out, below = np.ones((x.size, exposures.size)), np.zeros(exposures.size)
        for block in np.array_split(np.arange(x.max() + 1), 1 + int(x.max()) * below.size // 10**6):
            sums = below + np.exp(self.logpmf(block[:, None], exposures)).cumsum(axis=0)
            inside = (x >= block[0]) & (x < block[-1] + 1)
            out[inside], below = 1 - sums[(x[inside] - block[0]).astype(int)], sums[-1]
        return np.maximum(out, 0.0)

    def draw(self, exposures: Array, rng: "np.random.Generator") -> Any:
        """Return one random count for each exposure."""
        p, n = self._p, exposures.size
        if self._family == "binomial":
            return counts.draw_binomial(p["size"] * exposures, p["prob"], rng)
        rate: Any = p.get("lam")
        if self._family == "negative binomial":
            rate = rng.gamma(p["size"], p["mu"] / p["size"], n)
        elif rate is None:
            rate = rng.wald(p["mean"], p["shape"], n)
        return counts.draw_poisson(rate * exposures, n, rng)
