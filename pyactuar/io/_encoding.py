"""From the bytes of a text file to UTF-8 with plain line ends."""

import codecs
import re

import numpy as np

from pyactuar.io._messages import ReadError, ReadNote, option

_BOMS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = bytes([*range(9), 31])


def as_utf8(data: bytes, name: str, encoding: str | None, notes: list[ReadNote]) -> bytes:
    """Return a text in UTF-8. A byte-order mark overrules ``encoding``."""
    encoding = next((codec for bom, codec in _BOMS if data.startswith(bom)), encoding)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 4:
        big = data[:2000:2].count(0) > data[1:2000:2].count(0)
        encoding = "utf-16-be" if big else "utf-16-le"
    if encoding or not data.isascii():
        data = _recode(data, name, encoding, notes).replace(codecs.BOM_UTF8, b"")
    data = data.rstrip(b"\x00\x1a")
    has_low = data and np.frombuffer(data, np.uint8).min() < 9
    if found := [
        at for code in (_CONTROLS if has_low else b"\x1f") if (at := data.find(code)) >= 0
    ]:
        line = 1 + data.count(b"\n", 0, min(found))
        raise ReadError(
            f"{name}, line {line} has the control character {chr(data[min(found)])!r}, so the file "
            "is not plain text: save it as CSV or .xlsx."
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n") if b"\r\r\n" in data[:100_000] else data
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"`" in data:
        data = re.sub(rb"(?m)^```\w*$", b"", data)  # the fence around a table copied from Markdown
    return data


def _recode(data: bytes, name: str, encoding: str | None, notes: list[ReadNote]) -> bytes:
    try:
        text = data.decode(encoding or "utf-8")
        return data if encoding in (None, "utf-8") else text.encode()
    except LookupError:
        raise ReadError(
            f"{option('encoding', encoding)} is unknown: give a name such as cp1252, cp1250 or "
            "shift_jis."
        ) from None
    except ValueError:
        if encoding:
            raise ReadError(
                f"{name} is not valid {encoding} text: give its {option('encoding')}, or save it "
                "as UTF-8."
            ) from None
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged:
        notes.append(ReadNote(f"{name} is read as UTF-8, though {damaged:,} of its bytes are not."))
        return text.encode()
    cure = f"If names look wrong, give {option('encoding')}"
    notes.append(ReadNote(f"{name} is not UTF-8, and is read as cp1252. {cure}."))
    return data.decode("cp1252", errors="replace").encode()
