"""A body below a threshold, joined to a generalized Pareto tail above it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar._numerics.special import log1mexp
from pyactuar.fitting._claims import Claims, log_between
from pyactuar.fitting._family import Family
from pyactuar.fitting._input import exceedances, split
from pyactuar.fitting._optimize import Domain, Values, maximize
from pyactuar.fitting._severities import SeverityFamily
from pyactuar.severities import GPD, Splice


@dataclass
class _Joined:
    """The log probabilities of a splice, whose tail has the probability ``share``."""

    body: Any
    tail: Any
    threshold: float
    share: float

    def __post_init__(self) -> None:
        self._log_share = math.log(self.share) if self.share else -math.inf
        self._log_scaling = math.log1p(-self.share) - float(self.body.logcdf(self.threshold))

    def _pieces(self, x: Any, body: Any, tail: Any) -> Any:
        points = np.atleast_1d(x)
        out, large = np.empty(points.shape), points > self.threshold
        out[~large] = body(points[~large])
        if large.any():
            out[large] = tail(points[large])
        return out.reshape(np.shape(x))[()]

    def logpdf(self, x: Array) -> Array:
        return self._pieces(
            x,
            lambda x: self.body.logpdf(x) + self._log_scaling,
            lambda x: self.tail.logpdf(x) + self._log_share,
        )

    def logsf(self, x: Array) -> Array:
        def body(x: Array) -> Array:
            rest = log_between(self.body, x, np.full(x.shape, self.threshold)) + self._log_scaling
            lower = self.body.logcdf(x) + self._log_scaling
            return np.where(lower < -0.7, log1mexp(lower), np.logaddexp(rest, self._log_share))

        return self._pieces(x, body, lambda x: self.tail.logsf(x) + self._log_share)

    def logcdf(self, x: Array) -> Array:
        return self._pieces(
            x,
            lambda x: self.body.logcdf(x) + self._log_scaling,
            lambda x: log1mexp(self.logsf(x)),
        )


class SplicedFamily(Family):
    """The body's family cut off at the threshold, and a tail with a probability of its own."""

    def __init__(self, body: Family, threshold: float) -> None:
        self._body, self._tail, self._threshold = body, SeverityFamily("gpd"), threshold
        domains: dict[str, Domain] = {
            "tail_shape": self._tail.domains["shape"],
            "tail_scale": "scale",
            "tail_probability": "unit",
            "threshold": "location",
        }
        super().__init__(f"{body.name} with a gpd tail", body.domains | domains, self._splice)
        self.signed = body.signed

    @property
    def recipe(self) -> dict[str, Any]:
        return self._body.recipe | {"tail": "gpd", "threshold": self._threshold}

    def _of_body(self, values: Values) -> Values:
        return {name: value for name, value in values.items() if name in self._body.domains}

    def _large(self, values: Values) -> GPD:
        return GPD(values["tail_shape"], values["tail_scale"], self._threshold)

    def _splice(self, **values: float) -> Splice:
        parts = [self._body.distribution(self._of_body(values)), self._large(values)]
        share = values["tail_probability"]
        return Splice(parts, [self._threshold], [1 - share, share])

    def law(self, values: Values) -> _Joined:
        body = self._body.law(self._of_body(values))
        return _Joined(body, self._large(values), self._threshold, values["tail_probability"])

    def _small(self, data: Claims) -> Claims:
        small = data.rows(~split(data, self._threshold))
        if np.unique(small.low).size < 2:
            raise ValueError(
                f"threshold={self._threshold:g} leaves {small.n:,} claims at or below it, too few "
                "to fit a body: give a higher one."
            )
        return small

    def held(self, data: Claims, fixed: Values, start: Values) -> Values:
        if "threshold" in fixed:
            raise ValueError("fixed has 'threshold': give it only as the argument threshold=.")
        exceedances(data, self._threshold)
        own = self._body.held(self._small(data), self._of_body(fixed), self._of_body(start))
        return fixed | own | {"threshold": self._threshold}

    def pinned(self, data: Claims, fixed: Values) -> Values:
        ends = self._body.pinned(self._small(data), self._of_body(fixed))
        return {name: value for name, value in ends.items() if name != "max"}

    def starts(self, data: Claims, given: Values) -> list[Values]:
        """Return the separate fits of the two parts: with one deductible, they are the maximum."""
        small, large, u = self._small(data), exceedances(data, self._threshold), self._threshold
        body = _best(
            self._body, small, self._of_body(given), lambda law: _Joined(law, None, u, 0.0)
        )
        names = {"tail_shape": "shape", "tail_scale": "scale", "threshold": "threshold"}
        known = {names[name]: value for name, value in given.items() if name in names}
        tail = _best(self._tail, large, known, lambda law: law)
        # The deductibles hide some of the body, and so raise the tail's share of what is seen.
        with np.errstate(all="ignore"):
            logs = _Joined(self._body.law(body), None, u, 0.0).logsf(small.deductibles)
            hidden = min(small.average(np.exp(-logs)), 1e10)
        share = large.n / (large.n + small.n * hidden)
        values = body | {ours: tail[theirs] for ours, theirs in names.items()}
        return [values | {"tail_probability": share} | given]


def _best(family: Family, data: Claims, known: Values, cut: Any) -> Values:
    def likelihood(values: Values) -> float:
        try:
            return data.sketch.log_likelihood(cut(family.law(known | values)))
        except ValueError:
            return -math.inf

    return known | maximize(likelihood, family.free(data, known), family.starts(data, known)).values
