"""The families of scipy.stats."""

import math
from itertools import product
from typing import Any

import numpy as np

from pyactuar.counts import as_count
from pyactuar.fitting._counts import refuse_exposure
from pyactuar.fitting._family import Family
from pyactuar.fitting._optimize import Domain, Span, Values
from pyactuar.severities import as_severity

_MOST_GUESSES = 64


def is_family(value: Any) -> bool:
    """Tell whether this is a family such as ``scipy.stats.gamma``, without its parameters."""
    kinds = {cls.__name__ for cls in type(value).__mro__}
    return bool(kinds & {"rv_continuous", "rv_discrete"})


class _Unfrozen:
    """A family with its parameters. Freezing it would take longer than using it."""

    def __init__(self, family: Any, values: Values) -> None:
        self._family, self._values = family, values

    def __getattr__(self, name: str) -> Any:
        def method(*x: Any) -> Any:
            with np.errstate(all="ignore"):
                try:
                    return getattr(self._family, name)(*x, **self._values)
                except (ArithmeticError, RuntimeError) as error:
                    raise ValueError(f"scipy.stats.{self._family.name} fails: {error}") from error

        return method


def _shapes(family: Any) -> dict[str, Domain]:
    """Return the ranges that scipy declares. A family of the user's own has positive shapes."""
    names = (family.shapes or "").replace(",", " ").split()
    try:
        declared = {info.name: info for info in family._shape_info()}
    except (AttributeError, NotImplementedError):
        declared = {}
    domains: dict[str, Domain] = dict.fromkeys(names, "positive")
    for name in declared.keys() & domains.keys():
        low, high = (
            0.0 if abs(end) < 1e-300 else float(f"{end:.12g}") for end in declared[name].domain
        )
        low, high = (end if abs(end) < 1e300 else end * math.inf for end in (low, high))
        reach = 500.0 if math.isinf(low) and math.isinf(high) else 16.0
        domains[name] = "whole" if declared[name].integrality else Span(low, high, reach)
    # scipy declares some shapes whole, such as a negative binomial's, and yet takes any value.
    for name in [name for name, domain in domains.items() if domain == "whole"]:
        trial = {k: _trials(domain, 5.0)[1] for k, domain in domains.items()} | {name: 2.5}
        if not hasattr(family, "pdf") and _Unfrozen(family, trial).support()[1] == math.inf:
            domains[name] = "positive"
    return domains


def _trials(domain: Domain, size: float) -> list[float]:
    """Return values to try for a shape. ``size`` is that of the data, where it may matter."""
    if not isinstance(domain, Span):
        return [1.0, 3.0, 10.0, size] if domain == "whole" else [0.5, 1.0, 3.0, size]
    if math.isinf(domain.low) and math.isinf(domain.high):
        return [-3.0, -0.5, 0.1, 0.7, 3.0]
    if math.isinf(domain.low) or math.isinf(domain.high):
        return [domain.decode(math.log(gap))[0] for gap in (0.4, 1.2, 3.0, size)]
    return [domain.decode(t)[0] for t in (-2.5, -0.3, 2.0)]


class ScipyFamily(Family):
    """A family of scipy.stats. If its support starts at 0 or above, ``loc`` is held at 0."""

    def __init__(self, family: Any) -> None:
        self._family, self._shapes = family, _shapes(family)
        self.discrete = not hasattr(family, "pdf")
        more: dict[str, Domain] = (
            {"loc": "whole"} if self.discrete else {"loc": "location", "scale": "scale"}
        )
        super().__init__(f"scipy.stats.{family.name}", self._shapes | more, family)
        lows = np.array([self._ends(shapes)[0] for shapes in self._guesses({}, 10.0)])
        self.signed = bool((lows < 0).any())

    @property
    def recipe(self) -> dict[str, Any]:
        import scipy.stats

        builtin = getattr(scipy.stats, self._family.name, None) is self._family
        return {"family": self.name if builtin else self._family}

    def distribution(self, values: Values) -> Any:
        return (as_count if self.discrete else as_severity)(self._family(**values), "family")

    def law(self, values: Values) -> _Unfrozen:
        return _Unfrozen(self._family, values)

    def _ends(self, shapes: Values) -> tuple[float, float]:
        return _Unfrozen(self._family, shapes).support()

    def _guesses(self, given: Values, size: float) -> list[Values]:
        columns = ([given[k]] if k in given else _trials(d, size) for k, d in self._shapes.items())
        rows = list(product(*columns))
        rows = rows[:: len(rows) // _MOST_GUESSES * 2 + 1]
        return [dict(zip(self._shapes, row, strict=True)) for row in rows]

    def held(self, data: Any, fixed: Values, start: Values) -> Values:
        if self.discrete and data.exposed:
            refuse_exposure(self.name)
        from_zero = self.discrete or not (self.signed or "loc" in start)
        return {"loc": 0.0} | fixed if from_zero else fixed

    def starts(self, data: Any, given: Values) -> list[Values]:
        if self.discrete:
            mean = max(data.average(data.values), 0.01)
            guesses = self._guesses(given, math.ceil(mean))
            # A probability is usually the mean over a number of trials, or its opposite.
            for name in [k for k, d in self._shapes.items() if d[:2] == (0, 1) and k not in given]:
                for guess in guesses[:8]:
                    size = max(*guess.values(), 1.0)
                    guesses += [
                        guess | {name: p} for p in (min(mean / size, 0.999), size / (size + mean))
                    ]
            return [guess | given for guess in guesses]
        quartiles = data.rough_quantiles(0.25, 0.5, 0.75)
        starts = []
        for shapes in self._guesses(given, 15.0):
            try:
                lower, median, upper = _Unfrozen(self._family, shapes).ppf([0.25, 0.5, 0.75])
            except ValueError:
                continue
            if not lower < upper:
                continue
            scale = given.get("scale", data.spread / (upper - lower))
            loc = given.get("loc", quartiles[1] - scale * median)
            if "loc" in given and "scale" not in given and (quartiles[1] - loc) * median > 0:
                scale = (quartiles[1] - loc) / median
            # Then the support must hold every claim.
            for end, claim in zip(self._ends(shapes), (data.high.min(), data.low[-1]), strict=True):
                anchor = 0.0 if "loc" in given else median
                if math.isfinite(end) and end != anchor:
                    centre = loc + scale * anchor
                    needed = (claim - centre) / (end - anchor)
                    outside = (claim - loc - scale * end) * (end - median) >= 0
                    if outside and needed > 0:
                        scale = needed * (1.05 if (end - anchor) * (end - median) > 0 else 0.95)
                        loc = centre - scale * anchor
            starts.append(shapes | {"loc": float(loc), "scale": float(scale)} | given)
        if not starts:
            raise ValueError(
                f"No starting values were found for family={self.name!r}: give start=."
            )
        return starts
