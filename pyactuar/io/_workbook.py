"""From a workbook to sheets. python-calamine parses it; without that, openpyxl parses an .xlsx."""

import contextlib
import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from pyactuar.io import _limits, _ods, _xlsx
from pyactuar.io._column import spell
from pyactuar.io._messages import ReadError, needs, quoted
from pyactuar.io._sheet import Body, Row, Sheet, Tab, body_of, without_blank_end

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_HEAD = 200  # rows, in which the header must lie


@contextlib.contextmanager
def _parsing_workbook(name: str) -> Iterator[None]:
    try:
        yield
    except (ReadError, Warning, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # each parser has its own errors, and a panic in Rust is no Exception
        raise ReadError(
            f"{name} is damaged, has a password, or is no workbook: save it as .xlsx or CSV."
        ) from None


def workbook_tabs(data: bytes, name: str) -> list[Tab]:
    """Return the sheets of an .xlsx, .xls or .ods file."""
    with _parsing_workbook(name):
        xml = _check_archive(data, name) if data.startswith(ZIP) else None
        xlsx = xml if isinstance(xml, _xlsx.Archive) else None
        try:
            import python_calamine as calamine
        except ImportError:
            if xlsx is None:
                kind = "an old .xls workbook" if data.startswith(OLE) else "an .ods workbook"
                raise needs(name, kind, "python-calamine") from None
            book = None
            hidden = {s.title: s.sheet_state != "visible" for s in _openpyxl(data).worksheets}
        else:
            book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
            hidden = {
                sheet.name: sheet.visible != calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }

    def load(title: str) -> Sheet:
        where = name if len(hidden) == 1 else f"{name}, sheet {quoted(title)}"
        with _parsing_workbook(name):
            # calamine fills the whole rectangle, which one stray cell can make enormous.
            compact, errors = xlsx.survey(title, where) if xlsx else (True, False)
            if book is not None and compact:
                cells = book.get_sheet_by_name(title)
                if cells.end:
                    _limits.check_shape(where, cells.end[0] + 1, cells.end[1] + 1)
                rows = cells.to_python(skip_empty_area=False)
                ranges = cells.merged_cell_ranges or []
                merged = [(top + 1, end[0] + 1, left) for (top, left), end in ranges]
                for line, column in xlsx.errors(title) if xlsx and errors else ():
                    rows[line - 1][column] = "#N/A"
            else:
                assert xlsx is not None
                rows, merged = _streamed(data, title, where), xlsx.merged(title)
        sheet = _sheet(where, rows)
        sheet.merged = merged
        sheet.formats = partial(formats, title)
        return sheet

    def formats(title: str, column: int) -> dict[str, list[int]] | None:
        with _parsing_workbook(name):
            return xml.formats(title, column) if xml else None

    return [Tab(title, partial(load, title), hidden[title]) for title in hidden]


def _check_archive(data: bytes, name: str) -> _xlsx.Archive | _ods.Content:
    """Return the XML in an archive. Refuse one past the limits, or of another kind."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    _limits.check_unpacked(name, len(data), sum(part.file_size for part in archive.infolist()))
    if "content.xml" in archive.namelist():
        return _ods.Content(archive.read("content.xml"), name)
    archive.getinfo("xl/workbook.xml")
    for part in archive.infolist():
        if not re.match(r"xl/(worksheets|media)/", part.filename):  # a sheet is surveyed later
            with archive.open(part) as stream:  # this fails if the declared size is false
                while stream.read(2**22):
                    pass
    return _xlsx.Archive(archive)


def _openpyxl(data: bytes) -> Any:
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def _streamed(data: bytes, title: str, name: str) -> list[Any]:
    sheet = _openpyxl(data)[title]
    sheet.reset_dimensions()  # some programs declare a smaller range than they fill
    rows: list[Any] = []
    cells = filled = 0
    for values in sheet.iter_rows(values_only=True):
        row = ["" if value is None else value for value in values] if values else values
        while row and row[-1] == "":
            row.pop()
        rows.append(row)
        cells, filled = cells + len(row), filled + len(row) - row.count("")
        if _limits.is_sparse(cells, filled):
            raise _limits.too_sparse(name)
    return rows


def _sheet(name: str, rows: list[Any]) -> Sheet:
    lines = [line for line, row in enumerate(rows, 1) if row.count("") < len(row)]
    spelled = (
        Row(line, without_blank_end([spell(cell) for cell in rows[line - 1]])) for line in lines
    )
    head = list(islice((row for row in spelled if row.cells), _HEAD))

    def body(first: int) -> Body:
        below = lines[lines.index(head[first].line) :] if first < len(head) else []
        found = body_of(name, below, [rows[line - 1] for line in below])
        for text in (column.text for column in found.columns if column.text is not None):
            if max(map(len, text.tolist())) > _limits.CELL_LENGTH:
                raise _limits.long_cell(name)
        return found

    return Sheet(name, head, body)
