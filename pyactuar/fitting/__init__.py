"""Fitting claim numbers and claim sizes to data."""

from pyactuar.fitting._fit import compare_counts, compare_severities, fit_count, fit_severity
from pyactuar.fitting._result import Fit

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.fitting._registry import COUNTS as COUNTS
from pyactuar.fitting._registry import SEVERITIES as SEVERITIES
from pyactuar.fitting._registry import family_name as family_name

__all__ = ["Fit", "compare_counts", "compare_severities", "fit_count", "fit_severity"]
