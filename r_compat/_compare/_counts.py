"""A claim count in the terms that R and the referee understand."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from pyactuar import counts
from pyactuar._core import collected_warnings
from pyactuar.actuar.aggregate import _frequency
from pyactuar.counts import Extended, Modified, Truncated, as_count
from r_compat._referee._counts import Count, named
from r_compat._referee._precision import mp
from r_compat._spelling import r_name

_R_FAMILIES = ("poisson", "geometric", "negative binomial", "binomial", "logarithmic")
_MOST_TABULATED = 60_000
TABULATED = "R has no formula for this count, so its probabilities are pyactuar's own."


def parameters_of(arguments: dict[str, Any]) -> dict[str, Any]:
    """Return the count's parameters among aggregateDist's arguments."""
    return {k: v for k, v in arguments.items() if k in _frequency.PARAMETERS and v is not None}


def python_count(arguments: dict[str, Any]) -> counts.Count:
    """Return the count object that these arguments of the recursive method stand for."""
    with collected_warnings(), np.errstate(all="ignore"):
        return _frequency.frequency(
            arguments["model_freq"], arguments.get("p0"), parameters_of(arguments)
        )


def defined_count(arguments: dict[str, Any]) -> tuple[Count, list[str]]:
    """Return the count by its definition, with a note if its probabilities are not independent."""
    model_freq, p0 = arguments["model_freq"], arguments.get("p0")
    p0 = None if p0 is None else float(np.ravel(p0)[0])
    if isinstance(model_freq, str):
        name = _frequency.full_name(model_freq)
        values = {r_name(k): float(np.ravel(v)[0]) for k, v in parameters_of(arguments).items()}
        p0 = 0.0 if name.startswith("zero-truncated") else p0
        return named(_frequency.family_of(name), values, p0), []
    count = as_count(model_freq, "model_freq")
    if (known := from_object(count)) is not None:
        return known.with_p0(p0), []
    n = np.arange(min(count.support()[1] + 1, 256))
    while n.size < min(_MOST_TABULATED, count.support()[1] + 1) and count.sf(n[-1]) > 1e-300:
        n = np.arange(min(4 * n.size, _MOST_TABULATED + 2))
    return table(count.pmf(n)).with_p0(p0), [TABULATED]


def table(probabilities: Any) -> Count:
    """Return the count with these probabilities."""
    return Count("table", {"probabilities": np.maximum(np.ravel(probabilities), 0.0).tolist()})


def from_object(count: Any) -> Count | None:
    """Return the definition of a count object, or None if there is no formula for it here."""
    if isinstance(count, (Truncated, Modified)):
        base = from_object(count.parameters["base"])
        if base is None or base.head:
            return None
        if isinstance(count, Truncated):
            return replace(base, first=max(base.first, count.parameters["k"]))
        head = tuple(count.parameters["probabilities"].tolist())
        return replace(base, first=max(base.first, len(head)), head=head)
    if isinstance(count, counts.Poisson):
        return Count("poisson", {"lambda": count.lam})
    if isinstance(count, counts.Binomial):
        return Count("binomial", {"size": count.size, "prob": count.prob})
    if isinstance(count, counts.NegativeBinomial):
        second = "mu" if "mu" in count.parameters else "prob"
        return Count("negative binomial", {"size": count.size, second: getattr(count, second)})
    if isinstance(count, counts.Logarithmic):
        return Count("logarithmic", {"prob": count.prob})
    if isinstance(count, Extended):
        alpha, k, p, q = counts.extended_parameters(count).values()
        q = q if q < 0.5 else mp.fsub(1, p, exact=True)
        return Count("extended", {"alpha": alpha, "k": k, "q": q})
    if isinstance(count, counts.PoissonInverseGaussian):
        shape = count.mean() ** 3 / count.factor.var() / count.lam**2
        return Count("poisson inverse gaussian", {"mean": count.mean(), "shape": shape})
    return table(count.probabilities) if type(count) is counts.Table else None


def recursion_arguments(count: Count) -> dict[str, Any] | None:
    """Return this count as arguments of R's recursive method, or None if R lacks it."""
    if count.family not in _R_FAMILIES or count.first > 1 or len(count.head) > 1:
        return None
    values = dict(count.parameters)
    if "mu" in values:
        values["prob"] = values["size"] / (values["size"] + values.pop("mu"))
    p0 = {"p0": count.head[0] if count.head else 0.0} if count.first else {}
    return {"model.freq": count.family, **values, **p0}


def as_data(count: Count) -> dict[str, Any]:
    """Return the count for bridge.R's count_probabilities."""
    values = {k: np.asarray(v, dtype=float) for k, v in count.parameters.items()}
    head = np.array(count.head)
    return {"family": count.family, "parameters": values, "first": count.first, "head": head}
