"""R's names and argument rules: a thin translation onto the rest of the package."""

from typing import TYPE_CHECKING

from pyactuar.actuar import _credibility, _portfolios, _ruin, aggregate, distributions
from pyactuar.actuar._credibility import *  # noqa: F403
from pyactuar.actuar._portfolios import *  # noqa: F403
from pyactuar.actuar._ruin import *  # noqa: F403
from pyactuar.actuar.aggregate import *  # noqa: F403
from pyactuar.actuar.distributions import *  # noqa: F403

# R's aggregate. Here that name is the package's, and `pyactuar` gives it to the function.
aggregate_portfolio = _portfolios.aggregate
# For r_compat. These names are not public.
read_experience, table_of_lists = _credibility.read_experience, _portfolios.table_of_lists

# A type checker cannot read a computed list. If it saw one, it would export no names at all.
if not TYPE_CHECKING:
    __all__ = [*aggregate.__all__, *distributions.__all__]
    __all__ += [*_portfolios.__all__, *_ruin.__all__, *_credibility.__all__]
