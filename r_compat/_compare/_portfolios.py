"""Hierarchical simulations, and the tables of a simulated portfolio.

The claims of one portfolio are dependent, so no test of two samples would do. Instead R replays
pyactuar's draws. It must give each draw the same parameters, and put each claim in the same place.
"""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

import pyactuar
from pyactuar import results
from pyactuar._core import Array, checks
from pyactuar.models import SimulatedPortfolio
from pyactuar.models.simulation import Hierarchy
from r_compat import _session
from r_compat._compare import _figures, _simulation
from r_compat._compare._values import flat
from r_compat._referee import _portfolios
from r_compat._report import AGREE, DISAGREE, R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

_MODELS = ("model_freq", "model_sev")
_R_YEARS, _REFEREE_YEARS = 10_000, 1500


def _levels(name: str, source: Any, levels: list[str], weighted: bool) -> dict[str, Any]:
    model = Hierarchy(name, source, levels, weighted)
    return model.upper | {levels[-1]: model.last}


class _Recorder:
    """A level's model, which keeps what it was given and what it drew."""

    def __init__(self, level: Any) -> None:
        self._level, self.needs = level, list(level.needs.values())
        self.given: dict[str, list[Array]] = {name: [np.zeros(0)] for name in self.needs}
        self.drawn = [np.zeros(0)]
        keyword = inspect.Parameter.KEYWORD_ONLY
        names = "n", "rng", *level.needs
        self.__signature__ = inspect.Signature([inspect.Parameter(k, keyword) for k in names])

    def __call__(self, n: int, rng: np.random.Generator, **arguments: Array) -> Array:
        given = {self._level.needs[key]: values for key, values in arguments.items()}
        for name, values in given.items():
            self.given[name].append(values)
        self.drawn.append(self._level(n, rng, given))
        return self.drawn[-1]


def _nodes(book: SimulatedPortfolio) -> dict[str, Any]:
    return {name: numbers.tolist() for name, numbers in book.nodes.items()}


def _weights(book: SimulatedPortfolio) -> Array | None:
    return book.parameters["weights"]


def check_simulation(arguments: dict[str, Any], known: Outcome | None = None) -> Report:
    """Simulate once more, keeping every level's draws, and replay them in R.

    If R's outcome is ``known``, the models are those that replay R's draws.
    """
    named = list(arguments["nodes"]) if isinstance(arguments["nodes"], Mapping) else ["X"]
    models: dict[str, Any] = {
        name: {k: _Recorder(v) for k, v in _levels(name, source, named, True).items()}
        for name in _MODELS
        if (source := arguments.get(name)) is not None
    }
    book = pyactuar.rcomphierarc(**arguments | models)
    nodes, time = _nodes(book), list(book.nodes)[-1]
    for_r: dict[str, Any] = {name: {} if name in models else None for name in _MODELS}
    ours: dict[str, Array] = {}
    needs = []
    for name, levels in models.items():
        drawn = {level: np.concatenate(each.drawn) for level, each in levels.items()}
        for level, each in levels.items():
            key = f"{name}[{level!r}]"
            for_r[name][level] = {"key": key, "needs": tuple(each.needs), "values": drawn[level]}
            ours[key] = np.concatenate(
                [np.zeros(0), *(v for k in each.needs for v in each.given[k])]
            )
            repeats = book.numbers.tolist() if (name, level) == ("model_sev", time) else None
            values = drawn | {"weights": _weights(book)}
            needs += [(level, need, flat(values[need]).tolist(), repeats) for need in each.needs]
    r = known or _session.call("portfolio", nodes, *for_r.values(), _weights(book))
    if not r.error:
        asked = [(r.value["asked"] or {}).get(key, []) for key in ours]
        r.value = np.concatenate([*asked, r.value["numbers"], r.value["amounts"]])
    names = [*(f"a parameter of {key}" for key in ours), "a number of claims", "a claim"]
    parts = [*ours.values(), book.numbers, book.amounts]
    ends = np.cumsum([part.size for part in parts])
    report = _figures.judge(
        np.concatenate(parts),
        r,
        lambda: np.concatenate([*(_portfolios.parameters(nodes, *n) for n in needs), *parts[-2:]]),
        lambda i: names[np.searchsorted(ends, i, side="right")],
    )
    who = "pyactuar replayed R's" if known else "R replayed pyactuar's"
    report.notes.append(f"{who} draws; each one's parameters and place were compared.")
    shown = {"nodes": Code(r_text("list", nodes))} | {r_name(k): Code("<draws>") for k in models}
    report.r_call = r_text("rcomphierarc", shown)
    return report


