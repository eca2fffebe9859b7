"""From the arguments of ``Portfolio`` to a checked book."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from pyactuar import factors
from pyactuar._core import Array, checks
from pyactuar.factors import as_factor
from pyactuar.models.portfolio._book import Book, Scenario, Source
from pyactuar.models.portfolio._claims import Atoms, Claim, Linear
from pyactuar.models.portfolio._factors import Forest
from pyactuar.models.portfolio._severities import ByScenario, Components, Payments, listed
from pyactuar.models.portfolio._sizes import Size, as_size, on_lattice

CONSTANT = "idiosyncratic"  # the name of column 0
_SHARE_NOISE = 1e-6


def labels(values: Any) -> list[Hashable] | None:
    """Return the keys of a mapping or the index of a Series, and None for anything else."""
    if isinstance(values, Mapping) or (hasattr(values, "iloc") and values.ndim == 1):
        return list(values.keys())
    return None


def position(name: str, label: Hashable, known: list[Hashable]) -> int:
    """Return the place of a line or period that the argument ``name`` refers to."""
    if not isinstance(label, Hashable) or label not in known:
        raise ValueError(f"{name} names {label!r}: choose from {checks.show(known)}.")
    return known.index(label)


def _non_negative(name: str, values: Any) -> Array:
    x = np.array(checks.floats(name, values))
    bad = np.argwhere(~(np.isfinite(x) & (x >= 0)))
    if len(bad):
        place = f"[{', '.join(map(str, bad[0]))}]" if x.ndim else ""
        cure = "give a finite number >= 0"
        if name == "loadings" and x[tuple(bad[0])] < 0:
            cure += ", and use scenarios for negative correlation"
        raise ValueError(f"{name}{place} is {x[tuple(bad[0])]}: {cure}.")
    return x


def _shares(name: str, values: Any) -> Array:
    """Return probabilities that sum to 1 along the last axis."""
    x = np.atleast_1d(_non_negative(name, values))
    sums = x.sum(axis=-1, keepdims=True)
    worst = sums.flat[np.abs(sums - 1).argmax()] if sums.size else 0.0
    if abs(worst - 1) > _SHARE_NOISE:
        raise ValueError(f"{name} sums to {worst:.10g}: give probabilities that sum to 1.")
    return x / sums


def _by_line(name: str, values: Any, lines: list[Hashable]) -> Any:
    """Put the entries of a mapping, or the rows of a labelled table, in the order of the lines."""
    keys = list(values.index) if hasattr(values, "iloc") else labels(values)
    if keys is None or keys == lines or (hasattr(values, "iloc") and keys == [*range(len(keys))]):
        return list(values.values()) if isinstance(values, Mapping) else values
    if len(keys) != len(lines) or set(keys) != set(lines):
        raise ValueError(
            f"{name} is labelled {checks.show(keys)}, but the lines are {checks.show(lines)}: "
            "use the same labels as in intensities, or none."
        )
    return [values[line] for line in lines] if isinstance(values, Mapping) else values.loc[lines]


def _intensities(given: Any) -> tuple[list[Hashable], Array]:
    """Return the names of the lines, and intensities with one row or one row a scenario."""
    lines = list(given.columns) if hasattr(given, "columns") else labels(given)
    if isinstance(given, Mapping):
        x = _non_negative("intensities", list(given.values())).T
    else:
        x = _non_negative("intensities", given)
    if x.ndim > 2 or not x.size:
        raise ValueError(
            f"intensities has shape {x.shape}: give one number a line, or one row a scenario."
        )
    x = np.atleast_2d(x)
    if lines is not None and len(set(lines)) < len(lines):
        raise ValueError(f"intensities is labelled {checks.show(lines)}: use each name once.")
    return [*range(x.shape[1])] if lines is None else lines, x


def _factors(given: Any) -> tuple[list[Hashable], list[factors.Factor]]:
    names = labels(given)
    if isinstance(given, factors.Factor) or hasattr(given, "cdf"):
        given = [given]
    values = (
        listed("factors", given, "a list of factors")
        if names is None
        else [given[name] for name in names]
    )
    keys = names or range(len(values))
    values = [as_factor(f"factors[{key!r}]", v) for key, v in zip(keys, values, strict=True)]
    if names and CONSTANT in names:
        raise ValueError(f"factors has the key {CONSTANT!r}, the name of column 0: rename it.")
    return [CONSTANT, *(names or range(1, len(values) + 1))], values


def _loadings(given: Any, lines: list[Hashable], columns: list[Hashable]) -> Array:
    def aligned(table: Any) -> Any:
        table = _by_line("loadings", table, lines)
        if hasattr(table, "columns") and set(columns[1:]) <= set(table.columns):
            rest = [name for name in table.columns if name not in columns[1:]]
            return table[rest + columns[1:]]
        return table

    if given is None and len(columns) > 1:
        raise ValueError(
            "factors are given without loadings: give one row a line, with the constant part in "
            "column 0 and then one column a factor."
        )
    if given is None:
        return np.ones((1, len(lines), 1))
    if isinstance(given, (list, tuple)) and all(hasattr(t, "columns") for t in given):
        given = [aligned(table) for table in given]
    x = _non_negative("loadings", aligned(given))
    if x.ndim not in (2, 3) or x.shape[-2:] != (len(lines), len(columns)) or not x.size:
        wanted = f"{len(lines)}, {len(columns)}"
        raise ValueError(
            f"loadings has shape {x.shape}: give ({wanted}) or (scenarios, {wanted}), with one row "
            "a line, the constant part in column 0, and then one column a factor."
        )
    return x.reshape(-1, *x.shape[-2:])


def _severities(given: Any, lines: list[Hashable]) -> list[tuple[Any, ...]]:
    """Return each line's checked severities: one, or one a scenario."""
    single = hasattr(given, "cdf") or isinstance(given, (ByScenario, Components, Payments))
    if not single:
        if labels(given) is None or isinstance(given, Mapping) or given.dtype == object:
            given = _by_line("severities", given, lines)
        given = given.to_numpy() if hasattr(given, "iloc") else given
        given = listed("severities", given, "one severity a line")
        single = bool(given) and all(np.isscalar(entry) for entry in given)
    entries = [given] * len(lines) if single else given
    if len(entries) != len(lines):
        raise ValueError(
            f"severities has {len(entries)} entries for {len(lines)} lines: give one a line."
        )
    checked: dict[int, Any] = {}

    def check(entry: Any, name: str) -> Any:
        if id(entry) not in checked:
            special = isinstance(entry, (Components, Payments))
            checked[id(entry)] = entry if special else as_size(entry, name)
        return checked[id(entry)]

    out = []
    for line, entry in zip(lines, entries, strict=True):
        name = "severities" if single else f"severities[{line!r}]"
        if isinstance(entry, ByScenario):
            out.append(tuple(check(s, f"{name}[{j}]") for j, s in enumerate(entry.severities)))
        else:
            out.append((check(entry, name),))
    return out


