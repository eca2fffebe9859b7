"""Claim size distributions: parametric families, mixtures, splices and observed claims."""

from pyactuar.severities import _coverage, _linear, _piece, _scipy  # noqa: F401 (they supply hooks)
from pyactuar.severities._base import Severity
from pyactuar.severities._beta import Beta, GeneralizedBeta, Uniform
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._extreme import GPD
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
from pyactuar.severities._mbbefd import MBBEFD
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

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.severities import cells as cells
from pyactuar.severities._base import as_severity as as_severity
from pyactuar.severities._base import is_distribution as is_distribution
from pyactuar.severities._discrete import shares as shares
from pyactuar.severities._discretize import METHODS as METHODS
from pyactuar.severities._discretize import evaluate as evaluate
from pyactuar.severities._discretize import function_masses as function_masses
from pyactuar.severities._discretize import object_masses as object_masses
from pyactuar.severities._discretize import to_lattice as to_lattice
from pyactuar.severities._equilibrium import Equilibrium as Equilibrium
from pyactuar.severities._family import ONE as ONE
from pyactuar.severities._family import conflict as conflict
from pyactuar.severities._family import positive as positive
from pyactuar.severities._functions import BY_PREFIX as BY_PREFIX
from pyactuar.severities._terms import Terms as Terms

__all__ = [
    "GPD",
    "MBBEFD",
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
