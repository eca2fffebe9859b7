"""The little of base R that actuarial scripts use and NumPy lacks."""

from pyactuar.actuar import diffinv, knots, quantile
from pyactuar.rbase._optim import optim
from pyactuar.rbase._plots import curve, legend, new_plot, panels, style
from pyactuar.rbase._seq import seq
from pyactuar.rbase._steps import ecdf, stepfun
from pyactuar.rbase._tables import apply, cbind, cut, factor, rbind, simplify, table, tapply
from pyactuar.rbase._text import as_character, format_values
from pyactuar.rbase._vectors import combine, pick, put, recycle, signif

__all__ = [
    "apply",
    "as_character",
    "cbind",
    "combine",
    "curve",
    "cut",
    "diffinv",
    "ecdf",
    "factor",
    "format_values",
    "knots",
    "legend",
    "new_plot",
    "optim",
    "panels",
    "pick",
    "put",
    "quantile",
    "rbind",
    "recycle",
    "seq",
    "signif",
    "simplify",
    "stepfun",
    "style",
    "table",
    "tapply",
]
