"""Fitting claim numbers and claim sizes to data."""

from pyactuar.fitting._fit import compare_counts, compare_severities, fit_count, fit_severity
from pyactuar.fitting._result import Fit

__all__ = ["Fit", "compare_counts", "compare_severities", "fit_count", "fit_severity"]
