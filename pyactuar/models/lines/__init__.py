"""A book of named lines, independent or tied by a copula."""

from pyactuar.models.lines._lines import Lines

__all__ = ["Lines"]
