"""Counts from the discrete distributions of ``scipy.stats``, of both generations."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import AccuracyWarning, Array, Call, Distribution, checks, warn
from pyactuar.counts import _special
from pyactuar.counts._base import Count, from_foreign
from pyactuar.counts._classic import Binomial, Geometric, NegativeBinomial, Poisson
from pyactuar.counts._composite import Sum
from pyactuar.counts._extended import Logarithmic
from pyactuar.counts._table import Table, constant, polynomial

_FAMILIES: dict[str, Any] = {
    "poisson": Poisson,
    "binom": Binomial,
    "nbinom": NegativeBinomial,
    "logser": Logarithmic,
    "bernoulli": lambda p: Binomial(1, p),
    "geom": lambda p: Geometric(p).truncated(1),
}
_LONGEST_TABLE = 2**20


@from_foreign.supply
def from_scipy(obj: Any, name: str) -> Count:
    """Return our class for a family that has one, and otherwise the object's probabilities."""
    if isinstance(obj, type) or not (hasattr(obj, "pmf") and hasattr(obj, "support")):
        raise TypeError(
            f"{name}={checks.show(obj)} is not a claim count: give one such as counts.Poisson(3), "
            "counts.Table([0.5, 0.3, 0.2]) or scipy.stats.poisson(3)."
        )
    if getattr(obj, "numargs", 0) and not hasattr(obj, "dist"):
        raise TypeError(f"{name} has no parameters yet: call it, as in scipy.stats.poisson(3).")
    low, high = obj.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError(f"{name} has invalid or array parameters: give one valid distribution.")
    if _has_density(obj):
        raise TypeError(
            f"{name}={' '.join(str(obj).split())} is continuous, and so no claim count: give a "
            "distribution on 0, 1, 2, ..., such as counts.Poisson(3)."
        )
    values = getattr(getattr(obj, "dist", obj), "xk", low)
    if low < 0 or low != int(low) or np.any(np.mod(values, 1)):
        raise ValueError(
            f"{name} takes negative or fractional values: give a distribution on 0, 1, 2, ..."
        )
    known = _known(obj)
    if known is not None:
        return known
    if high <= _LONGEST_TABLE:
        p = obj.pmf(np.arange(int(high) + 1))
        _check_whole(obj, name, p.sum(), high)
        return Table(p / p.sum())
    _check_whole(obj, name, obj.pmf(low + np.arange(256)).sum(), low + 255)
    return Foreign(obj, int(low), float(high))


def _has_density(obj: Any) -> bool:
    """Tell whether something with both a pdf and a pmf has a continuous part."""
    if any(base.__name__ == "ContinuousDistribution" for base in type(obj).__mro__):
        return True
    if isinstance(parts := getattr(obj, "components", None), (list, tuple)):
        return any(map(_has_density, parts))
    if isinstance(obj, Distribution) and hasattr(obj, "pdf") and not hasattr(obj, "knots"):
        return not obj.pmf(obj.ppf([1e-6, 0.01, 0.25, 0.5, 0.75, 0.99, 1 - 1e-6])).all()
    return False


def _check_whole(obj: Any, name: str, mass: float, last: float) -> None:
    """Refuse a distribution whose ``mass`` on whole numbers up to ``last`` is not all there is."""
    total = float(obj.cdf(last)) if hasattr(obj, "cdf") else mass
    if not abs(mass - total) <= 1e-6:
        raise ValueError(
            f"{name} has the probability {total:.6g} up to {last:g}, but {mass:.6g} on the whole "
            "numbers: give a distribution on 0, 1, 2, ..."
        )


def _known(obj: Any) -> Count | None:
    import scipy.stats

    if type(obj) is getattr(scipy.stats, "Binomial", None):
        return Binomial(obj.n, obj.p)
    family = getattr(getattr(obj, "dist", None), "name", None)
    if family not in _FAMILIES or type(obj.dist) is not type(getattr(scipy.stats, family)):
        return None
    names = obj.dist.shapes.replace(",", " ").split()
    given = dict(zip([*names, "loc"], obj.args, strict=False)) | obj.kwds
    count = _FAMILIES[family](*(given[key] for key in names))
    return Sum([constant(given["loc"]), count]) if given.get("loc") else count


