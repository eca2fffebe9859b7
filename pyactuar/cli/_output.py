"""Writing results: CSV, JSON and pictures, all or nothing, and never over an input."""

import csv
import io
import json
import math
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np

from pyactuar.cli._messages import UserError
from pyactuar.io import Writer, real_path, save_all

TABLES = (".csv", ".json")
PICTURES = (".png", ".svg", ".pdf")

Columns = Mapping[str, Any]

_CHUNK = 2**16  # rows turned into text at a time
_FORMULA_STARTS = tuple("=+-@\t\r\n\uff1d\uff0b\uff0d\uff20")


def check_targets(targets: Iterable[tuple[str, str, Sequence[str]]], source: str | None) -> None:
    """Refuse a bad (flag, path, allowed suffixes) before any work is done."""
    seen: dict[Path, str] = {}
    for flag, name, suffixes in targets:
        path = real_path(name)
        if source is not None and _is_input(path, source):
            raise UserError(f"{flag} {name} would overwrite the input: choose another name.")
        if suffix(name) not in suffixes:
            raise UserError(
                f"{flag} {name} has no known format: end it in {' or '.join(suffixes)}."
            )
        if path in seen:
            raise UserError(f"{flag} {name} is also the file of {seen[path]}: choose another name.")
        if not path.parent.is_dir():
            raise UserError(f"{flag} {name}: there is no folder {path.parent}: create it first.")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise UserError(f"{flag} {name} is not a writable file: choose another name.")
        seen[path] = flag


def suffix(name: str) -> str:
    """Return the ending that decides a file's format."""
    return Path(name).suffix.lower()


def _is_input(path: Path, source: str) -> bool:
    try:
        status = os.fstat(sys.stdin.fileno()) if source == "-" else real_path(source).stat()
        return os.path.samestat(status, path.stat())
    except (OSError, ValueError):
        return False


def write_all(files: Mapping[str, Writer]) -> None:
    """Write each file beside its place, and move them in only once all are complete."""
    try:
        save_all(files)
    except OSError as error:
        raise UserError(f"Cannot write {error.filename}: {error.strerror}.") from None


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = text.startswith(_FORMULA_STARTS) or text.lstrip().startswith(_FORMULA_STARTS)
    text = "'" + text if risky else text
    # A spreadsheet set to semicolons starts a new cell at each one, whatever the quoting.
    for start in "=+-@":
        for gap in ";\t\n\r":
            text = text.replace(gap + start, f"{gap}'{start}")
    return text


def csv_writer(columns: Columns) -> Writer:
    """Return the writer of a table. Numbers keep every digit, and NaN is an empty cell."""

    def write(file: IO[bytes]) -> None:
        texts = [*columns, *(cell for c in columns.values() if isinstance(c, list) for cell in c)]
        # Excel reads UTF-8 only after a byte-order mark, which plain ASCII does not need.
        encoding = "utf-8" if all(str(text).isascii() for text in texts) else "utf-8-sig"
        stream = io.TextIOWrapper(file, encoding, newline="")  # type: ignore[type-var]
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(inert, columns))
        writer.writerows(_rows(columns))
        stream.detach()

    return write


def _rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(next(iter(columns.values()))), _CHUNK):
        parts = (column[start : start + _CHUNK] for column in columns.values())
        yield from zip(*map(_cells, parts), strict=True)


def _cells(part: Any) -> list[Any]:
    if isinstance(part, np.ndarray):
        return np.where(np.isnan(part), None, part).tolist()  # type: ignore[call-overload]
    return [inert(cell) for cell in part]


def to_json(value: Any, indent: int | None = None) -> str:
    """Return strict JSON, in which infinity is "Infinity" and NaN is null."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False)


def json_writer(value: Any) -> Writer:
    """Return the writer of a JSON document."""

    def write(file: IO[bytes]) -> None:
        file.write(to_json(value).encode() + b"\n")

    return write


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist() if np.isfinite(value).all() else _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    return value