def _rows(table: Any) -> Array:
    if isinstance(table, dict):
        return np.concatenate([_rows(part) for part in table.values()])
    return flat([] if table is None else table)


def _safely(function: Callable[..., Any]) -> Callable[..., float]:
    def call(claims: Any) -> float:
        try:
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                return float(flat(function(flat(claims)))[0])
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return math.nan

    return call


def check_table(
    name: str,
    book: SimulatedPortfolio,
    arguments: dict[str, Any],
    value: Any,
    r: Outcome | None = None,
) -> Report:
    """Make the same portfolio in R and apply R's method to it, unless its outcome is known."""
    nodes, time = _nodes(book), list(book.nodes)[-1]
    given = {key: v for key, v in arguments.items() if v is not None and key != "prefix"}
    levels = [*(list(nodes)[:-1] or ["node"]), time]
    if "by" in given:
        asked = [given["by"]] if isinstance(given["by"], str) else given["by"]
        given["by"] = tuple(checks.choice("by", level, levels) for level in asked)
    shown = {
        r_name(k): Code(f"c{v}".replace(",)", ")")) if k == "by" else v for k, v in given.items()
    }
    for_r = {r_name(key): v for key, v in given.items() if key not in ("FUN", "na_rm")}
    if "splitcol" in given:
        apart = np.ravel(given["splitcol"])
        if apart.dtype.kind in "UO":
            apart = flat([int(period.rpartition(".")[2]) for period in apart])
        shown["splitcol"] = for_r["splitcol"] = (
            np.flatnonzero(apart) + 1 if apart.dtype == bool else apart
        )
    function, skip = _safely(given.get("FUN", sum)), bool(given.get("na_rm"))

    def figure(claims: Any) -> float:
        absent = np.isnan(claims)
        return math.nan if absent.any() and not skip else function(claims[~absent])

    if given.get("FUN", sum) in (sum, np.sum):
        for_r |= {"na.rm": True} if skip else {}
    elif r is None:
        for_r["FUN"] = _session.callback(figure)
    if "FUN" in shown:
        shown["FUN"] = Code(getattr(given["FUN"], "__name__", "<function>"))

    def referee() -> list[float]:
        claims = [part.tolist() for part in np.split(book.amounts, np.cumsum(book.numbers)[:-1])]
        table, keys = _portfolios.cells(nodes, claims), bool(given.get("classification", True))
        by = given.get("by", levels)
        if name in ("severity", "unroll"):
            by = [time] if given.get("bycol") else given.get("by", levels[:-1])
            apart = (flat(for_r.get("splitcol", [])) - 1).astype(int).tolist()
            main = [t for t in range(max(nodes[time])) if t not in apart]
            chosen = [main, sorted(apart)] if "splitcol" in given else [main]
            keys &= name == "severity"
            return [x for each in chosen for x in _portfolios.listed(table, by, time, each, keys)]
        if name == "weights":
            table = _portfolios.cells(nodes, [[w] for w in flat(_weights(book))])

        def total(cells: list[Any]) -> float:
            pooled = flat([x for cell in cells for x in ([math.nan] if cell is None else cell)])
            if name != "frequency":
                return figure(pooled)
            return math.nan if set(by) == set(levels) and cells == [None] else sum(pooled == pooled)

        return _portfolios.summarised(table, by, time, total, keys)

    sources = ({time: {"key": "drawn", "values": v}} for v in (book.numbers, book.amounts))
    r = r or _session.call("portfolio_table", (nodes, *sources, _weights(book)), name, for_r)
    report = _figures.judge(_rows(value), r, referee, lambda i: f"entry {i + 1:,} of the table")
    report.r_call = r_text(name, {"x": Code("portfolio")} | shown)
    return report


