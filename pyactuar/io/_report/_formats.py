"""The formats of a report, by the ending of its file's name."""

from functools import partial
from pathlib import Path

from pyactuar.io._report._document import Document, Form
from pyactuar.io._report._page import write_page
from pyactuar.io._report._workbook import write_workbook
from pyactuar.io._saving import Writer

_FORMS: dict[str, Form] = {".html": "page", ".xlsx": "workbook"}
REPORT_ENDINGS = tuple(_FORMS)


def form_of(name: str) -> Form:
    """Return the format of a file whose name has one of the endings."""
    return _FORMS[Path(name).suffix.lower()]


def report_writer(document: Document, name: str) -> Writer:
    """Return what writes a document to a file with this name."""
    return partial(write_page if form_of(name) == "page" else write_workbook, document)
