"""The readers' errors and notes. Each has two wordings: with keywords, and with flags."""

import re
import shlex
from collections.abc import Iterable

from pyactuar._core import PyactuarWarning, warn

# A message holds both spellings of an option between these marks. `quoted` escapes them in a cell.
_BOTH = re.compile("\x02([^\x02]*?)\x1f([^\x02]*?)\x03")


class _Worded(Exception):
    def __init__(self, message: str) -> None:
        super().__init__(_BOTH.sub(r"\1", message))
        self.in_flags = _BOTH.sub(r"\2", message)


class ReadError(_Worded, ValueError):
    """A file cannot be read, or has two plausible readings. The message names the cure.

    Attributes
    ----------
    in_flags : str
        The same message, with the command's flags in place of keywords.
    """


class ReadNote(_Worded, PyactuarWarning):
    """Something in a file was skipped, converted or assumed.

    Attributes
    ----------
    in_flags : str
        The same message, with the command's flags in place of keywords.
    skipped : dict or None
        For rows that were skipped: the ``table``, the ``reason``, their ``number``, and all the
        ``rows`` as text.
    """

    skipped: dict[str, object] | None = None


class ReadWarning(ReadNote):
    """A file was read as it stands, but there is a sign that this is not what was meant."""


def as_warning(error: ReadError, start: str) -> ReadWarning:
    """Return a warning that gives an error as its reason."""
    warning = ReadWarning(f"{start} {error}")
    warning.in_flags = f"{start} {error.in_flags}"
    return warning


def tell(notes: Iterable[ReadNote]) -> None:
    """Give the notes of a reading that has succeeded."""
    for note in notes:
        warn(note, type(note))  # type: ignore[arg-type]


def either(python: str, command: str) -> str:
    """Return a piece of a message that reads differently in Python and in the command."""
    return f"\x02{python}\x1f{command}\x03"


def option(keyword: str, value: object = None) -> str:
    """Return an option for a message: its name, a switch (``True``), or a name and a value."""
    flag = "--" + keyword.replace("_", "-")
    if value is None or value is True:
        return either(f"{keyword}={value or ''}", flag)
    word = ":".join(map(str, value)) if isinstance(value, tuple) else str(value)
    return either(f"{keyword}={value!r}", f"{flag} {_typed(word)}")


def pair(keyword: str, key: str, value: object = "NAME") -> str:
    """Return an option that is a dict in Python, and KEY=VALUE in the command."""
    word = f"{key}={'none' if value is None else value}"
    return either(f"{keyword}={ {key: value}!r}", f"--{keyword} {_typed(word)}")


def _typed(word: str) -> str:
    return shlex.quote(word) if word.isprintable() else repr(word)


def quoted(text: object) -> str:
    """Return a cell or a name in quotes, cut short and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def few_of(items: Iterable[object], most: int = 12) -> str:
    """Join the first few items with commas, and count the rest."""
    words = list(items)
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(map(str, words[:most])) + rest


def plural(number: int, noun: str) -> str:
    """Return "1 row" or "2 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def needs(name: str, kind: str, package: str, extra: str = "") -> ReadError:
    """Return the error for a format whose library is not installed."""
    hint = f" (it is the extra pyactuar[{extra}])" if extra else ""
    return ReadError(
        f"{name} is {kind}, which needs the package {package}: run pip install {package}{hint}, "
        "or save the table as CSV."
    )