class Foreign(Count):
    """A SciPy distribution with a long or endless support, read as far as each question needs."""

    def __init__(self, distribution: Any, low: int, high: float) -> None:
        self._distribution, self._low, self._high = distribution, low, high

    def __repr__(self) -> str:
        family = getattr(self._distribution, "dist", None)
        if family is None:
            return str(self._distribution)
        given = [*map(repr, self._distribution.args)]
        given += [f"{key}={value!r}" for key, value in self._distribution.kwds.items()]
        return f"{family.name}({', '.join(given)})"

    def _recipe(self) -> Call:
        return Call("count", {"obj": self._distribution})

    def support(self) -> tuple[int, float]:
        return self._low, self._high

    @cached_property
    def _body(self) -> tuple[Array, Array, float]:
        """The first values, their probabilities, and the mass past them."""
        for width in 2 ** np.arange(8, 21, 2):
            n = self._low + np.arange(width, dtype=float)
            p = self._pmf(n)
            if p[-1] < 1e-305 and p.sum() > 1 - 1e-9:
                return n, p, 0.0
        return n, p, max(1 - float(p.sum()), 0.0)

    @property
    def _long_table(self) -> bool:
        return len(self._body[0]) > 4096

    def _pmf(self, n: Array) -> Array:
        return self._distribution.pmf(n)

    def _logpmf(self, n: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self._distribution.logpmf(n)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        points, p, left = self._body
        index = np.minimum(n - self._low, len(p) - 1).astype(int)
        lower = np.cumsum(p)[index]
        upper = np.cumsum(np.append(p[1:], left)[::-1])[::-1][index]
        if left and (far := n > points[-1]).any():
            sf = getattr(self._distribution, "sf", None) or self._distribution.ccdf
            upper[far] = np.clip(sf(n[far]), 0, left)
            lower[far] = 1 - upper[far]
        with np.errstate(divide="ignore"):
            return np.log(lower), np.log(upper)

    def _pgf(self, z: Any) -> Any:
        n, p, left = self._body
        out = np.where(z == 1, z, 0)
        # Fewer terms are needed the further z is from the unit circle.
        needed = -45 / np.log(np.clip(np.abs(z), 1e-300, 1 - 1e-15))
        sizes = np.where(z == 1, 0, np.minimum(4 ** np.ceil(np.log2(needed + 64) / 2), len(p)))
        for size in np.unique(sizes[sizes > 0]).astype(int):
            part = sizes == size
            whole = np.iscomplexobj(z) or p[:size].sum() > 0.5
            out[part] = polynomial(p[:size] if whole else p, z[part], self._low)
        if left > 1e-10 and (left * np.abs(z[z != 1]) ** n[-1] > 1e-10).any():
            warn(
                f"The pgf of {self!r} near abs(z) = 1 may be off by {left:.1e}, as the tail is too "
                "long to sum: use a count from pyactuar.counts.",
                AccuracyWarning,
            )
        return out

    def _complement(self, d: float) -> float:
        n, p, left = self._body
        return float(p @ _special.any_of(d, n) + left * _special.any_of(d, n[-1] + 1))

    def _factorial_moment(self, k: int) -> float:
        n, p, _ = self._body
        if p[-1] < 1e-305 or k == 0:
            return float(p @ _special.falling(n, k)) if k else 1.0
        # A tail like n^-r has moments of order below r - 1 only.
        half = len(p) // 2
        if math.log(p[half] / p[-1]) / math.log(n[-1] / n[half]) < k + 1 + 1e-3:
            tail = self._logpmf(np.array([1e9, 2e9]))
            if tail[0] - tail[1] < (k + 1 + 1e-4) * math.log(2):
                return math.inf
        with np.errstate(all="ignore"):  # SciPy evaluates its formulas for infinite moments too
            raw = [float(self._distribution.moment(j)) for j in range(k, 0, -1)]
        return float(np.poly(np.arange(k))[:-1] @ raw) if np.isfinite(raw).all() else math.inf

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        if hasattr(self._distribution, "rvs"):
            return self._distribution.rvs(size=size, random_state=rng)
        return super()._draw(size, rng)
