"""Claims data: grouped data, empirical functions and data sets."""

from pyactuar.data._curve import EmpiricalFunction
from pyactuar.data._steps import EmpiricalCDF, StepFunction

# isort: split
# For the other packages. These names are not public.
from pyactuar.data._curve import axes as axes
from pyactuar.data._sample import QUARTILES as QUARTILES
from pyactuar.data._sample import sample as sample
from pyactuar.data._sample import sample_quantile as sample_quantile
from pyactuar.data._sample import sample_summary as sample_summary
from pyactuar.data._sample import six_figures as six_figures

__all__ = ["EmpiricalCDF", "EmpiricalFunction", "StepFunction"]
