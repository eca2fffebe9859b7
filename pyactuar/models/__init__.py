"""Models of an aggregate loss: random sums, reinsurance, portfolios and fitting."""

from pyactuar.fitting import (
    Bootstrap,
    Fit,
    GoodnessOfFit,
    compare_counts,
    compare_severities,
    fit_count,
    fit_severity,
)
from pyactuar.models._compound import compound
from pyactuar.models._density import compound_density
from pyactuar.models._individual import IndividualDistribution, individual_model
from pyactuar.models._moments import compound_moments
from pyactuar.models._panjer_table import panjer_table
from pyactuar.models._profile import LimitProfile
from pyactuar.models._uncertainty import compound_interval
from pyactuar.models.lines import Lines
from pyactuar.models.portfolio import (
    ByScenario,
    Components,
    CreditRiskPlus,
    Payments,
    Portfolio,
    compound_paired,
)
from pyactuar.models.reinsurance import ExcessOfLoss, Layer, Programme
from pyactuar.models.simulation import SimulatedPortfolio

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.models._claim import claim_model as claim_model
from pyactuar.models._lattice_model import DEFAULT_TOL as DEFAULT_TOL
from pyactuar.models._lattice_model import CompoundModel as CompoundModel
from pyactuar.models._lattice_model import conclude as conclude
from pyactuar.models._lattice_model import run as run
from pyactuar.models.simulation import MOST_CLAIMS as MOST_CLAIMS
from pyactuar.models.simulation import Sampler as Sampler
from pyactuar.models.simulation import check_claims as check_claims
from pyactuar.models.simulation import claim_counts as claim_counts
from pyactuar.models.simulation import is_sampler as is_sampler
from pyactuar.models.simulation import simulate as simulate
from pyactuar.models.simulation import sum_claims as sum_claims

__all__ = [
    "Bootstrap",
    "ByScenario",
    "Components",
    "CreditRiskPlus",
    "ExcessOfLoss",
    "Fit",
    "GoodnessOfFit",
    "IndividualDistribution",
    "Layer",
    "LimitProfile",
    "Lines",
    "Payments",
    "Portfolio",
    "Programme",
    "SimulatedPortfolio",
    "compare_counts",
    "compare_severities",
    "compound",
    "compound_density",
    "compound_interval",
    "compound_moments",
    "compound_paired",
    "fit_count",
    "fit_severity",
    "individual_model",
    "panjer_table",
]
