"""What a notebook shows of an object."""

from __future__ import annotations

import contextlib
import dataclasses
import numbers
import reprlib
import time
import warnings
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from typing import Any

import numpy as np

from pyactuar._core import blocks
from pyactuar._core._warnings import collected_warnings
from pyactuar._core.blocks import Cell, Table, Text

_PATIENCE = 1.5  # seconds of computing, after which the rest of a view is left out
_LONGEST = 300  # characters of a heading or a parameter
_MOST_ROWS = 20

_SHORT = reprlib.Repr()
_SHORT.maxother = _SHORT.maxstring = _LONGEST


_DEADLINE: ContextVar[float] = ContextVar("deadline", default=0.0)


class _TooSlow(BaseException):
    """Stops a computation as Ctrl-C would."""


def check_patience() -> None:
    """Stop here if a view has taken too long. The engine calls this before each piece of work."""
    if (deadline := _DEADLINE.get()) and time.thread_time() > deadline:
        raise _TooSlow


class Viewed:
    """An object with a notebook view. By default that is its repr and its parameters."""

    __slots__ = ()

    def _view(self) -> Iterator[Any]:
        """Yield the parts, the cheapest first: a `Text`, a `Table`, or a table of pandas."""
        yield heading(repr(self))
        if dataclasses.is_dataclass(self):
            yield parameters({f.name: getattr(self, f.name) for f in dataclasses.fields(self)})
        else:
            yield parameters(getattr(self, "parameters", {}))

    def _repr_html_(self) -> str:
        return view_html(self._view())


def view_html(parts: Iterator[Any]) -> str:
    """Return the HTML of a view. Its warnings and errors become lines of it."""
    pieces, token = [], _DEADLINE.set(time.thread_time() + _PATIENCE)
    with (
        collected_warnings() as caught,
        np.errstate(all="ignore"),
        warnings.catch_warnings(record=True) as foreign,
    ):
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", RuntimeWarning)
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            for part in parts:
                pieces.append(_html(part))
        except _TooSlow:
            pieces.append(_html(Text("Further figures take longer: ask for them.", "remark")))
        except Exception as error:
            pieces.append(_html(Text(f"The rest cannot be shown: {error}", "remark")))
        finally:
            _DEADLINE.reset(token)
    said = list(dict.fromkeys(map(str, [*caught, *(each.message for each in foreign)])))[:3]
    pieces += [blocks.html(Text(f"Warning: {text}", "warning")) for text in said]
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="pyactuar tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def _html(part: Any) -> str:
    if isinstance(part, Text):
        html = blocks.html(part._replace(kind="plain") if part.kind == "heading" else part)
        return f"<div style='font-weight:bold'>{html}</div>" if part.kind == "heading" else html
    if isinstance(part, Table):
        more = len(part.rows) - _MOST_ROWS
        html = blocks.html(part._replace(rows=part.rows[:_MOST_ROWS])) if part.rows else ""
        return html + (blocks.html(Text(f"and {more:,} more", "remark")) if more > 0 else "")
    frame = part.to_frame() if part.ndim == 1 else part
    return str(frame.to_html(max_rows=30, max_cols=20, float_format=_short))


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.6g}"


def heading(text: str) -> Text:
    """Return the heading of a view, from a name or a repr."""
    text = text[1:-1] if text.startswith("<") and text.endswith(">") else text
    return Text(text if len(text) <= _LONGEST else text[: _LONGEST - 3] + "...", "heading")


def parameters(values: Mapping[str, Any]) -> Table:
    """Return a table of named values, each cut short. Those that are None are left out."""
    return Table([(str(name), _cell(value)) for name, value in values.items() if value is not None])


def _cell(value: Any) -> Cell:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return blocks.Number(float(value), f"{value:,.10g}")
    if isinstance(value, str):
        return heading(value).text if len(value) > _LONGEST else value
    if hasattr(value, "columns"):
        return f"a table of {len(value):,} rows, with {_SHORT.repr(list(value.columns))}"
    if isinstance(value, np.ndarray) or hasattr(value, "to_numpy"):
        with contextlib.suppress(TypeError, ValueError):
            flat = np.ravel(value)
            first = ", ".join(f"{x:.6g}" for x in flat[:6].tolist())
            return first + f", ... ({flat.size:,} values)" * (flat.size > 6)
    return _SHORT.repr(value)
