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
