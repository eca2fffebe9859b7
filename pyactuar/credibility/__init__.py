"""Credibility: premiums that weigh a contract's own experience against the collective's."""

from pyactuar.credibility._fits import CredibilityFit, RegressionFit

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.credibility._bayes import LIKELIHOODS as LIKELIHOODS
from pyactuar.credibility._bayes import linear_bayes as linear_bayes
from pyactuar.credibility._design import Design as Design
from pyactuar.credibility._design import as_table as as_table
from pyactuar.credibility._design import column_named as column_named
from pyactuar.credibility._experience import Experience as Experience
from pyactuar.credibility._experience import Level as Level
from pyactuar.credibility._experience import classify as classify
from pyactuar.credibility._hierarchy import METHODS as METHODS
from pyactuar.credibility._hierarchy import hierarchical as hierarchical
from pyactuar.credibility._regression import regression as regression

__all__ = ["CredibilityFit", "RegressionFit"]