def _scenario_probabilities(given: Any, counts: dict[str, int]) -> Array:
    """Return the probabilities, once all that depends on the scenario agrees on their number."""
    varying = {name: count for name, count in counts.items() if count != 1}
    if given is None:
        if varying:
            name, count = next(iter(varying.items()))
            raise ValueError(
                f"{name} has {count} scenarios, but scenario_probabilities=None: give one "
                "probability a scenario."
            )
        return np.ones(1)
    p = _shares("scenario_probabilities", checks.vector("scenario_probabilities", given))
    for name, count in varying.items():
        if count != len(p):
            raise ValueError(
                f"{name} has {count} scenarios and scenario_probabilities has {len(p)}: give the "
                "same number."
            )
    return p


def _periods(given: Any, lines: list[Hashable], severities: list[tuple[Any, ...]]) -> Array:
    """Return the chance that a claim of each line falls in each period."""
    tables = {s.probabilities.ndim for line in severities for s in line if isinstance(s, Payments)}
    if given is None:
        shares = np.eye(1, max(tables, default=1))
    else:
        shares = _shares("periods", _by_line("periods", given, lines))
        if shares.ndim > 2 or (shares.ndim == 2 and len(shares) != len(lines)):
            raise ValueError(
                f"periods has shape {shares.shape}: give one share a period, or one such row for "
                f"each of the {len(lines)} lines."
            )
    if max(tables, default=0) > shares.shape[-1]:
        raise ValueError(
            f"periods has {shares.shape[-1]} periods, but a Payments table has {max(tables)}: "
            "give a share for each."
        )
    return np.broadcast_to(shares, (len(lines), shares.shape[-1]))


