"""Which comparison a call about ruin, credibility or a hierarchical portfolio gets."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pyactuar.credibility import CredibilityFit, RegressionFit
from pyactuar.models import SimulatedPortfolio
from r_compat._compare import _credibility, _portfolios, _ruin
from r_compat._report import Report


def check(name: str, arguments: dict[str, Any], result: Any) -> Report | None:
    """Return the report on such a call, and None for any other."""
    if name == "ruin":
        return _ruin.check_ruin(arguments, result)
    if name == "adjCoef":
        return _ruin.check_adjustment(arguments, result)
    if name == "cm":
        return _credibility.check(name, result, {})
    if name in ("rcomphierarc", "simul"):
        return _portfolios.check_simulation(arguments)
    if name == "aggregateDist":
        levels = any(isinstance(arguments.get(k), Mapping) for k in ("model_freq", "model_sev"))
        simulated = levels and hasattr(result, "sample_size")
        return _portfolios.check_years(arguments, result) if simulated else None
    subject, others = next(iter(arguments.values()), None), dict(list(arguments.items())[1:])
    if isinstance(subject, (CredibilityFit, RegressionFit)):
        return _credibility.check(name, subject, others.pop("options", {}) | others)
    if name == "severity":  # it hands its other arguments on
        more, named = others.get("args", ()), others.get("kwargs", {})
        own = isinstance(subject, SimulatedPortfolio)
        names = ("by", "splitcol", "classification", "prefix") if own else ("bycol", "drop")
        others = dict(zip(names, more, strict=False)) | named
    if isinstance(subject, SimulatedPortfolio):
        return _portfolios.check_table(name, subject, others, result)
    if name in ("severity", "unroll"):
        return _portfolios.check_unroll({"x": subject} | others, result)
    return None
