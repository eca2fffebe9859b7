"""Reading an R script or an R Markdown document, as people save them."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path

from r_compat._session import ScriptError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DOCUMENTS = (".rmd", ".rmarkdown", ".qmd")
_FENCE = re.compile(r"(?P<margin>[\s>]*)(?P<ticks>`{3,})\s*(?P<header>[^`]*(?:\{.*\})?)\s*")
_R_HEADER = re.compile(r"\{\s*r(?P<options>[\s,].*)?\}\s*", re.IGNORECASE)


@dataclass
class Script:
    """R code, on the lines that it has in its file."""

    path: Path
    code: str
    is_document: bool = False
    lines_that_may_fail: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    prose: dict[int, str] = field(default_factory=dict)  # a document's other lines, by number


def read(path: Path, encoding: str | None = None) -> Script:
    """Return the code of a script, or of the chunks that knitting a document would run."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ScriptError(f"cannot read {path}: {error.strerror}.") from error
    text, notes = _decode(data, encoding, path)
    lines = re.split(r"\r*\n|\r", text.rstrip("\x1a\x00").replace("\ufeff", ""))
    if any("\x00" in line for line in lines):
        raise ScriptError(f"{path} is not text: give an .R or .Rmd file, or name its --encoding.")
    if path.suffix.lower() not in _DOCUMENTS:
        return Script(path, "\n".join(lines) + "\n", notes=notes)
    code, lenient, run = _chunks(lines)
    prose = {number + 1: line for number, line in enumerate(lines) if number not in run}
    return Script(path, "\n".join(code) + "\n", True, lenient, notes, prose)


def _decode(data: bytes, encoding: str | None, path: Path) -> tuple[str, list[str]]:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data.rstrip(b"\0")) < 4 * data.rstrip(b"\0").count(0):
        # Code is mostly ASCII, so UTF-16 without a mark has a zero in every other byte.
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), []
    except LookupError as error:
        raise ScriptError(f"--encoding {encoding} is unknown: give one such as cp1250.") from error
    except UnicodeDecodeError as error:
        if encoding:
            raise ScriptError(
                f"{path} is not valid {encoding} at byte {error.start}: name its --encoding."
            ) from error
    note = "The script is not UTF-8, and was read as Windows-1252 (Latin-1): see --encoding."
    # Windows-1252 is Latin-1 with signs such as the euro in place of most control characters.
    signs = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}
    return data.decode("latin-1").translate(signs), [note]


def _chunks(lines: list[str]) -> tuple[list[str], list[int], set[int]]:
    """Blank all but the R chunks that run. Also return the lines with error=TRUE, and those run."""
    run: set[int] = set()
    code = [""] * len(lines)
    lenient: list[int] = []
    opening, start = None, 0
    for number, line in enumerate([*lines, "`" * 80]):
        fence = _FENCE.fullmatch(line)
        if fence and opening is None:
            opening, start = fence, number + 1
        elif fence and opening and not fence["header"] and fence["ticks"] >= opening["ticks"]:
            if header := _R_HEADER.fullmatch(opening["header"]):
                body = [text.removeprefix(opening["margin"]) for text in lines[start:number]]
                if ">" in opening["margin"]:
                    body = ["" if not text.strip("> ") else text for text in body]
                piped = (text.strip()[2:] for text in body if text.strip().startswith("#|"))
                options = ",".join([header["options"] or "", *piped])
                if not re.search(r"(?<![\w.])eval\s*[=:]\s*(FALSE|F|false|no)\b", options):
                    code[start:number] = body
                    run.update(range(start - 1, number + 1))
                if re.search(r"(?<![\w.])error\s*[=:]\s*(TRUE|T|true|yes)\b", options):
                    lenient += range(start + 1, number + 1)
            opening = None
    return code, lenient, run
