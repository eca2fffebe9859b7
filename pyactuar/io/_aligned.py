"""Printed reports, whose columns are lined up with spaces and whose cells hold spaces too."""

import re

from pyactuar.io import _numbers

_GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
_LINES = 1000  # that show where the columns lie


def column_starts(text: str, delimiter: str) -> list[int]:
    """Return the places between columns. There are none if ``delimiter`` serves as well."""
    lines = [line for line in text.split("\n", _LINES)[:_LINES] if line.strip()]
    spaced = [line for line in lines if "  " in line and _GAP.search(line)]
    if 2 * len(spaced) <= len(lines) or '"' in text or "\t" in text:
        return []
    widths = [len(_GAP.findall(line)) + 1 for line in spaced]
    table = spaced[widths.index(max(widths)) :]
    if delimiter == " ":
        serves = all(len(line.split()) <= max(widths) for line in table)
    else:  # unless every comma lies inside a number
        serves = any(re.search(r"(?<!\d),|,(?!\d)", line) for line in table)
    if serves or _numbers.has_number(table[0].split()):
        return []
    ink = {at for line in table for at, character in enumerate(line) if character != " "}
    outline = "".join(" x"[at in ink] for at in range(max(ink) + 1))
    cuts = [gap.start() + 1 for gap in _GAP.finditer(outline)]
    return cuts if len(cuts) + 1 == max(widths) else []


def with_tabs(text: str, cuts: list[int]) -> str:
    """Return a text with a tab before each of these places in a line."""
    ends = list(zip([0, *cuts], [*cuts, None], strict=True))

    def cut(line: str) -> str:
        if any(line[at - 1 : at + 1].strip() for at in cuts):  # a title, or a cell that overflows
            return _GAP.sub("\t", line.strip())
        return "\t".join(line[start:end].strip() for start, end in ends)

    return "\n".join(map(cut, text.split("\n")))
