"""From cm's formula, table and column ranges to a portfolio's experience."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import Array, aligned, checks, is_labelled, warn
from pyactuar.credibility import Experience, classify, column_named

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray


class Table(NamedTuple):
    """The experience, and a table of regressors with the row of it for each observed period."""

    experience: Experience
    regressors: pd.DataFrame | None
    rows: NDArray[np.intp] | None


def read_experience(
    formula: str,
    data: Any,
    ratios: Any = None,
    weights: Any = None,
    subset: Any = None,
    period: Any = None,
    regdata: Any = None,
    regression: bool = False,
) -> Table:
    """Read a wide table, or a long one if ``ratios`` is a single column."""
    table = _frame("data", data)
    own = list(data.columns if hasattr(data, "columns") else table.columns)  # not the index's
    if is_labelled(subset) and is_labelled(data):
        subset = aligned(data=data.iloc[:, 0], subset=subset)[1]
    table = _rows(table, subset)
    names = [_column("formula", name, table) for name in _levels(formula)]
    rest = [name for name in own if name not in names and name != period]
    ratio_names, weight_names = _experience_columns(table, names, ratios, weights, rest)
    levels, contract = classify(table[names])
    long = len(ratio_names) == 1
    if long and period is not None:
        period = _column("period", period, table)
        _check_periods(table, names, contract, period)
    elif period is not None:
        raise ValueError("period is for a long table, where ratios is one column: leave it out.")
    if not long and len(levels[-1].labels) < len(table):
        repeated = checks.show(levels[-1].labels[np.bincount(contract).argmax()])
        if ratios is None:
            raise ValueError(
                f"The contract {repeated} has several rows. If each row is a period, name the one "
                "column of ratios; if each is a contract, add the level that tells them apart."
            )
        warn(
            f"The contract {repeated} has several rows. As in R, each counts as a contract of its "
            "own: add the level that tells them apart, or give a row for each period."
        )
        levels[-1], contract = levels[-1].take(contract), np.arange(len(table))

    x = _numbers(table, ratio_names)
    w = _numbers(table, weight_names) if weight_names else np.ones(x.shape, order="F")
    if ratios is None:
        _check_alike(ratio_names)
    seen = _observed(table, x, w, ratio_names, weight_names)
    kept: Any = slice(None) if seen.all() else seen.ravel("F")
    owners = np.tile(contract, x.shape[1])
    experience = Experience(levels, owners[kept], x.ravel("F")[kept], w.ravel("F")[kept])
    if np.count_nonzero(experience.by_contract(experience.weights)) < 2:
        raise ValueError("data has fewer than two contracts with any experience: give more.")
    if not regression:
        return Table(experience, None, None)
    if long and regdata is None:
        return Table(experience, table[seen[:, 0]], np.arange(experience.ratios.size))
    regressors, rows = _periods(table, regdata, period, x.shape[1])
    return Table(experience, regressors, rows[kept])


def _frame(name: str, data: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(data, pd.DataFrame):
        named = [n for n in data.index.names if n is not None and n not in data.columns]
        return data.reset_index(named) if named else data
    if isinstance(data, dict) or getattr(getattr(data, "dtype", None), "names", None):
        try:
            return pd.DataFrame(data)
        except ValueError as error:
            raise ValueError(f"{name} is no table ({error}): give columns of one length.") from None
    raise TypeError(
        f"{name}={checks.show(data)} is no table: give a DataFrame, or a dict of lists."
    )


def _rows(table: pd.DataFrame, subset: Any) -> pd.DataFrame:
    if subset is not None:
        mask = subset(table) if callable(subset) else subset
        mask = np.asarray(mask)
        if mask.dtype != bool or mask.shape != (len(table),):
            raise ValueError(
                f"subset={checks.show(subset)} does not choose rows: give True or False for each "
                f"of the {len(table):,} rows, or a function of the table that does."
            )
        table = table[mask]
    if not len(table):
        raise ValueError(f"{'data has' if subset is None else 'subset leaves'} no rows: give some.")
    return table


def _levels(formula: str) -> list[str]:
    """Return the levels of "~a + a:b + a:b:c", or of the same written "~a/b/c" or "~a:b:c"."""

    def names(term: str) -> list[str]:
        return [name.strip().strip("`") for name in split("[:/]", term)]

    def split(signs: str, text: str) -> list[str]:
        """Split at the signs that are not between backticks."""
        return re.split(f"{signs}(?=(?:[^`]*`[^`]*`)*[^`]*$)", text)

    *response, terms = split("~", formula)
    nested = sorted(map(names, split(r"\+", terms)), key=len)
    chained = all(set(upper) < set(lower) for upper, lower in pairwise(nested))
    levels = list(dict.fromkeys(name for term in nested for name in term))
    if "".join(response).strip() or not chained or not all(levels) or split(r"\*", terms)[1:]:
        raise ValueError(
            f'formula={formula!r} is no hierarchy: give "~contract", or the levels from the top '
            'down, as in "~sector + sector:contract".'
        )
    return levels


def _column(argument: str, name: Any, table: pd.DataFrame) -> Any:
    if (found := column_named(name, table.columns)) is None:
        position = " (give names, as R and Python count positions differently)"
        raise ValueError(
            f"{argument} names the column {checks.show(name)}, which data lacks"
            f"{position * str(name).isdigit()}: its columns are {checks.show(list(table.columns))}."
        )
    return found


def _columns(argument: str, given: Any, table: pd.DataFrame) -> list[Any]:
    """Return the columns that a name, a range "first:last" or a list of those stands for."""
    listed, chosen = list(table.columns), []
    for item in [given] if np.ndim(given) == 0 else given:
        if isinstance(item, str) and item.count(":") == 1 and column_named(item, listed) is None:
            ends = (_column(argument, name.strip(), table) for name in item.split(":"))
            first, last = map(listed.index, ends)
            span = listed[min(first, last) : max(first, last) + 1]
            _check_span(argument, item, span, listed)
            chosen += span if first <= last else span[::-1]
        else:
            chosen.append(_column(argument, item, table))
    return chosen


def _numbered(name: Any) -> tuple[str, int | None]:
    """Return the stem and the number of a name such as "ratio.12"."""
    found = re.fullmatch(r"(.*?)(\d+)", str(name))
    return (found[1], int(found[2])) if found else (str(name), None)


def _check_span(argument: str, given: str, span: list[Any], columns: list[Any]) -> None:
    """Warn if "r1:r12" misses r2, as it does where the columns are in the order of the alphabet."""
    (stem, first), (other, last) = _numbered(span[0]), _numbered(span[-1])
    if stem != other or first is None or last is None:
        return
    between = range(min(first, last), max(first, last) + 1)
    for name in columns:
        own, number = _numbered(name)
        if own == stem and number is not None and (number in between) != (name in span):
            warn(
                f"{argument}={given!r} {'takes in' if name in span else 'leaves out'} the column "
                f"{name!r}, since a range goes by the order of the columns: put them in order of "
                "time, or give a list of names."
            )
            return


def _check_alike(names: list[Any]) -> None:
    """Warn if the columns that are ratios by default are a numbered run and something else."""
    stems = Counter(_numbered(name)[0] for name in names)
    if len(stems) > 1 and (usual := stems.most_common(1)[0])[1] > 1:
        odd = next(name for name in names if _numbered(name)[0] != usual[0])
        warn(
            f"ratios is not given, so as in R every other column counts as a period's ratio, "
            f"{odd!r} too: name the columns in ratios, and any weights in weights."
        )


def _experience_columns(
    table: pd.DataFrame, levels: list[Any], ratios: Any, weights: Any, rest: list[Any]
) -> tuple[list[Any], list[Any]]:
    if ratios is None and weights is not None:
        raise TypeError("ratios is missing: with weights, name the columns of both.")
    first = rest if ratios is None else _columns("ratios", ratios, table)
    second = [] if weights is None else _columns("weights", weights, table)
    if not first or (weights is not None and len(second) != len(first)):
        raise ValueError(
            f"There are {len(first)} columns of ratios and {len(second)} of weights: give one of "
            "each for every period."
        )
    used = [*levels, *first, *second]
    if twice := [name for name in dict.fromkeys(used) if used.count(name) > 1]:
        raise ValueError(
            f"The column {twice[0]!r} is named twice among formula, ratios and weights. A range "
            "takes all the columns between its ends: give a list of names if they are mixed."
        )
    return first, second


def _check_periods(table: pd.DataFrame, names: list[Any], contract: Any, period: Any) -> None:
    import pandas as pd

    codes, periods = pd.factorize(table[period], use_na_sentinel=False)
    if (twice := pd.Index(contract * len(periods) + codes).duplicated()).any():
        row = table[[*names, period]].iloc[[twice.argmax()]].to_dict("records")[0]
        raise ValueError(f"data has several rows for {row}: give one for each contract and period.")


def _numbers(table: pd.DataFrame, names: list[Any]) -> Array:
    out = np.empty((len(table), len(names)), order="F")
    for i, name in enumerate(names):
        column = table[name].infer_objects()
        if column.dtype.kind not in "biuf" and column.notna().any():
            raise TypeError(
                f"The column {name!r} holds {checks.show(column.dropna().iloc[0])}, and is not "
                "numeric: convert it with pandas.to_numeric, or leave it out of ratios and weights."
            )
        out[:, i] = column.to_numpy(float, na_value=np.nan)
    return out


def _observed(
    table: pd.DataFrame, x: Array, w: Array, ratios: list[Any], weights: list[Any]
) -> NDArray[np.bool_]:
    """Tell which periods have a ratio, and refuse those with only half of what they need."""

    def refuse(wrong: Any, values: Array, names: list[Any], cure: str) -> None:
        if wrong.any():
            row, column = np.unravel_index(wrong.argmax(), wrong.shape)
            raise ValueError(
                f"The column {names[column]!r} is {values[row, column]:g} in the row "
                f"{checks.show(table.index[row])}: {cure}."
            )

    seen = np.isfinite(x)
    if not seen.all():
        refuse(np.isinf(x), x, ratios, "give a finite ratio, or NaN for no experience")
    if weights and not (seen.all() and w.min() >= 0 and w.max() < np.inf):
        refuse((w < 0) | np.isinf(w), w, weights, "give a finite weight of 0 or more")
        refuse(seen & np.isnan(w), w, weights, "give the ratio its weight, or make both NaN")
        refuse(~seen & (w > 0), x, ratios, "give the weight its ratio, or make both NaN")
    return seen


def _periods(
    table: pd.DataFrame, regdata: Any, period: Any, width: int
) -> tuple[pd.DataFrame, NDArray[np.intp]]:
    """Return the regressors, and their row for each cell of the table, column by column."""
    import pandas as pd

    if regdata is None:
        raise TypeError(
            'regdata is missing: give a row for each period, as in {"time": [1, 2, 3]}.'
        )
    regressors = _frame("regdata", regdata)
    if width > 1:
        if len(regressors) != width:
            raise ValueError(
                f"regdata has {len(regressors)} rows, and there are {width} columns of ratios: "
                "give a row for each period."
            )
        return regressors, np.repeat(np.arange(width), len(table))
    if period is None or period not in regressors.columns:
        raise ValueError(
            "In a long table the regressors are columns of data: leave out regdata, or name in "
            "period a column that data and regdata share."
        )
    periods = pd.Index(regressors[period])
    if not periods.is_unique or (rows := periods.get_indexer(table[period])).min() < 0:
        raise ValueError(
            f"regdata does not have each {period!r} of data once: give it one row each."
        )
    return regressors, rows
