"""From an .xlsx workbook to rows of cells."""

import datetime
import io
import re
import warnings
from typing import Any

from pyactuar.cli._messages import UserError
from pyactuar.cli._numbers import Stored
from pyactuar.cli._text import Row, trimmed


def is_workbook(data: bytes, name: str) -> bool:
    """Tell a workbook by its content, whatever its name."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UserError(
            f"{name} is an old .xls workbook, or has a password: save it as plain .xlsx or CSV."
        )
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, name: str) -> tuple[dict[str, list[Row]], set[str]]:
    """Return the rows of each sheet, and the titles of the hidden ones."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            rows = {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except MemoryError:
        raise
    except Exception:  # the zip, XML and style parsers each have their own errors
        raise UserError(
            f"{name} is damaged, or is an archive but no .xlsx workbook: save it as .xlsx or CSV."
        ) from None
    return rows, {sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"}


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs declare a smaller range than they fill
    rows = (trimmed([_text(cell) for cell in cells]) for cells in sheet.iter_rows())
    return [Row(line, cells) for line, cells in enumerate(rows, 1) if cells]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        # A percent sign in quotes or after a backslash is only a label, and scales nothing.
        style = cell.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return Stored(float(value), percent=True)
        return Stored(value / 100, percent=True) if "%" in style else Stored(float(value))
    return str(value).strip()
