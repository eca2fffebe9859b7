"""pyactuar's own families of claim numbers: their parameters, and where to start a fit."""

from typing import Any

from pyactuar.fitting import _exposure
from pyactuar.fitting._family import Family
from pyactuar.fitting._numbers import Numbers
from pyactuar.fitting._optimize import Domain, Values
from pyactuar.fitting._registry import COUNTS

_BASES: dict[str, dict[str, Domain]] = {
    "poisson": {"lam": "positive"},
    "geometric": {"prob": "unit"},
    "negative binomial": {"size": "positive", "prob": "unit"},
    "binomial": {"size": "whole", "prob": "unit"},
}
DOMAINS: dict[str, dict[str, Domain]] = {
    **_BASES,
    "negative binomial": {"size": "positive", "mu": "positive"},
    "logarithmic": {"prob": "unit"},
    "poisson-inverse gaussian": {"mean": "positive", "shape": "positive"},
    **{f"zero-truncated {name}": base for name, base in _BASES.items()},
    **{f"zero-modified {name}": base | {"p0": "unit"} for name, base in _BASES.items()},
    "zero-modified logarithmic": {"prob": "unit", "p0": "unit"},
}


def refuse_exposure(family: str) -> None:
    """Refuse a family that has no rule for an exposure."""
    if family not in _exposure.FAMILIES:
        raise ValueError(
            f"exposure has no meaning for family={family!r}, whose mean does not scale: choose "
            f"one of {', '.join(map(repr, _exposure.FAMILIES))}."
        )


class CountFamily(Family):
    """A family of `pyactuar.counts`."""

    def __init__(self, name: str) -> None:
        super().__init__(name, DOMAINS[name], COUNTS[name])

    def law(self, values: Values, exposed: bool = False) -> Any:
        return _exposure.Exposed(self.name, values) if exposed else self.distribution(values)

    def held(self, data: Numbers, fixed: Values, start: Values) -> Values:
        if data.values[0] == 0 and (self.name == "logarithmic" or "truncated" in self.name):
            raise ValueError(
                f"numbers has a 0, which family={self.name!r} never gives: use a zero-modified "
                "family."
            )
        if data.exposed:
            refuse_exposure(self.name)
            if self.name == "binomial":
                fixed = {"size": 1.0} | fixed
                risks = fixed["size"] * data.exposures
                if (wrong := (risks % 1 != 0) | (risks < data.values)).any():
                    raise ValueError(
                        f"exposure gives {risks[wrong][0]:g} risks for {data.values[wrong][0]:g} "
                        "claims: for the binomial, give whole numbers of risks, each with at most "
                        "one claim."
                    )
        trial = {name: 1.0 if name == "size" else 0.5 for name in self.domains}
        self.distribution(trial | start | fixed)
        return fixed

    def closed_form(self, data: Numbers, known: Values) -> tuple[str, float, float] | None:
        if "p0" in self.domains and "p0" not in known:
            return "p0", data.average(data.values == 0), 1.0
        if self.domains.get("size") != "whole" or "size" not in known or "prob" in known:
            return None
        share = 1.0 if self.name == "binomial" else data.average(data.values > 0)
        claims, risks = (
            data.average(data.values),
            max(known["size"], 1) * data.average(data.exposures),
        )
        # From a mean of 40 on, a 0 is too rare for its absence to move the estimate.
        if self.name == "binomial" or claims > 40 * share:
            return "prob", min(claims / (risks * share), 1.0), risks * share
        return None

    def starts(self, data: Numbers, given: Values) -> list[Values]:
        """Return guesses from the moments; for some families they are the maximum."""
        some = data.without_zeros() if self.name.startswith("zero") else data
        x, e = some.values, some.exposures
        mean = max(some.average(x), 1e-3 / data.n) / some.average(e)
        excess = (some.average((x - mean * e) ** 2) - mean * some.average(e)) / some.average(e * e)
        excess = max(excess, 0.05 * mean / some.average(e))
        p0 = min(
            max(data.average(data.values == 0), 0.5 / max(data.n, 2)), 1 - 0.5 / max(data.n, 2)
        )
        starts = []
        for size in mean**2 / excess, 1.0:
            prob = size / (size + mean) if "negative" in self.name else 1 / (1 + mean)
            if "logarithmic" in self.name:
                prob = 1 - prob
            if self.domains.get("size") == "whole":
                size = given.get("size", max(x[-1], 1.0))
                prob = min(mean / max(size, 1), 1.0)
            guess = {"size": size, "prob": prob, "shape": size * mean, "p0": p0}
            guess |= dict.fromkeys(["lam", "mu", "mean"], mean)
            starts.append({name: guess[name] for name in self.domains} | given)
        return starts
