"""A document in no format: sections of text, tables and pictures."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from pyactuar._core import collected_warnings
from pyactuar._core.blocks import Table, Text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The size at which a picture is shown, in pixels. It is drawn with twice as many.
WIDTH, HEIGHT = 440, 320


class Picture(NamedTuple):
    """A PNG image, and the words for a reader who cannot see it."""

    description: str
    png: bytes


Block = Text | Table | Picture
Form = Literal["page", "workbook"]


class Section(NamedTuple):
    """A part of a page, or a sheet of a workbook. ``only`` keeps it to one of the two."""

    title: str
    blocks: Sequence[Block]
    only: Form | None = None


class Document(NamedTuple):
    """A report. A page shows the ``lead`` under its title."""

    title: str
    lead: Sequence[Text]
    sections: Sequence[Section]


def picture(description: str, draw: Callable[[Axes], object]) -> Picture:
    """Return what a function draws on one pair of axes."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH / 88, HEIGHT / 88), dpi=176, layout="constrained")
    with collected_warnings():  # a picture needs fewer digits than rtol
        draw(figure.add_subplot())
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi="figure")
    return Picture(description, file.getvalue())
