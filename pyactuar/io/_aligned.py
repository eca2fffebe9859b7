"""Printed reports, whose columns are lined up with spaces and whose cells hold spaces too."""

import re

from pyactuar.io import _numbers

_GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
_LINES = 1000  # that show where the columns lie


def with_tabs(text: str) -> str | None:
    """Return a text with tabs between its columns. None if single spaces set them apart well."""
    lines = [line for line in text.split("\n", _LINES)[:_LINES] if line.strip()]
    spaced = [line for line in lines if _GAP.search(line)]
    if 2 * len(spaced) <= len(lines) or '"' in text or "\t" in text:
        return None
    widths = [len(_GAP.findall(line)) + 1 for line in spaced]
    table = spaced[widths.index(max(widths)) :]
    if _numbers.has_number(table[0].split()) or all(len(x.split()) <= max(widths) for x in table):
        return None
    ink = {at for line in table for at, character in enumerate(line) if character != " "}
    outline = "".join(" x"[at in ink] for at in range(max(ink) + 1))
    cuts = [gap.start() + 1 for gap in _GAP.finditer(outline)]
    if len(cuts) + 1 != max(widths):
        return None
    ends = list(zip([0, *cuts], [*cuts, None], strict=True))

    def cut(line: str) -> str:
        if any(line[at - 1 : at + 1].strip() for at in cuts):  # a title, or a cell that overflows
            return _GAP.sub("\t", line.strip())
        return "\t".join(line[start:end].strip() for start, end in ends)

    return "\n".join(map(cut, text.split("\n")))
