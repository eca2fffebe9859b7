"""Reading an obligor table, and banding its losses."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Hashable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from pyactuar._core import Array, PyactuarWarning, checks, warn
from pyactuar.models.portfolio._sizes import as_size
from pyactuar.severities import as_severity

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("exposure", "pd", "lgd", "lgd_sd")
_WEIGHT_NOISE = 1e-6
_EDGE = 1 + 1e-12  # an amount this close above the top of a band is rounding, and stays in it
_MAX_CELLS = 50_000_000  # bands over all obligors with a random lgd
_CHUNK = 1_000_000


class Obligors:
    """A DataFrame whose errors name the row by its label."""

    def __init__(self, frame: Any) -> None:
        import pandas as pd

        if not isinstance(frame, pd.DataFrame):
            raise TypeError(
                f"obligors={checks.show(frame)} is not a DataFrame: give one with the columns "
                "exposure and pd, and one row an obligor."
            )
        if not len(frame):
            raise ValueError("obligors has no rows: give at least one obligor.")
        self.frame = frame

    def warn_of_lookalikes(self, used: Collection[Hashable]) -> None:
        """Warn of an ignored column that differs from an optional one only in its spelling."""
        for name in self.frame.columns:
            meant = re.sub(r"[\W_]+", "_", str(name).lower()).strip("_")
            if meant in ("lgd", "lgd_sd") and meant not in self.frame.columns and name not in used:
                warn(
                    f"obligors has a column {name!r}, which is ignored: rename it {meant!r} to use "
                    "it, or drop it.",
                    PyactuarWarning,
                )

    def label(self, row: int) -> str:
        """Return the text by which messages know a row."""
        return repr(self.frame.index[row : row + 1].tolist()[0])

    def refuse(self, bad: NDArray[np.bool_], what: str, values: Any, cure: str) -> None:
        """Raise for the first bad row, if there is one."""
        import pandas as pd

        if bad.any():
            row, others = int(bad.argmax()), int(bad.sum()) - 1
            value = values[row]
            missing = np.ndim(value) == 0 and pd.isna(value)
            shown = "missing" if missing else checks.show(value)
            more = f" {others:,} more row{'s have' if others > 1 else ' has'} this fault."
            raise ValueError(
                f"Obligor {self.label(row)}: {what} is {shown}: {cure}.{more if others else ''}"
            )

    def raw(self, name: Hashable) -> pd.Series:
        """Return a column that must be there once."""
        columns = list(self.frame.columns)
        if name not in columns:
            raise ValueError(
                f"obligors has no column {name!r}: add it, or rename one of "
                f"{', '.join(map(repr, columns[:30]))}."
            )
        if columns.count(name) > 1:
            raise ValueError(f"obligors has more than one column {name!r}: keep one.")
        return self.frame.iloc[:, columns.index(name)]

    def numbers(
        self,
        name: Hashable,
        cure: str,
        *,
        at_most: float = math.inf,
        what: str | None = None,
        excused: NDArray[np.bool_] | None = None,
    ) -> Array:
        """Return a column of finite numbers from 0 to ``at_most``, with 0 in excused rows."""
        import pandas as pd

        raw = self.raw(name)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"obligors[{name!r}] has the type {raw.dtype}: give real numbers.")
        cells = raw if excused is None else raw.astype(object).mask(excused, 0.0)
        x = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
        bad = ~(np.isfinite(x) & (x >= 0) & (x <= at_most))
        self.refuse(bad, what or str(name), raw.array, cure)
        return x

    def weights(self, sectors: list[Hashable]) -> Array:
        """Return one row of weights a sector, after a first row for what is left of 1."""
        out = np.empty((1 + len(sectors), len(self.frame)))
        for row, name in zip(out[1:], sectors, strict=True):
            cure = "give a weight from 0 to 1, with 0 for no part in the sector"
            what = f"the weight of sector {name!r}"
            row[:] = self.numbers(name, cure, at_most=1 + _WEIGHT_NOISE, what=what)
        total = out[1:].sum(axis=0)
        cure = "give weights that sum to at most 1"
        self.refuse(total > 1 + _WEIGHT_NOISE, "the sum of the sector weights", total, cure)
        out[0] = np.where(total < 1 - 1e-14, 1 - total, 0.0)
        out[1:] /= np.maximum(total, 1.0)
        return out


class Losses(NamedTuple):
    """What each obligor loses at default: its exposure times a fixed or a random share."""

    exposure: Array
    mean: Array  # of the share
    variance: Array
    given: list[tuple[Any, NDArray[np.intp]]]  # each distribution object, with its rows
    beta: NDArray[np.intp]  # the rows whose share has a beta distribution

    @classmethod
    def read(cls, table: Obligors) -> Losses:
        exposure = table.numbers("exposure", "give a finite amount >= 0")
        mean, variance = np.ones(len(exposure)), np.zeros(len(exposure))
        given: list[tuple[Any, NDArray[np.intp]]] = []
        is_given = np.zeros(len(exposure), dtype=bool)
        if "lgd" in table.frame.columns:
            raw = table.raw("lgd")
            found: dict[int, tuple[Any, list[int]]] = {}
            for row, cell in enumerate(raw.astype(object) if raw.dtype.kind == "O" else ()):
                if hasattr(cell, "cdf"):
                    found.setdefault(id(cell), (cell, []))[1].append(row)
                    is_given[row] = True
            cure = "give a share from 0 to 1, or a distribution on that range"
            mean = table.numbers("lgd", cure, at_most=1, excused=is_given if found else None).copy()
            for cell, rows in found.values():
                name = f"The lgd of obligor {table.label(rows[0])}"
                share = as_size(as_severity(cell, name), name)
                if share.sf(_EDGE) > 0:
                    raise ValueError(f"Obligor {table.label(rows[0])}: lgd can exceed 1: {cure}.")
                mean[rows], variance[rows] = share.mean(), share.var()
                given.append((share, np.array(rows)))
        if "lgd_sd" not in table.frame.columns:
            return cls(exposure, mean, variance, given, np.zeros(0, dtype=np.intp))
        blank = table.raw("lgd_sd").isna().to_numpy() & is_given
        cure = "give a standard deviation >= 0, with 0 for a fixed lgd"
        sd = table.numbers("lgd_sd", cure, excused=blank if blank.any() else None)
        table.refuse((sd > 0) & is_given, "lgd_sd", sd, "give 0 where lgd is a distribution")
        cure = "give less than sqrt(lgd * (1 - lgd)), the most that a share can have"
        table.refuse((sd > 0) & (sd >= np.sqrt(mean * (1 - mean))), "lgd_sd", sd, cure)
        return cls(exposure, mean, variance + sd**2, given, np.flatnonzero(sd > 1e-9 * mean))

    def largest(self) -> Array:
        """Return each obligor's greatest possible loss."""
        share = self.mean.copy()
        share[self.beta] = 1.0
        for distribution, rows in self.given:
            share[rows] = min(distribution.support()[1], 1.0)
        return self.exposure * share

    def banded(self, unit: float, active: NDArray[np.bool_]) -> Any:
        """Return a sparse matrix of the chance that each obligor's loss rounds up to each band."""
        bands = np.where(active, np.ceil(self.largest() / unit / _EDGE), 0.0)
        width = checks.lattice_size(f"loss_unit={unit:g}", bands.max() + 1, "use a larger one")
        top = bands.astype(np.int64)
        random = np.zeros(len(top), dtype=bool)
        for rows in (self.beta, *(rows for _, rows in self.given)):
            random[rows] = top[rows] > 0
        cells = np.where(random, top + 1, 1)
        if top[random].sum() > _MAX_CELLS:
            raise ValueError(
                f"loss_unit={unit:g} spreads the random losses over {top[random].sum():,} bands in "
                f"all, above the limit of {_MAX_CELLS:,}: use a larger one."
            )
        starts = np.concatenate([[0], np.cumsum(cells)])
        values, columns = np.ones(starts[-1]), np.empty(starts[-1], dtype=np.int32)
        columns[starts[:-1]] = top
        for distribution, all_rows in [(None, self.beta), *self.given]:
            for rows in _chunks(all_rows[random[all_rows]], cells):
                row = np.repeat(rows, cells[rows])
                band = np.arange(len(row)) - np.repeat(
                    np.cumsum(cells[rows]) - cells[rows], cells[rows]
                )
                edge = np.where(band == top[row], 1.0, band * unit / self.exposure[row])
                below, above = self._tails(distribution, row, np.minimum(edge, 1.0))
                # Each band's mass is a difference within whichever tail is smaller there.
                rise = np.where(below <= 0.5, np.diff(below, prepend=0), -np.diff(above, prepend=1))
                values[starts[row] + band] = np.maximum(np.where(band == 0, below, rise), 0.0)
                columns[starts[row] + band] = band
        return scipy.sparse.csr_array((values, columns, starts), shape=(len(top), width))

    def _tails(self, distribution: Any, row: NDArray[np.intp], x: Array) -> tuple[Array, Array]:
        """Return P(share <= x) and P(share > x)."""
        if distribution is not None:
            x = x * (1 + 8 * np.finfo(float).eps)  # an atom on an edge belongs to the lower band
            return distribution.cdf(x), distribution.sf(x)
        mean = self.mean[row]
        size = mean * (1 - mean) / self.variance[row] - 1
        a, b = mean * size, (1 - mean) * size
        return scipy.special.betainc(a, b, x), scipy.special.betainc(b, a, 1 - x)


def _chunks(rows: NDArray[np.intp], cells: NDArray[np.int64]) -> Iterator[NDArray[np.intp]]:
    """Split rows into runs of a bounded number of cells."""
    cuts = np.flatnonzero(np.diff(np.cumsum(cells[rows]) // _CHUNK)) + 1
    return (part for part in np.split(rows, cuts) if len(part))
