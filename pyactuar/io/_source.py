"""Opening a file of any format. The format is known by the content, whatever the name."""

from __future__ import annotations

import importlib
import io
import os
import re
import sys
import zipfile
from pathlib import Path
from typing import IO, Any

from pyactuar.io import _encoding, _frames, _limits, _text, _workbook
from pyactuar.io._messages import ReadError, ReadNote, option
from pyactuar.io._settings import Settings
from pyactuar.io._sheet import Tab

_PACKED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_CHUNK = 2**22


def tabs(source: Any, settings: Settings, notes: list[ReadNote]) -> tuple[str, list[Tab]]:
    """Return a name for messages, and the sheets of a path, an open file or a data frame."""
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        name = "The data frame"
        sheet = _frames.frame_sheet(source, name)
    else:
        name, data, is_text = _contents(source)
        for start, module in _PACKED.items():
            if data.startswith(start):
                data = _unpacked(data, name, module)
        if data.startswith(_workbook.ZIP):
            data = _unzipped(data, name)
        if data.startswith((_workbook.ZIP, _workbook.OLE)):
            return name, _workbook.workbook_tabs(data, name)
        if data.startswith(_frames.RDATA + _frames.RDS):
            return name, _frames.r_objects(data, name)
        if data.startswith(_frames.PARQUET) and b"\0" in data:
            sheet = _frames.parquet(data, name)
        else:
            data = _encoding.as_utf8(data, name, None if is_text else settings.encoding, notes)
            sheet = _text.text_sheet(data, name, settings.delimiter, settings.decimal)
    if settings.sheet is not None:
        raise ReadError(f"{name} is one table, and has no sheets: leave out {option('sheet')}.")
    return name, [Tab("", lambda: sheet)]


def _contents(source: Any) -> tuple[str, bytes, bool]:
    """Return a source's name and bytes, and whether it was decoded already."""
    name = "The file"
    try:
        if isinstance(source, str) and source == "-":
            name, source = "standard input", sys.stdin.buffer
        if isinstance(source, (str, os.PathLike)):
            name = os.fspath(source)
            with Path(os.path.expanduser(name)).open("rb") as file:
                return name, _file_bytes(file, name), False
        if not hasattr(source, "read"):
            raise TypeError(
                f"source is a {type(source).__name__}: give a path, an open file or a DataFrame."
            )
        if isinstance(source.read(0), str):
            text = source.read(_limits.BYTES + 1)
            _limits.check_size(name, len(text))
            return name, text.encode(errors="replace"), True
        return name, _pieces(source, name), False
    except OSError as error:
        raise ReadError(f"Cannot read {name}: {error.strerror or error}.") from None


def _file_bytes(file: IO[bytes], name: str) -> bytes:
    size = os.fstat(file.fileno()).st_size
    _limits.check_size(name, size)
    if not size:  # a pipe
        return _pieces(file, name)
    if size > 2**27:  # see that a large text is within the limits, before it is held in memory
        if b"\0" not in (piece := file.read(_CHUNK)):
            lines = 0
            while piece:
                lines += piece.count(b"\n")
                _limits.check_shape(name, lines, 1)
                if len(piece) == _CHUNK and b"\n" not in piece and b"\r" not in piece:
                    _text.check_lines(piece.decode(errors="ignore").encode(), name, None)
                piece = file.read(_CHUNK)
        file.seek(0)
    return file.read()


def _pieces(file: IO[bytes], name: str) -> bytes:
    held = io.BytesIO()
    while piece := file.read(_CHUNK):
        held.write(piece)
        _limits.check_size(name, held.tell())
    return held.getvalue()


def _unzipped(data: bytes, name: str) -> bytes:
    """Return the only file in a zip archive. A workbook, which has several, stays as it is."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        parts = [p for p in archive.infolist() if not re.search(r"^__MACOSX/|/$", p.filename)]
        if len(parts) != 1 or parts[0].filename.endswith(".xml"):
            return data
        _limits.check_unpacked(name, len(data), parts[0].file_size)
        with archive.open(parts[0]) as stream:
            return _pieces(stream, name)
    except (ReadError, MemoryError):
        raise
    except Exception:  # the reader of workbooks says that it is damaged
        return data


def _unpacked(data: bytes, name: str, module: str) -> bytes:
    """Unpack a file, as R packs its own. A first pass measures it, and keeps nothing."""
    unpack = importlib.import_module(module).open
    try:
        size = 0
        with unpack(io.BytesIO(data)) as stream:
            while piece := stream.read(_CHUNK):
                size += len(piece)
                _limits.check_unpacked(name, len(data), size)
        with unpack(io.BytesIO(data)) as stream:
            return stream.read()
    except (ReadError, MemoryError):
        raise
    except Exception:  # each of the three modules has its own errors
        raise ReadError(f"{name} is packed, and damaged: save it again.") from None
