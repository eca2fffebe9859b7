"""Claim size distributions: parametric families, mixtures, splices and observed claims."""

from pyactuar.severities._base import Severity
from pyactuar.severities._beta import Beta, GeneralizedBeta, Uniform
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._gamma import (
    ChiSquared,
    Exponential,
    Gamma,
    InverseExponential,
    InverseGamma,
    InverseTransformedGamma,
    InverseWeibull,
    TransformedGamma,
    Weibull,
)
from pyactuar.severities._logarithms import Gumbel, Loggamma
from pyactuar.severities._mixture import Mixture, Splice
from pyactuar.severities._noncentral import NoncentralBeta, NoncentralChiSquared
from pyactuar.severities._normal import InverseGaussian, Lognormal, Normal
from pyactuar.severities._pareto import (
    Burr,
    FellerPareto,
    GeneralizedPareto,
    InverseBurr,
    InverseParalogistic,
    InversePareto,
    Loglogistic,
    Paralogistic,
    Pareto,
    Pareto1,
    Pareto2,
    Pareto3,
    Pareto4,
    TransformedBeta,
)
from pyactuar.severities._phase import PhaseType

__all__ = [
    "Beta",
    "Burr",
    "ChiSquared",
    "Empirical",
    "Exponential",
    "FellerPareto",
    "Gamma",
    "GeneralizedBeta",
    "GeneralizedPareto",
    "Gumbel",
    "InverseBurr",
    "InverseExponential",
    "InverseGamma",
    "InverseGaussian",
    "InverseParalogistic",
    "InversePareto",
    "InverseTransformedGamma",
    "InverseWeibull",
    "Loggamma",
    "Loglogistic",
    "Lognormal",
    "Mixture",
    "NoncentralBeta",
    "NoncentralChiSquared",
    "Normal",
    "Paralogistic",
    "Pareto",
    "Pareto1",
    "Pareto2",
    "Pareto3",
    "Pareto4",
    "PhaseType",
    "Severity",
    "Splice",
    "TransformedBeta",
    "TransformedGamma",
    "Uniform",
    "Weibull",
]
