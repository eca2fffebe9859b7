"""A document as an Excel workbook: a sheet for each section, with numbers as numbers."""

import io
import math
import re
from collections.abc import Sequence
from typing import IO, Any

from pyactuar._core import amount, blocks
from pyactuar._core.blocks import Number, Table, Text
from pyactuar.io._report._document import HEIGHT, WIDTH, Document, Picture, Section

_LONGEST = 32_000  # characters in a cell; Excel allows 32,767
_WIDEST = 60  # characters of a column
_PARAGRAPH = 100  # characters of a line of prose
_ROW_PIXELS = 20
# Excel would read _x0041_ as the letter A, unless its first character is written in that code too.
_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")

Row = list[Text | Number]


def write_workbook(document: Document, file: IO[bytes]) -> None:
    """Write a document as a workbook."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    book.properties.title, book.properties.creator = blocks.visible(document.title), "pyactuar"
    for section in document.sections:
        if section.only != "page":
            _Sheet(book.create_sheet(section.title)).fill(section)
    book.save(file)


class _Sheet:
    """A sheet that is filled from the top, with an empty row after each table."""

    def __init__(self, sheet: Any) -> None:
        from openpyxl.styles import Alignment, Font

        self._sheet, self._row = sheet, 1
        self._bold = Font(name="Calibri", size=11, bold=True)
        self._right = Alignment(horizontal="right")
        self._wrapped = Alignment(wrap_text=True, vertical="top")
        self._widths: dict[int, int] = {}

    def fill(self, section: Section) -> None:
        from openpyxl.utils import get_column_letter

        prose = []
        for block in section.blocks:
            if isinstance(block, Table):
                self._table(block)
            elif isinstance(block, Text):
                prose += self._paragraph(block)
        self._widths = self._widths or {1: _PARAGRAPH}
        for column, width in self._widths.items():
            self._sheet.column_dimensions[get_column_letter(column)].width = width + 3
        for row, text in prose:
            self._spread(row, text)
        self._pictures([block for block in section.blocks if isinstance(block, Picture)])

    def _table(self, table: Table) -> None:
        columns, rows = _flat(table)
        if columns:
            self._sheet.freeze_panes = self._sheet.freeze_panes or (
                "A2" if len(rows) > 30 else None
            )
            for i, name in enumerate(columns):
                cell = self._cell(i + 1, Text(name))
                cell.font = self._bold
                if rows and isinstance(rows[0][i], Number):
                    cell.alignment = self._right
            self._row += 1
        for row in rows:
            for i, content in enumerate(row):
                cell = self._cell(i + 1, content)
                if not (columns or i):
                    cell.font = self._bold
            self._row += 1
        self._row += 1

    def _cell(self, column: int, content: Text | Number) -> Any:
        cell = self._sheet.cell(self._row, column)
        if isinstance(content, Number) and math.isfinite(content.value):
            cell.value, cell.number_format = content.value, _number_format(content.text)
        elif isinstance(content, Number):
            self._write(cell, "" if content.text == "-" else content.text)
            cell.alignment = self._right
        else:
            self._write(cell, blocks.visible(content.text, content.kind == "code"))
            if len(content.text) > _WIDEST or "\n" in content.text:
                cell.alignment = self._wrapped
        self._widths[column] = max(self._widths.get(column, 8), min(len(content.text), _WIDEST))
        return cell

    def _write(self, cell: Any, text: str) -> None:
        if text:
            text = _CODE.sub("_x005F_", text)
            cell.value = text if len(text) <= 32_767 else text[:_LONGEST] + " ... (cut short)"
            cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
            if text.lstrip()[:1] in "=+-@":
                cell.quotePrefix = True  # so it stays text even when the cell is edited

    def _paragraph(self, block: Text) -> list[tuple[int, str]]:
        """Write text in the first column, and return its rows."""
        written = []
        for line in blocks.visible(block.text, block.kind == "code").split("\n"):
            for start in range(0, len(line) or 1, _LONGEST):
                cell = self._sheet.cell(self._row, 1)
                self._write(cell, line[start : start + _LONGEST])
                if block.kind == "heading":
                    cell.font = self._bold
                written.append((self._row, line))
                self._row += 1
        return written

    def _spread(self, row: int, text: str) -> None:
        """Wrap a long paragraph over enough columns to be read."""
        if len(text) > _PARAGRAPH:
            last, width = 0, 0
            while width < _PARAGRAPH:
                last += 1
                width += self._widths.get(last, 6) + 3
            if last > 1:
                self._sheet.merge_cells(None, row, 1, row, last)
            self._sheet.cell(row, 1).alignment = self._wrapped
            self._sheet.row_dimensions[row].height = min(15 * (len(text) // width + 1), 400)

    def _pictures(self, pictures: Sequence[Picture]) -> None:
        """Put the pictures under the text, two in a row."""
        from openpyxl.drawing.image import Image
        from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
        from openpyxl.drawing.xdr import XDRPositiveSize2D
        from openpyxl.utils.units import pixels_to_EMU

        second, pixels = 0, 0
        while pixels < WIDTH:
            second += 1
            pixels += 7 * (self._widths.get(second, 6) + 3)
        size = XDRPositiveSize2D(pixels_to_EMU(WIDTH), pixels_to_EMU(HEIGHT))
        for i, picture in enumerate(pictures):
            row = self._row + i // 2 * (HEIGHT // _ROW_PIXELS + 1)
            image = Image(io.BytesIO(picture.png))
            image.anchor = OneCellAnchor(AnchorMarker(col=second * (i % 2), row=row), size)
            self._sheet.add_image(image)


def _flat(table: Table) -> tuple[list[str], list[Row]]:
    """Return the headings and the rows, with errors and comments in columns of their own."""
    rows = [[blocks.normal(cell) for cell in row] for row in table.rows]
    columns = list(table.columns)
    if len(columns) > 1 and any(len(row) == 1 for row in rows):
        rows, given = [], rows
        columns.append("Comment")
        for row in given:
            if len(row) == 1:
                rows[-1][-1] = row[0]
            else:
                rows.append([*row, Text("")])
    having = {i for row in rows for i, c in enumerate(row) if isinstance(c, Number) and c.error}
    for i in sorted(having, reverse=True):
        if columns:
            columns.insert(i + 1, f"{columns[i]} error")
        for row in rows:
            row.insert(i + 1, _error_of(row[i]))
    return columns, rows


def _error_of(cell: Text | Number) -> Text | Number:
    """Return the cell of an error. It has digits of its own, so that a small one is not 0."""
    if not isinstance(cell, Number) or cell.error is None or not math.isfinite(cell.value):
        return Text("")
    error = cell.error.value
    return Number(error, amount(error, 2)) if math.isfinite(error) else cell.error


def _number_format(text: str) -> str:
    """Return the format under which Excel shows a number with the digits of this text."""
    found = re.search(r"\.(\d+)", text)
    decimals = "." + "0" * len(found[1]) if found else ""
    if "e" in text:
        return f"0{decimals}E+00"
    return ("#,##0" if "," in text else "0") + decimals + "%" * text.endswith("%")
