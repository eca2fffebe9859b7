"""What a table remembers of how it was read, in its ``attrs``, for a report."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyactuar.io._messages import ReadNote, ReadWarning


def record(source: Any, notes: Sequence[ReadNote]) -> dict[str, Any]:
    """Return the notes as plain text and numbers, which pandas copies quickly and can store."""
    known: dict[str, Any] = {
        "skipped": [note.skipped for note in notes if note.skipped],
        "notes": [str(note) for note in notes if is_remark(note)],
        "warnings": [str(note) for note in notes if isinstance(note, ReadWarning)],
    }
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if isinstance(name, str | os.PathLike):
        known["path"] = os.path.abspath(os.path.expanduser(name))
    return known


def is_remark(note: ReadNote) -> bool:
    """Tell whether a note is neither a warning nor a list of rows skipped."""
    return not (note.skipped or isinstance(note, ReadWarning))


def ranges(numbers: Sequence[int]) -> str:
    """Return whole numbers with their runs shortened, as "2, 5-9"."""
    x = np.unique(numbers)
    gaps = np.diff(x) > 1
    runs = zip(x[np.r_[True, gaps]].tolist(), x[np.r_[gaps, True]].tolist(), strict=True)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
