"""R's names and argument rules: a thin translation onto the rest of the package."""

from typing import TYPE_CHECKING

from pyactuar.actuar import _credibility, _portfolios, _ruin, aggregate, distributions
from pyactuar.actuar._credibility import *  # noqa: F403
from pyactuar.actuar._data import elev as elev
from pyactuar.actuar._data import emm as emm
from pyactuar.actuar._data import grouped_data as grouped_data
from pyactuar.actuar._data import hist as hist
from pyactuar.actuar._data import ogive as ogive
from pyactuar.actuar._mde import MinimumDistance as MinimumDistance
from pyactuar.actuar._mde import mde as mde
from pyactuar.actuar._portfolios import *  # noqa: F403
from pyactuar.actuar._ruin import *  # noqa: F403
from pyactuar.actuar.aggregate import *  # noqa: F403
from pyactuar.actuar.distributions import *  # noqa: F403
from pyactuar.actuar.distributions._calls import r_spelling as r_spelling

# R's aggregate. Here that name is the package's, and `pyactuar` gives it to the function.
aggregate_portfolio = _portfolios.aggregate
# For r_compat. These names are not public.
read_experience, table_of_lists = _credibility.read_experience, _portfolios.table_of_lists

# A type checker cannot read a computed list. If it saw one, it would export no names at all.
if not TYPE_CHECKING:
    __all__ = [*aggregate.__all__, *distributions.__all__]
    __all__ += [*_portfolios.__all__, *_ruin.__all__, *_credibility.__all__]
    __all__ += ["MinimumDistance", "elev", "emm", "grouped_data", "hist", "mde", "ogive"]
