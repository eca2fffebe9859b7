"""From Parquet, R's .rds and .RData, or a data frame to sheets."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar.io import _limits
from pyactuar.io._column import Column, spell
from pyactuar.io._messages import ReadError, needs, quoted
from pyactuar.io._sheet import Body, Sheet, Tab

if TYPE_CHECKING:
    import pandas as pd

PARQUET = b"PAR1"
RDATA = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
RDS = (b"X\n\0\0\0", b"A\n2\n", b"A\n3\n")

_R_MARKED = 0b1110  # the flags by which R marks a text as bytes, Latin-1 or UTF-8


@contextlib.contextmanager
def _parsing_frame(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except ReadError:
        raise
    except Exception:  # each parser has its own errors, and a false length may exhaust the memory
        raise ReadError(f"{name} is damaged, or is no {kind}: save the table as CSV.") from None


def frame_sheet(frame: pd.DataFrame, name: str) -> Sheet:
    """Return the sheet of a data frame. An index that holds labels becomes its first columns."""
    _limits.check_shape(name, *frame.shape)
    header = [spell(title) for title in frame.columns]
    columns = [_column(frame.iloc[:, i], name) for i in range(frame.shape[1])]
    for level, title in reversed(list(enumerate(frame.index.names))):
        labels = frame.index.get_level_values(level)
        if title is not None or labels.dtype.kind not in "iu":
            header.insert(0, spell(title))
            columns.insert(0, _column(labels.to_series(), name))
    body = Body(np.arange(1, len(frame) + 1), columns)
    return Sheet(name, [], lambda first: body, header=header)


def _column(values: pd.Series, name: str) -> Column:
    import pandas as pd

    if values.dtype.kind in "iuf":
        numbers = values.to_numpy(float, na_value=np.nan)
        if values.dtype.kind == "f" or not (np.abs(numbers) >= 1e15).any():
            return Column(stored=numbers)
        values = values.astype("string")  # identifiers that a float would round
    if values.dtype.kind == "M" and hasattr(values, "dt"):
        values = values.dt.tz_localize(None).dt.normalize()
    try:
        codes, found = pd.factorize(values)
    except (TypeError, NotImplementedError):  # lists in the cells
        codes, found = pd.factorize(values.map(str))
    distinct = Column.of([*map(_as_float, found.tolist()), ""])
    assert distinct.text is not None
    if max(map(len, distinct.text.tolist())) > _limits.CELL_LENGTH:
        raise _limits.long_cell(name)
    stored = None if distinct.stored is None else distinct.stored[codes]
    return Column(distinct.text.take(codes), stored)


def _as_float(value: Any) -> Any:
    """Return a decimal or a NumPy number as a float."""
    is_number = hasattr(value, "__float__") and not isinstance(value, (str, bool, np.bool_))
    return float(value) if is_number else value


def parquet(data: bytes, name: str) -> Sheet:
    """Return the sheet of a Parquet file."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise needs(name, "a Parquet file", "pyarrow", "parquet") from None
    with _parsing_frame(name, "Parquet file"):
        about = pyarrow.parquet.read_metadata(pyarrow.BufferReader(data))
        _limits.check_shape(name, about.num_rows, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        _limits.check_unpacked(name, len(data), sum(group.total_byte_size for group in groups))
        # As a dictionary, a text that is stored once is not copied into every row.
        texts = [c.path for c in about.schema if c.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), read_dictionary=texts)
        return frame_sheet(file.read().to_pandas(date_as_object=False), name)


