"""Claim number distributions. Each knows its own stable way to compound."""

from pyactuar.counts import _scipy, _truncated  # noqa: F401 (they supply hooks)
from pyactuar.counts._base import Count
from pyactuar.counts._classic import Binomial, Fixed, Geometric, NegativeBinomial, Poisson
from pyactuar.counts._composite import Nested, Sum
from pyactuar.counts._extended import ExtLog, ExtNegBin, Logarithmic
from pyactuar.counts._finite import LaplaceHaag, NegativeHypergeometric, PoissonBeta
from pyactuar.counts._linked import Combination, Linked
from pyactuar.counts._mixed import MixedPoisson, PoissonInverseGaussian
from pyactuar.counts._mixture import Mixture
from pyactuar.counts._panjer import fackler, panjer
from pyactuar.counts._table import Table

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.counts import compounding as compounding
from pyactuar.counts._arrays import ARRAY_FORMULAS as ARRAY_FORMULAS
from pyactuar.counts._base import as_count as as_count
from pyactuar.counts._base import integers as integers
from pyactuar.counts._bessel import log_poisson_inverse_gaussian as log_poisson_inverse_gaussian
from pyactuar.counts._classic import draw_binomial as draw_binomial
from pyactuar.counts._classic import draw_poisson as draw_poisson
from pyactuar.counts._composite import factorial_moments as factorial_moments
from pyactuar.counts._extended import Extended as Extended
from pyactuar.counts._extended import extended_parameters as extended_parameters
from pyactuar.counts._inversion import quantile as quantile
from pyactuar.counts._mixture import Modified as Modified
from pyactuar.counts._truncated import Truncated as Truncated

__all__ = [
    "Binomial",
    "Combination",
    "Count",
    "ExtLog",
    "ExtNegBin",
    "Fixed",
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
