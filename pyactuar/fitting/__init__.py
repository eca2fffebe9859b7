"""Fitting claim numbers and claim sizes to data."""

from pyactuar.fitting._bootstrap import Bootstrap
from pyactuar.fitting._fit import compare_counts, compare_severities, fit_count, fit_severity
from pyactuar.fitting._gof import GoodnessOfFit
from pyactuar.fitting._result import Fit

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.fitting._bootstrap import interval_table as interval_table
from pyactuar.fitting._curves import fit_curve as fit_curve
from pyactuar.fitting._distances import usual_breaks as usual_breaks
from pyactuar.fitting._estimate import METHODS as METHODS
from pyactuar.fitting._estimate import common_data as common_data
from pyactuar.fitting._lookup import count_family as count_family
from pyactuar.fitting._lookup import severity_family as severity_family
from pyactuar.fitting._plot import KINDS as KINDS
from pyactuar.fitting._registry import COUNTS as COUNTS
from pyactuar.fitting._registry import SEVERITIES as SEVERITIES
from pyactuar.fitting._registry import family_name as family_name
from pyactuar.fitting._result import problem_of as problem_of

__all__ = [
    "Bootstrap",
    "Fit",
    "GoodnessOfFit",
    "compare_counts",
    "compare_severities",
    "fit_count",
    "fit_severity",
]
