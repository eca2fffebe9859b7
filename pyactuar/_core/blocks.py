"""Text and tables that belong to no format, and their HTML. Views and reports are made of them.

Every string in a block is plain text. Only the writer of a format adds markup.
"""

import math
import numbers
import re
from collections.abc import Sequence
from html import escape
from typing import Literal, NamedTuple

from pyactuar._core._figures import amount, percent

# Control characters, those that reorder the text around them, and those that XML cannot hold.
_HIDDEN = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff"
_IN_CODE, _IN_A_LINE = re.compile(f"[{_HIDDEN}]"), re.compile(f"[\t\n{_HIDDEN}]")


class Text(NamedTuple):
    """A paragraph, or a cell. Only "code" keeps its lines."""

    text: str
    kind: Literal["plain", "heading", "remark", "warning", "code"] = "plain"


class Number(NamedTuple):
    """A number, and the digits of it that a reader should see.

    ``error`` is how far it may be off, and NaN if that is not known.
    """

    value: float
    text: str
    error: "Number | None" = None


Cell = str | float | Text | Number | None


class Table(NamedTuple):
    """Rows of cells. Without ``columns``, the first cell of each row is its heading.

    Under several columns, a row of one cell is a comment on the row above.
    """

    rows: Sequence[Sequence[Cell]]
    columns: Sequence[str] = ()


def visible(text: str, lines: bool = False) -> str:
    r"""Spell out the characters that cannot be seen, as ``\x1b``."""
    if lines:
        text = text.replace("\r\n", "\n")
    return (_IN_CODE if lines else _IN_A_LINE).sub(lambda found: ascii(found[0])[1:-1], text)


def level(q: float) -> Number:
    """Return the cell of a level, or of any other share."""
    return Number(q, percent(q))


def normal(cell: Cell) -> Text | Number:
    """Return any cell as text or as a number. A plain number shows six digits."""
    if isinstance(cell, Text | Number):
        return cell
    if isinstance(cell, numbers.Real) and not isinstance(cell, bool):
        return Number(float(cell), amount(float(cell)))
    return Text("" if cell is None else str(cell))


def html(block: Text | Table) -> str:
    """Return a block as a fragment of a page."""
    if isinstance(block, Text):
        tag = {"heading": "h3", "code": "pre"}.get(block.kind, "p")
        return f'<{tag} class="{block.kind}">{_escaped(block)}</{tag}>'
    rows = [[normal(cell) for cell in row] for row in block.rows]
    head = ""
    if block.columns:
        numeric = {i for row in rows for i, cell in enumerate(row) if isinstance(cell, Number)}
        names = (
            f'<th class="{"number" if i in numeric else "plain"}">{_escaped(Text(name))}</th>'
            for i, name in enumerate(block.columns)
        )
        head = f"<thead><tr>{''.join(names)}</tr></thead>"
    body = "".join(_row(row, block.columns) for row in rows)
    kind = "columns" if block.columns else "facts"
    if block.columns and any(c.kind == "code" for r in rows for c in r if isinstance(c, Text)):
        kind = "listing"
    return f'<table class="{kind}">{head}<tbody>{body}</tbody></table>'


def _row(row: Sequence[Text | Number], columns: Sequence[str]) -> str:
    if len(row) == 1 < len(columns):
        comment = (
            f'<td class="remark" colspan="{len(columns) - 1}">{_escaped(Text(row[0].text))}</td>'
        )
        return f'<tr class="comment"><td></td>{comment}</tr>'
    cells = []
    for i, cell in enumerate(row):
        tag = "td" if columns or i else "th"
        if isinstance(cell, Number):
            cells.append(f'<{tag} class="number">{escape(_with_error(cell))}</{tag}>')
        elif cell.kind == "code":
            # On a narrow page the columns of code are stacked, and each shows its own name.
            name = f' data-name="{_escaped(Text(columns[i]))}"' if columns else ""
            cells.append(f"<{tag}{name}>{html(cell)}</{tag}>")
        else:
            cells.append(f'<{tag} class="{cell.kind}">{_escaped(cell)}</{tag}>')
    return f"<tr>{''.join(cells)}</tr>"


def _with_error(number: Number) -> str:
    if number.error is None or number.error.value == 0 or not math.isfinite(number.value):
        return number.text
    return f"{number.text} ± {number.error.text}"


def _escaped(text: Text) -> str:
    return escape(visible(text.text, text.kind == "code"))
