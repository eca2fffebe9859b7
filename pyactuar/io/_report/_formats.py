"""The formats of a report, by the ending of its file's name."""

import contextlib
import os
from functools import partial
from pathlib import Path

from pyactuar.io._report._document import Document, Form
from pyactuar.io._report._page import write_page
from pyactuar.io._report._workbook import write_workbook
from pyactuar.io._saving import Writer, real_path

_FORMS: dict[str, Form] = {".html": "page", ".xlsx": "workbook"}
REPORT_ENDINGS = tuple(_FORMS)


def form_of(name: str) -> Form:
    """Return the format of a file whose name has one of the endings."""
    return _FORMS[Path(name).suffix.lower()]


def report_writer(document: Document, name: str) -> Writer:
    """Return what writes a document to a file with this name."""
    return partial(write_page if form_of(name) == "page" else write_workbook, document)


def check_report_name(argument: str, name: str, source: str | Path | None) -> None:
    """Refuse a file that cannot be written, or that is the report's own ``source``."""
    target, given = real_path(name), f"{argument}{name!r}"
    with contextlib.suppress(OSError):
        if source is not None and target.samefile(source):
            raise ValueError(f"{given} would overwrite the input: choose another name.")
    if Path(name).suffix.lower() not in _FORMS:
        raise ValueError(f"{given} has no known format: end it in .html or .xlsx.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"{given}: there is no folder {target.parent}: create it first.")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(f"{given} is not a writable file: choose another name.")
