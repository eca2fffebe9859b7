"""Claim counts by their defining formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from r_compat._referee._precision import mp, mpf, precision

DIGITS = 40


@dataclass(frozen=True)
class Count:
    """A family, given that N >= ``first``, whose first probabilities are then set to ``head``.

    The "extended" family lives on k, k + 1, ... with P(n) / P(n - 1) = q (alpha + n - 1) / n. A
    "table" has its ``probabilities``.
    """

    family: str
    parameters: dict[str, Any]
    first: int = 0
    head: tuple[float, ...] = ()

    def with_p0(self, p0: float | None) -> Count:
        """Return the zero-modified count, or this one for None."""
        if p0 is None:
            return self
        if self.head:
            scale = (1 - p0) / (1 - self.head[0]) if self.head[0] < 1 else 0.0
            return replace(self, head=(p0, *(scale * p for p in self.head[1:])))
        return replace(self, first=max(self.first, 1), head=(p0,) if p0 else ())

    def probabilities(self) -> Iterator[Any]:
        """Yield P(N = 0), P(N = 1), ... at the current precision, without end."""
        yield from map(mpf, self.head)
        kept = at_least(self.first, self._family) if self.first else mpf(1)
        scale = 1 - mp.fsum(self.head)
        for n, p in enumerate(self._family()):
            if n < len(self.head):
                continue
            if n < self.first:
                yield mpf(0)
            elif kept > 0:
                yield scale * p / kept
            else:  # the limit of a count whose mean falls to 0
                yield scale * (n == self.first)

    def _family(self) -> Iterator[Any]:
        if self.family == "table":
            yield from map(mpf, self.parameters["probabilities"])
            while True:
                yield mpf(0)
        v = {name: mpf(value) for name, value in self.parameters.items()}
        if self.family == "poisson inverse gaussian":
            yield from _poisson_inverse_gaussian(v["mean"], v["shape"])
        start, p, a, b = _ratio_form(self.family, v)
        yield from [mpf(0)] * start
        for n in count(start + 1):
            yield p
            p *= 0 if self.family == "binomial" and n > v["size"] else a + b / n


def at_least(n: int, probabilities: Callable[[], Iterator[Any]]) -> Any:
    """Return 1 minus the first n probabilities, with more digits if that leaves very little."""
    for extra in (20, 400):
        with precision(mp.dps + extra):
            rest = 1 - mp.fsum(islice(probabilities(), n))
        if rest > mpf(10) ** -extra:
            return rest
    return mpf(0)


def _ratio_form(family: str, v: dict[str, Any]) -> tuple[int, Any, Any, Any]:
    """Return the least value, its probability, and a and b with P(n) / P(n - 1) = a + b / n."""
    if family == "poisson":
        return 0, mp.exp(-v["lambda"]), 0, v["lambda"]
    if family == "binomial":
        if v["prob"] == 1:
            return int(v["size"]), mpf(1), 0, 0
        odds = v["prob"] / (1 - v["prob"])
        return 0, (1 - v["prob"]) ** v["size"], -odds, (v["size"] + 1) * odds
    if family in ("geometric", "negative binomial"):
        size = v.get("size", mpf(1))
        prob = v["prob"] if "prob" in v else size / (size + v["mu"])
        return 0, prob**size, 1 - prob, (size - 1) * (1 - prob)
    alpha, k, q = (0, 1, v["prob"]) if family == "logarithmic" else (v["alpha"], v["k"], v["q"])
    # The sum of the weights 1, q (alpha + k) / (k + 1), ... is a hypergeometric series.
    total = k / -alpha if q == 1 else mp.hyp2f1(1, alpha + k, k + 1, q)
    return int(k), 1 / total, q, q * (alpha - 1)


def _poisson_inverse_gaussian(mean: Any, shape: Any) -> Iterator[Any]:
    """Integrating the Poisson probability over its mean leaves the Bessel function K(n - 1/2)."""
    a = 2 + shape / mean**2
    z = mp.sqrt(a * shape)
    factor = mp.sqrt(2 * shape / mp.pi) * mp.exp(shape / mean) * (shape / a) ** -0.25
    bessel = following = mp.besselk(0.5, z)
    for n in count():
        yield factor * bessel
        factor *= mp.sqrt(shape / a) / (n + 1)
        bessel, following = following, bessel + (2 * n + 1) / z * following


def named(family: str, parameters: dict[str, float], p0: float | None) -> Count:
    """Return the count for one of aggregateDist's families, with R's parameter names."""
    size, prob = parameters.get("size", 1), parameters.get("prob")
    if family == "extended logarithmic":
        k = parameters["k"]
        count = Count("extended", {"alpha": 1 - k, "k": k, "q": prob})
    elif family.endswith("negative binomial") and (size < 0 or (size == 0 and p0 is not None)):
        count = Count(
            "extended", {"alpha": size, "k": 1 + int(-size), "q": mp.fsub(1, prob, exact=True)}
        )
    else:
        count = Count(family, {k: v for k, v in parameters.items() if k != "mu" or prob is None})
    return count.with_p0(p0)