def check_unroll(arguments: dict[str, Any], value: Array, r: Outcome | None = None) -> Report:
    """Compare for a table of lists."""
    rows = pyactuar.actuar.table_of_lists(arguments["x"])
    bycol = bool(arguments.get("bycol"))
    table = [({"row": i}, [c[~np.isnan(c)].tolist() for c in row]) for i, row in enumerate(rows)]
    report = _figures.judge(
        flat(value),
        r
        or _session.call("unrolled", tuple(cell for row in rows for cell in row), len(rows), bycol),
        lambda: _portfolios.listed(
            table, ["column" if bycol else "row"], "column", range(len(rows[0])), False
        ),
        lambda i: f"entry {i + 1:,} of the table",
    )
    report.r_call = r_text("unroll", {"x": Code("<table of lists>"), "bycol": bycol})
    return report


def check_years(
    arguments: dict[str, Any], ours: results.EmpiricalDistribution, r: Outcome | None = None
) -> Report:
    """Compare aggregateDist's simulation of hierarchical models, which R draws from too."""
    rng = np.random.default_rng(_simulation.R_SEED)
    models: list[dict[str, Any] | None] = []
    for name, source in zip(_MODELS, _simulation.models_of(arguments), strict=True):
        names = list(source) if isinstance(source, Mapping) else ["year"]
        models.append(None if source is None else _levels(name, source, names, False))
    depth = max(len(model) for model in models if model)
    levels = [*(f"level{i + 1}" for i in range(depth - 1)), "year"]

    def for_r(model: dict[str, Any]) -> dict[str, Any]:
        renamed = dict(zip(model, levels[-len(model) :], strict=True))

        def entry(level: Any) -> dict[str, Any]:
            def draw(n: Array, *values: Array) -> Array:
                given = (np.resize(v, int(n[0])) for v in values)
                return level(int(n[0]), rng, dict(zip(level.needs.values(), given, strict=True)))

            needs = tuple(renamed[name] for name in level.needs.values())
            return {"draw": _session.callback(draw), "needs": needs}

        return {renamed[name]: entry(level) for name, level in model.items()}

    def one_year(model: dict[str, Any] | None, n: int) -> float:
        """Draw each level once, and add up n draws of the last."""
        values: dict[str, Array] = {}
        for i, (name, level) in enumerate((model or {}).items(), 1):
            size = n if i == len(model or {}) else 1
            values[name] = level(size, rng, {k: np.repeat(v, size) for k, v in values.items()})
        return float(values[name].sum()) if model else n

    years = [int(one_year(models[0], 1)) for _ in range(_REFEREE_YEARS)]
    size = ours.sample_size if r else int(min(_R_YEARS, 2e6 / (1 + np.mean(years)) + 1))
    r = r or _session.call(
        "hierarchical_simulation", tuple(levels), *(m and for_r(m) for m in models), size
    )
    report = _simulation.judge(ours, r, size)
    if report.verdict == DISAGREE and depth > 1:
        sample = np.repeat(ours.knots, np.rint(ours.sample_size * ours.probabilities).astype(int))
        truth = flat([one_year(models[1], n) for n in years])
        if _simulation.judge_samples(sample, truth).verdict == AGREE:
            report.verdict = R_WRONG
            report.explanation += (
                " R draws each mixing parameter once for all years. Years that are simulated one "
                "by one agree with pyactuar's."
            )
    shown = {r_name(k): Code("<levels>") for k, m in zip(_MODELS, models, strict=True) if m}
    report.r_call = r_text("aggregateDist", {"method": "simulation", **shown, "nb.simul": size})
    return report
