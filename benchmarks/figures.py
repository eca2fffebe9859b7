"""What a benchmark yields.

A module of this package joins the run by defining GROUPS: a list of functions without arguments,
each of which yields figures of these kinds. The function's name selects it on the command line.
"""

import os
import platform
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "performance.md"


class Ratio(NamedTuple):
    """A row of the table of targets: a measured figure, and its floor or ceiling."""

    what: str
    value: float
    target: float
    floor: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.floor else self.value <= self.target


class Measurement(NamedTuple):
    """A row of the table of every run. Memory is in bytes. NaN leaves a cell empty."""

    case: str
    tool: str
    nodes: int
    seconds: float
    memory: float
    error: float


class Section(NamedTuple):
    """Text for any page, where it replaces what stands between <!-- name --> and <!-- end -->."""

    name: str
    text: str
    page: Path = PAGE


class Picture(NamedTuple):
    """An image file, and the function that draws it there."""

    path: Path
    draw: Callable[[Path], None]


Figures = Iterator[Ratio | Measurement | Section | Picture]


def processor() -> str:
    """Name the processor, and count its cores."""
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{found[1] if found else platform.machine()}, {os.cpu_count()} cores"


def write(section: Section) -> None:
    """Put a section between its markers in its page."""
    text, found = re.subn(
        f"(?s)(?<=<!-- {section.name} -->).*?(?=<!-- end -->)",
        lambda _: f"\n{section.text}\n",
        section.page.read_text(encoding="utf-8"),
    )
    if found:
        section.page.write_text(text, encoding="utf-8")
    else:
        print(f"Not written: {section.page} has no <!-- {section.name} -->.", file=sys.stderr)
