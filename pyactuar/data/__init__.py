"""Claims data: grouped data, empirical functions, the tail of a sample, and data sets."""

from pyactuar.data._curve import EmpiricalFunction
from pyactuar.data._functions import EmpiricalLEV, Ogive
from pyactuar.data._grouped import GroupedData
from pyactuar.data._histogram import Histogram
from pyactuar.data._steps import EmpiricalCDF, StepFunction
from pyactuar.data._tails import hill, hill_plot, mean_excess, mean_excess_plot

# isort: split
# The data sets. They are public, and docs/grouped-data.md and credibility.md describe them.
from pyactuar.data._hachemeister import __getattr__ as __getattr__
from pyactuar.data._sets import dental as dental
from pyactuar.data._sets import gdental as gdental

# isort: split
# For the other packages. These names are not public.
from pyactuar.data._breaks import boundaries_for as boundaries_for
from pyactuar.data._breaks import counted as counted
from pyactuar.data._curve import amount_range as amount_range
from pyactuar.data._curve import axes as axes
from pyactuar.data._grouped import as_grouped as as_grouped
from pyactuar.data._grouped import by_order as by_order
from pyactuar.data._grouped import checked_orders as checked_orders
from pyactuar.data._grouped import uniform_moment as uniform_moment
from pyactuar.data._sample import QUARTILES as QUARTILES
from pyactuar.data._sample import figures as figures
from pyactuar.data._sample import observations as observations
from pyactuar.data._sample import sample as sample
from pyactuar.data._sample import sample_quantile as sample_quantile
from pyactuar.data._sample import sample_summary as sample_summary
from pyactuar.data._sample import six_figures as six_figures

__all__ = [
    "EmpiricalCDF",
    "EmpiricalFunction",
    "EmpiricalLEV",
    "GroupedData",
    "Histogram",
    "Ogive",
    "StepFunction",
    "hill",
    "hill_plot",
    "mean_excess",
    "mean_excess_plot",
]
