"""The command's own errors and notes, and small pieces of their wording."""

import warnings
from collections.abc import Iterable


class UserError(Exception):
    """A fault in the arguments or in a file. Its text is complete, and is shown as it is."""


class Note(UserWarning):
    """Something that was skipped or assumed."""


def note(message: str) -> None:
    """Tell the user what was skipped or assumed."""
    warnings.warn(message, Note, stacklevel=2)


def quoted(text: object) -> str:
    """Return a cell or a name in quotes, cut short and with control characters spelled out."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(items: Iterable[object], most: int = 12) -> str:
    """Join the first few items with commas, and count the rest."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
