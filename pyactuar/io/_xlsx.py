"""What python-calamine does not tell about an .xlsx file: extents, number formats and errors."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree

from pyactuar.io import _limits

_CHUNK = 2**22
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_TELLING = r'[%$"\\¢-¥₠-₿]|[0#],(?![0#?])'
_CELL = rb"<(?:\w+:)?c "


class Archive:
    """The XML inside a workbook. A sheet is searched a piece at a time, and never parsed."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._zip = archive

    def _elements(self, path: str, tag: str) -> list[ElementTree.Element]:
        if path not in self._zip.namelist():
            return []
        return ElementTree.fromstring(self._zip.read(path)).findall(f".//{{*}}{tag}")

    @cached_property
    def _paths(self) -> dict[str, str]:
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {e.get("Id"): posixpath.join("/xl", e.get("Target", "")) for e in links}
        return {
            sheet.get("name", ""): posixpath.normpath(targets[link]).lstrip("/")
            for sheet in self._elements("xl/workbook.xml", "sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }

    @cached_property
    def _formats(self) -> dict[bytes, str]:
        """The number format of each style that shows a percent sign, a currency or thousands."""
        custom = self._elements("xl/styles.xml", "numFmts/{*}numFmt")
        codes = _BUILT_IN | {e.get("numFmtId", ""): e.get("formatCode", "") for e in custom}
        styles = self._elements("xl/styles.xml", "cellXfs/{*}xf")
        found = {b"%d" % i: codes.get(e.get("numFmtId", ""), "") for i, e in enumerate(styles)}
        return {i: code for i, code in found.items() if re.search(_TELLING, code)}

    def _pieces(self, title: str) -> Iterator[bytes]:
        """Yield a sheet's XML, cut between tags."""
        rest = b""
        with self._zip.open(self._paths[title]) as stream:
            while piece := stream.read(_CHUNK):
                cut = max(piece.rfind(b"<"), 0)
                yield rest + piece[:cut]
                rest = piece[cut:]
        yield rest

    def survey(self, title: str, name: str) -> tuple[bool, bool]:
        """Tell whether a sheet's cells lie close together, and whether any holds an error."""
        height, width, filled, errors = 1, 8, 0, False
        for piece in self._pieces(title):
            filled += piece.count(b"</c>")
            errors = errors or b't="e"' in piece
            # Only a cell beyond those seen so far can match, so most pieces give nothing.
            beyond = rb"[A-Z]{3,}" if width > 702 else _beyond(width)
            for letters in set(re.findall(rb' r="(%b)\d+"[^>/]*>' % beyond, piece)):
                width = max(width, _position(letters) + 1)
            rows = re.findall(rb'row r="(\d+)"[^>/]*>', piece[-20_000:])
            height = max([height, *map(int, rows)])
            longer = rb' r="[A-Z]+(\d{%d,})"[^>/]*>' % (len(str(height)) + 1)
            height = max([height, *map(int, re.findall(longer, piece))])
            _limits.check_shape(name, height, width)
        return not _limits.is_sparse(height * width, filled), errors

    def merged(self, title: str) -> list[tuple[int, int, int]]:
        """Return the first line, last line and first column of each range of merged cells."""
        pattern = rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"'
        found = (match for piece in self._pieces(title) for match in re.findall(pattern, piece))
        return [(int(top), int(bottom), _position(letters)) for letters, top, bottom in found]

    def errors(self, title: str) -> list[tuple[int, int]]:
        """Return the line and column of each cell that shows an error, such as #N/A."""
        pattern = _CELL + rb'(?=[^>]*t="e")[^>]*?\br="([A-Z]+)(\d+)"'
        found = (match for piece in self._pieces(title) for match in re.findall(pattern, piece))
        return [(int(line), _position(letters)) for letters, line in found]

    def formats(self, title: str, column: int) -> dict[str, list[int]]:
        """Return the lines of a column that have each of those formats."""
        lines: dict[str, list[int]] = {}
        if self._formats:
            pattern = _CELL + rb'(?=[^>]*?\br="%b(\d+)")[^>]*?\bs="(\d+)"' % _letters(column)
            for piece in self._pieces(title):
                for line, style in re.findall(pattern, piece):
                    if style in self._formats:
                        lines.setdefault(self._formats[style], []).append(int(line))
        return lines


def _beyond(width: int) -> bytes:
    """Return a pattern for the letters of at least those columns that lie past a width."""
    if width < 26:
        return b"[%c-Z]|[A-Z]{2,}" % (65 + width)
    return b"[%c-Z][A-Z]|[A-Z]{3,}" % min(90, 64 + width // 26)


def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(letters[::-1][:5])) - 1


def _letters(column: int) -> bytes:
    return (_letters(column // 26 - 1) if column >= 26 else b"") + bytes([65 + column % 26])
