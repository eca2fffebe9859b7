"""A document as one HTML file, which has no script and loads nothing."""

import base64
import itertools
from collections.abc import Iterator
from html import escape
from importlib import resources
from typing import IO

from pyactuar._core import blocks
from pyactuar._core.blocks import Table
from pyactuar.io._report._document import HEIGHT, WIDTH, Document, Picture, Section

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_page(document: Document, file: IO[bytes]) -> None:
    """Write a document as a page."""
    file.write("\n".join(_lines(document)).encode())


def _lines(document: Document) -> Iterator[str]:
    style = resources.files("pyactuar.io._report").joinpath("page.css").read_text("utf-8")
    sections = [section for section in document.sections if section.only != "workbook"]
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{_text(document.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>"
    yield f"<header>\n<h1>{_text(document.title)}</h1>"
    yield from map(blocks.html, document.lead)
    yield "<nav>"
    for i, section in enumerate(sections, 1):
        yield f'<a href="#section-{i}">{_text(section.title)}</a>'
    yield "</nav>\n</header>\n<main>"
    for i, section in enumerate(sections, 1):
        yield f'<section id="section-{i}">\n<h2>{_text(section.title)}</h2>'
        yield from _blocks(section)
        yield "</section>"
    yield "</main>\n</body>\n</html>\n"


def _blocks(section: Section) -> Iterator[str]:
    for kind, group in itertools.groupby(section.blocks, type):
        yield from ['<div class="pictures">'] * (kind is Picture)
        for block in group:
            if isinstance(block, Picture):
                yield (
                    f'<img alt="{_text(block.description)}" width="{WIDTH}" height="{HEIGHT}" '
                    f'src="data:image/png;base64,{base64.b64encode(block.png).decode()}">'
                )
            elif isinstance(block, Table):
                yield f'<div class="scrolls">{blocks.html(block)}</div>'
            else:
                yield blocks.html(block)
        yield from ["</div>"] * (kind is Picture)


def _text(text: str) -> str:
    return escape(blocks.visible(text))
