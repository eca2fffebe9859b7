"""Risk factors: the mixing distributions of Poisson intensities, for counts and for portfolios."""

from pyactuar.factors import _scipy  # noqa: F401 (it supplies a hook)
from pyactuar.factors._base import Factor, Scaled
from pyactuar.factors._gamma import Gamma, GammaConvolution
from pyactuar.factors._heavy import Lognormal, Pareto
from pyactuar.factors._named import (
    GeneralizedInverseGaussian,
    InverseGamma,
    InverseGaussian,
    Levy,
    ReciprocalInverseGaussian,
)
from pyactuar.factors._stable import TemperedStable
from pyactuar.factors._thorin import Thorin

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.factors import mixing as mixing
from pyactuar.factors._base import as_factor as as_factor

__all__ = [
    "Factor",
    "Gamma",
    "GammaConvolution",
    "GeneralizedInverseGaussian",
    "InverseGamma",
    "InverseGaussian",
    "Levy",
    "Lognormal",
    "Pareto",
    "ReciprocalInverseGaussian",
    "Scaled",
    "TemperedStable",
    "Thorin",
]
