"""Claim number distributions. Each knows its own stable way to compound."""

from pyactuar.counts._base import Count
from pyactuar.counts._classic import Binomial, Geometric, NegativeBinomial, Poisson
from pyactuar.counts._composite import Nested, Sum
from pyactuar.counts._extended import ExtLog, ExtNegBin, Logarithmic
from pyactuar.counts._finite import LaplaceHaag, NegativeHypergeometric, PoissonBeta
from pyactuar.counts._linked import Combination, Linked
from pyactuar.counts._mixed import MixedPoisson, PoissonInverseGaussian
from pyactuar.counts._mixture import Mixture
from pyactuar.counts._panjer import fackler, panjer
from pyactuar.counts._table import Table

__all__ = [
    "Binomial",
    "Combination",
    "Count",
    "ExtLog",
    "ExtNegBin",
    "Geometric",
    "LaplaceHaag",
    "Linked",
    "Logarithmic",
    "MixedPoisson",
    "Mixture",
    "NegativeBinomial",
    "NegativeHypergeometric",
    "Nested",
    "Poisson",
    "PoissonBeta",
    "PoissonInverseGaussian",
    "Sum",
    "Table",
    "fackler",
    "panjer",
]