def r_objects(data: bytes, name: str) -> list[Tab]:
    """Return the data frames, matrices and numeric vectors in an unpacked .rds or .RData file."""
    try:
        import rdata
    except ImportError:
        raise needs(name, "an R data file", "rdata", "rdata") from None

    def expand(build: Any, state: Any) -> Any:
        _limits.check_shape(name, int(state.value[0]), 1)
        return build(state)

    sequences = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for kind in b"compact_intseq", b"compact_realseq":  # 1:1e10 is stored as three numbers
        sequences[kind] = partial(expand, sequences[kind])
    classes = _Classes(rdata.conversion.DEFAULT_CLASS_MAP, Date=_r_dates, POSIXct=_r_times)
    with _parsing_frame(name, "R data file that holds a table"):
        parsed = rdata.parser.parse_file(
            io.BytesIO(data),
            altrep_constructor_dict=sequences,
            extension=".rda" if data.startswith(RDATA) else ".rds",
        )
        _keep_data(parsed.object, rdata.parser.RObjectType)
        found = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
        frames = dict(_r_tables(found, ""))
    if not frames:
        raise ReadError(f"{name} holds no data frame and no vector of numbers: save one in it.")

    def load(title: str) -> Sheet:
        with _parsing_frame(name, "R data file that holds a table"):
            where = name if len(frames) == 1 else f"{name}, object {quoted(title)}"
            return frame_sheet(frames[title], where)

    return [Tab(title, partial(load, title)) for title in frames]


class _Classes(dict[str, Any]):
    """Constructors by R class. An unknown class is read as its parent, or as its plain value."""

    def get(self, key: str, default: Any = None) -> Any:
        return super().get(key, self._inherited)

    def _inherited(self, value: Any, attributes: Any) -> Any:
        known = [self[name] for name in attributes["class"] if name in self]
        return known[0](value, attributes) if known else value


def _keep_data(root: Any, kinds: Any) -> None:
    """Empty the functions and formulas of a workspace, and decode text that is not UTF-8."""
    code = kinds.CLO, kinds.ENV, kinds.LANG, kinds.BCODE, kinds.EXPR, kinds.S4, kinds.EXTPTR
    waiting = [root]
    while waiting:
        item = waiting.pop()
        if item.info.type == kinds.CHAR:
            if item.value and not item.value.isascii() and not item.info.gp & _R_MARKED:
                try:
                    item.value.decode()
                except UnicodeDecodeError:
                    item.value = item.value.decode("cp1252", "replace").encode()
        elif item.info.type in code or (
            item.info.type == kinds.REF and item.referenced_object.info.type != kinds.SYM
        ):
            item.info.type, item.info.object, item.attributes = kinds.NILVALUE, False, None
        else:
            parts = item.value if isinstance(item.value, (list, tuple)) else ()
            waiting += [part for part in (*parts, item.attributes) if part is not None]


def _r_tables(found: Any, title: str) -> Iterator[tuple[str, pd.DataFrame]]:
    import pandas as pd

    if isinstance(found, pd.DataFrame):
        yield title, found
    elif isinstance(found, (dict, list)):
        if isinstance(found, dict) and {"call", "terms"} <= found.keys():  # a fitted model
            return
        for key, item in found.items() if isinstance(found, dict) else enumerate(found, 1):
            if not str(key).startswith("."):  # as .Random.seed
                yield from _r_tables(item, f"{title}${key}" if title else str(key))
    elif getattr(found, "ndim", 0) in (1, 2) and found.dtype.kind in "iuf":
        labelled = found.to_pandas() if hasattr(found, "to_pandas") else found
        frame = pd.DataFrame(labelled)
        yield title, frame.set_axis(["x"], axis=1) if found.ndim == 1 else frame


def _r_dates(days: Any, attributes: Any) -> Any:
    return _r_times(np.ma.filled(np.ma.asarray(days, float), np.nan) * 86400, {})


def _r_times(seconds: Any, attributes: Any) -> Any:
    """Return R's times as they read in their own time zone, or in UTC if they name none."""
    import pandas as pd

    times = pd.to_datetime(np.floor(np.asarray(seconds, float)), unit="s", utc=True)
    zone = str(np.ravel(attributes.get("tzone", ""))[0])
    return times.tz_convert(zone or "UTC").tz_localize(None).to_numpy()
