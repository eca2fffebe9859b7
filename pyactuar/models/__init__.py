"""Models of an aggregate loss: random sums, reinsurance, portfolios and fitting."""

from pyactuar.models._compound import compound
from pyactuar.models._reinsurance import ExcessOfLoss

__all__ = ["ExcessOfLoss", "compound"]
