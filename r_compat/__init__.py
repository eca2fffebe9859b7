"""The bridge to R: check a result against actuar, audit an R script, convert results.

Importing it needs neither R nor rpy2. ``python -m r_compat doctor`` says what is missing.
"""

from r_compat import checked
from r_compat._check import DisagreementError, RFaultWarning, assert_matches_r, check
from r_compat._convert import from_r, read_rds, to_r
from r_compat._left import RSession
from r_compat._report import Report
from r_compat._session import RUnavailableError

__all__ = [
    "DisagreementError",
    "RFaultWarning",
    "RSession",
    "RUnavailableError",
    "Report",
    "assert_matches_r",
    "check",
    "checked",
    "from_r",
    "read_rds",
    "to_r",
]
