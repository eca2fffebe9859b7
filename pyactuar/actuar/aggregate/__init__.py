"""aggregateDist and R's generics on its result."""

from pyactuar.actuar.aggregate._aggregate_dist import aggregateDist
from pyactuar.actuar.aggregate._generics import (
    CTE,
    TVaR,
    VaR,
    diff,
    diffinv,
    knots,
    mean,
    quantile,
    sd,
    summary,
    var,
)
from pyactuar.actuar.aggregate._plot import plot

# isort: split
# For r_compat and the rest of actuar. These names are not public.
from pyactuar.actuar.aggregate import _frequency
from pyactuar.actuar.aggregate._aggregate_dist import METHODS as METHODS
from pyactuar.actuar.aggregate._plot import for_matplotlib as for_matplotlib

count_names = _frequency

__all__ = [
    "CTE",
    "TVaR",
    "VaR",
    "aggregateDist",
    "diff",
    "diffinv",
    "knots",
    "mean",
    "plot",
    "quantile",
    "sd",
    "summary",
    "var",
]
