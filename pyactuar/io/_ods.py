"""What python-calamine does not tell about an .ods file: extents, percentages and currencies."""

import io
import re
from xml.etree import ElementTree

from pyactuar.io import _limits

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Content:
    """The XML of an .ods file. It is refused if its repeated cells stand for too large a table."""

    def __init__(self, xml: bytes, name: str) -> None:
        self._xml = xml
        self._formats: dict[tuple[str, int], dict[str, list[int]]] | None = None
        repeats = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')
        for table in xml.split(b"<table:table ")[1:]:
            line = height = width = filled = 0
            for row in table.split(b"<table:table-row")[1:]:
                tag, _, cells = row.partition(b">")
                line += int(found[1]) if (found := repeats.search(tag)) else 1
                if (last := cells.rfind(b"office:value-type")) >= 0:
                    cells = cells[: cells.find(b">", last)]
                    count = cells.count(b"<table:table-cell")
                    filled += count
                    height = line
                    width = max(width, count + sum(int(n) - 1 for n in repeats.findall(cells)))
            _limits.check_shape(name, height, width)
            if _limits.is_sparse(height * width, filled):
                raise _limits.too_sparse(name)

    def formats(self, title: str, column: int) -> dict[str, list[int]]:
        """Return the lines of a column that hold a percentage or each currency, by Excel's code."""
        if self._formats is None:
            self._formats = {}
            if re.search(rb'value-type="(percentage|currency)"', self._xml):
                self._collect(self._formats)
        return self._formats.get((title, column), {})

    def _collect(self, formats: dict[tuple[str, int], dict[str, list[int]]]) -> None:
        title, line = "", 1
        for event, element in ElementTree.iterparse(io.BytesIO(self._xml), ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                title, line = element.get(f"{_TABLE}name", ""), 1
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                height, left = int(element.get(f"{_TABLE}number-rows-repeated", 1)), 0
                for cell in element:
                    width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    sign = cell.get(f"{_OFFICE}currency")
                    if sign or cell.get(f"{_OFFICE}value-type") == "percentage":
                        for column in range(left, left + width):
                            codes = formats.setdefault((title, column), {})
                            lines = codes.setdefault(f"[${sign}]" if sign else "0%", [])
                            lines += range(line, line + height)
                    left += width
                line += height
                element.clear()
