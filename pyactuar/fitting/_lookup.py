"""From what a user calls a family to the object that is fitted."""

from collections.abc import Mapping
from typing import Any

from pyactuar._core import checks
from pyactuar.fitting import _counts, _severities
from pyactuar.fitting._family import Family
from pyactuar.fitting._registry import family_name
from pyactuar.fitting._scipy import ScipyFamily, is_family
from pyactuar.fitting._spliced import SplicedFamily


def _of_scipy(argument: str, value: Any, discrete: bool) -> Family | None:
    """Return the family of scipy.stats that this is, or that it names as "scipy.stats.gamma"."""
    if isinstance(value, str) and value.startswith("scipy."):
        import scipy.stats

        if not is_family(found := getattr(scipy.stats, value.rpartition(".")[2], None)):
            raise ValueError(f"{argument}={value!r} is no family of scipy.stats: check its name.")
        value = found
    if is_family(getattr(value, "dist", None)):
        raise ValueError(
            f"{argument} has its parameters already: give scipy.stats.{value.dist.name} itself, "
            "and hold parameters with fixed=."
        )
    if not is_family(value):
        return None
    family = ScipyFamily(value)
    if family.discrete != discrete:
        kind, cure = (
            ("discrete", "fit_count") if family.discrete else ("continuous", "fit_severity")
        )
        raise ValueError(f"{argument}={family.name} is {kind}: use {cure}.")
    return family


def _name(argument: str, value: Any, method: str, *tables: Mapping[str, Any]) -> str:
    """Return the name in the first table that has it, or else of scipy's family with ``method``."""
    for table in tables:
        try:
            return family_name(argument, value, table)
        except ValueError as error:
            failure = error
    import scipy.stats

    text = value.__name__.lower() if isinstance(value, type) else value
    if (
        isinstance(text, str)
        and is_family(found := getattr(scipy.stats, text, None))
        and hasattr(found, method)
    ):
        return f"scipy.stats.{text}"
    if "unknown" in str(failure):
        raise ValueError(f"{str(failure)[:-1]}, or a family of scipy.stats.") from None
    raise failure


def count_family(family: Any, argument: str = "family") -> Family:
    """Return a family of claim numbers."""
    if found := _of_scipy(argument, family, True):
        return found
    # A prefix that named one of the first families goes on naming it.
    first = {k: v for k, v in _counts.DOMAINS.items() if "d binomial" not in k}
    name = _name(argument, family, "pmf", first, _counts.DOMAINS)
    return _of_scipy(argument, name, True) or _counts.CountFamily(name)


def severity_family(
    family: Any, tail: Any = None, threshold: float | None = None, argument: str = "family"
) -> Family:
    """Return a family of claim sizes, with a tail above a threshold if one is named."""
    found = _of_scipy(argument, family, False)
    if found is None:
        every = _severities.DOMAINS | _severities.OTHER_DOMAINS
        name = _name(
            argument, "logistic" if family == "logis" else family, "pdf", _severities.DOMAINS, every
        )
        found = _of_scipy(argument, name, False) or _severities.SeverityFamily(name)
    if tail is None:
        return found
    checks.choice("tail", getattr(tail, "__name__", tail).lower() if tail else tail, ["gpd"])
    if threshold is None:
        raise ValueError("tail='gpd' needs the amount at which the tail starts: give threshold=.")
    if found.name == "gpd":
        raise ValueError("family='gpd' is a tail itself: leave out tail=, or name another body.")
    return SplicedFamily(found, threshold)
