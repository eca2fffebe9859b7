"""Risk factors: the mixing distributions of Poisson intensities, for counts and for portfolios."""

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
