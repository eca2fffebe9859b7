"""The command's own error, and small pieces of the wording of its messages."""

from pyactuar.io import few_of as listed
from pyactuar.io import quoted

__all__ = ["UserError", "listed", "quoted"]


class UserError(Exception):
    """A fault in the arguments or in a file. Its text is complete, and is shown as it is."""
