"""Portfolios of dependent lines of business, and CreditRisk+."""

from pyactuar.models.portfolio._creditrisk import CreditRiskPlus
from pyactuar.models.portfolio._joint import JointDistribution
from pyactuar.models.portfolio._paired import compound_paired
from pyactuar.models.portfolio._portfolio import ConditionalPortfolio, Portfolio
from pyactuar.models.portfolio._severities import ByScenario, Components, Payments

# isort: split
# For the other models. This name is not public.
from pyactuar.models.portfolio._horizon import measure_of as measure_of

__all__ = [
    "ByScenario",
    "Components",
    "ConditionalPortfolio",
    "CreditRiskPlus",
    "JointDistribution",
    "Payments",
    "Portfolio",
    "compound_paired",
]
