"""The little of base R that actuarial scripts use and NumPy lacks."""

from pyactuar.actuar import diffinv, knots, quantile
from pyactuar.rbase._seq import seq
from pyactuar.rbase._steps import ecdf, stepfun

__all__ = ["diffinv", "ecdf", "knots", "quantile", "seq", "stepfun"]
