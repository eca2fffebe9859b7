"""Aggregate loss distributions with R's interface, Panjer's accuracy and the FFT's speed."""

import importlib
from typing import TYPE_CHECKING

from pyactuar import actuar, models
from pyactuar import counts as counts
from pyactuar import credibility as credibility
from pyactuar import data as data
from pyactuar import distortions as distortions
from pyactuar import factors as factors
from pyactuar import rbase as rbase
from pyactuar import results as results
from pyactuar import risk as risk
from pyactuar import severities as severities
from pyactuar._core import AccuracyWarning as AccuracyWarning
from pyactuar._core import IncompleteWarning as IncompleteWarning
from pyactuar._core import PyactuarWarning as PyactuarWarning
from pyactuar.actuar import *  # noqa: F403
from pyactuar.actuar import fitdistrplus
from pyactuar.actuar.fitdistrplus import *  # noqa: F403
from pyactuar.data import dental as dental
from pyactuar.data import gdental as gdental
from pyactuar.data import hill as hill
from pyactuar.data import hill_plot as hill_plot
from pyactuar.data import mean_excess as mean_excess
from pyactuar.data import mean_excess_plot as mean_excess_plot
from pyactuar.models import *  # noqa: F403
from pyactuar.rbase import ecdf as ecdf
from pyactuar.rbase import seq as seq
from pyactuar.rbase import stepfun as stepfun
from pyactuar.risk import adjustment_coefficient as adjustment_coefficient
from pyactuar.risk import finite_ruin_probability as finite_ruin_probability
from pyactuar.risk import lundberg_bound as lundberg_bound
from pyactuar.risk import ruin_capital as ruin_capital
from pyactuar.risk import ruin_probability as ruin_probability

if TYPE_CHECKING:
    import pandas as pd

__version__ = "0.1.0"

aggregate = actuar.aggregate_portfolio  # type: ignore[assignment]
hachemeister: "pd.DataFrame"

if TYPE_CHECKING:
    from pyactuar import io as io
    from pyactuar.io import read_claims as read_claims
    from pyactuar.io import read_obligors as read_obligors
    from pyactuar.io import write_report as write_report
else:
    _FILES = ["read_claims", "read_obligors", "write_report"]

    def __getattr__(name: str) -> object:
        """Load the readers, the reports and the data set that needs pandas on first use."""
        if name == "hachemeister":
            return data.hachemeister
        if name not in ("io", *_FILES):
            raise AttributeError(f"module 'pyactuar' has no attribute {name!r}")
        module = importlib.import_module("pyactuar.io")
        return module if name == "io" else getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), "io", "hachemeister", *_FILES})

    # A type checker cannot read a computed list. If it saw one, it would export no names at all.
    __all__ = ["AccuracyWarning", "IncompleteWarning", "PyactuarWarning"]
    __all__ += ["counts", "factors", "results", "severities", *_FILES]
    __all__ += ["ecdf", "seq", "stepfun", "dental", "gdental", *fitdistrplus.__all__]
    __all__ += ["hill", "hill_plot", "mean_excess", "mean_excess_plot"]
    __all__ += ["distortions"]
    __all__ += [*actuar.__all__, *models.__all__]
    __all__ += ["adjustment_coefficient", "finite_ruin_probability", "lundberg_bound"]
    __all__ += ["aggregate", "hachemeister", "ruin_capital", "ruin_probability"]
