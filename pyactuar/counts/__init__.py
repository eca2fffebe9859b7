"""Claim number distributions. Each knows its own stable way to compound."""

from pyactuar.counts._base import Count
from pyactuar.counts._classic import Binomial, Geometric, NegativeBinomial, Poisson
from pyactuar.counts._composite import Nested, Sum
from pyactuar.counts._extended import ExtLog, ExtNegBin, Logarithmic
from pyactuar.counts._mixture import Mixture
from pyactuar.counts._table import Table

__all__ = [
    "Binomial",
    "Count",
    "ExtLog",
    "ExtNegBin",
    "Geometric",
    "Logarithmic",
    "Mixture",
    "NegativeBinomial",
    "Nested",
    "Poisson",
    "Sum",
    "Table",
]
