"""Models of an aggregate loss: random sums, reinsurance, portfolios and fitting."""

from pyactuar.models._compound import compound

__all__ = ["compound"]
