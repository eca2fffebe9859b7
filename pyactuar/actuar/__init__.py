"""R's names and argument rules: a thin translation onto the rest of the package."""

from pyactuar.actuar import aggregate, distributions
from pyactuar.actuar.aggregate import *  # noqa: F403
from pyactuar.actuar.distributions import *  # noqa: F403

__all__ = []
__all__ += aggregate.__all__
__all__ += distributions.__all__
