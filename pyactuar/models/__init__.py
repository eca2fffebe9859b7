"""Models of an aggregate loss: random sums, reinsurance, portfolios and fitting."""

from pyactuar.fitting import Fit, compare_counts, compare_severities, fit_count, fit_severity
from pyactuar.models._compound import compound
from pyactuar.models._density import compound_density
from pyactuar.models._moments import compound_moments
from pyactuar.models._reinsurance import ExcessOfLoss
from pyactuar.models.portfolio import (
    ByScenario,
    Components,
    CreditRiskPlus,
    Payments,
    Portfolio,
    compound_paired,
)

__all__ = [
    "ByScenario",
    "Components",
    "CreditRiskPlus",
    "ExcessOfLoss",
    "Fit",
    "Payments",
    "Portfolio",
    "compare_counts",
    "compare_severities",
    "compound",
    "compound_density",
    "compound_moments",
    "compound_paired",
    "fit_count",
    "fit_severity",
]