class _Claims:
    """Claims on one lattice. An object used by several lines is discretized once."""

    def __init__(self, step: float) -> None:
        self.step = step
        self._sizes: dict[int, Size] = {}
        self._claims: dict[int, Claim] = {}

    def get(self, severity: Any) -> Claim:
        if id(severity) not in self._claims:
            self._claims[id(severity)] = self._make(severity)
        return self._claims[id(severity)]

    def _make(self, severity: Any) -> Claim:
        if isinstance(severity, Payments):
            table = severity.probabilities
            return Atoms(np.argwhere(table), table[table > 0], self.step)
        if not isinstance(severity, Components):
            return Linear((self._size(severity),), np.ones((1, 1), dtype=np.int64), self.step)
        used = np.flatnonzero(severity.weights.any(axis=0))
        sizes = tuple(self._size(severity.components[k]) for k in used)
        return Linear(sizes, severity.weights.T[used], self.step)

    def _size(self, given: Any) -> Size:
        if id(given) not in self._sizes:
            self._sizes[id(given)] = on_lattice(given, self.step)
        return self._sizes[id(given)]


def sets_lattice(severity: Any) -> bool:
    """Tell whether a checked severity is given in steps, so that it fixes the lattice."""
    if isinstance(severity, Components):
        return any(map(sets_lattice, severity.components))
    return isinstance(severity, (np.ndarray, Payments))


def read(
    intensities: Any,
    severities: Any,
    risk_factors: Any,
    loadings: Any,
    scenario_probabilities: Any,
    step: float | None,
    periods: Any,
) -> tuple[Book, dict[str, list[Hashable]], dict[str, Any]]:
    """Return the book of the total loss, the names of its lines and so on, and checked arguments.

    If the step is left to the planner, it is None among those, and the book's is 1.
    """
    lines, rates = _intensities(intensities)
    columns, factor_list = _factors(risk_factors)
    forest = Forest(factor_list)
    loads = _loadings(loadings, lines, columns)
    sizes = _severities(severities, lines)
    counts = {"intensities": len(rates), "loadings": len(loads)}
    counts |= {f"severities[{line!r}]": len(s) for line, s in zip(lines, sizes, strict=True)}
    probabilities = _scenario_probabilities(scenario_probabilities, counts)
    shares = _periods(periods, lines, sizes)
    if step is not None or any(sets_lattice(size) for line in sizes for size in line):
        step = checks.number("step", 1.0 if step is None else step, above=0)
    arguments = {
        "intensities": dict(zip(lines, rates.T.tolist(), strict=True)),
        "severities": {
            k: s[0] if len(s) == 1 else ByScenario(s) for k, s in zip(lines, sizes, strict=True)
        },
        "factors": dict(zip(columns[1:], factor_list, strict=True)),
        "loadings": loads,
        "scenario_probabilities": probabilities,
        "step": step,
        "periods": np.array(shares),
    }
    with np.errstate(over="ignore"):
        rates = _non_negative("intensities * loadings", rates[:, :, None] * loads * forest.scales)
    rates = np.broadcast_to(rates, (len(probabilities), *rates.shape[1:]))

    claims = _Claims(step or 1.0)
    scenarios = []
    for j in np.flatnonzero(probabilities):
        sources = []
        for i in np.flatnonzero(rates[j].any(axis=1)).tolist():
            severity = sizes[i][j % len(sizes[i])]
            claim = claims.get(severity)
            owners: tuple[int, ...] = (i,)
            if isinstance(severity, Payments):
                d = severity.probabilities.ndim
                sources.append(Source(rates[j, i], claim, owners * d, (*range(d),), (0,) * d))
                continue
            if isinstance(severity, Components) and severity.lines is not None:
                owners = tuple(position("Components", line, lines) for line in severity.lines)
            for t in np.flatnonzero(shares[i]).tolist():
                d = len(owners)
                sources.append(
                    Source(rates[j, i] * shares[i, t], claim, owners, (t,) * d, (0,) * d)
                )
        scenarios.append(Scenario(float(probabilities[j]), tuple(sources)))
    book = Book(claims.step, forest, tuple(scenarios))
    names: dict[str, list[Hashable]] = {
        "line": lines,
        "factor": columns,
        "scenario": [j for j, p in enumerate(probabilities) if p],
        "period": [*range(shares.shape[1])],
    }
    return book, names, arguments
