"""R's distribution functions, discretize and coverage."""

from pyactuar.actuar.distributions import (
    _base_gamma,
    _base_normal,
    _burr,
    _discretize,
    _feller,
    _first_passage,
    _inverse_gamma,
    _logistic,
    _pareto,
    _transformed,
)
from pyactuar.actuar.distributions._base_gamma import *  # noqa: F403
from pyactuar.actuar.distributions._base_normal import *  # noqa: F403
from pyactuar.actuar.distributions._burr import *  # noqa: F403
from pyactuar.actuar.distributions._discretize import *  # noqa: F403
from pyactuar.actuar.distributions._feller import *  # noqa: F403
from pyactuar.actuar.distributions._first_passage import *  # noqa: F403
from pyactuar.actuar.distributions._inverse_gamma import *  # noqa: F403
from pyactuar.actuar.distributions._logistic import *  # noqa: F403
from pyactuar.actuar.distributions._pareto import *  # noqa: F403
from pyactuar.actuar.distributions._transformed import *  # noqa: F403

__all__ = []
__all__ += _base_gamma.__all__
__all__ += _base_normal.__all__
__all__ += _burr.__all__
__all__ += _discretize.__all__
__all__ += _feller.__all__
__all__ += _first_passage.__all__
__all__ += _inverse_gamma.__all__
__all__ += _logistic.__all__
__all__ += _pareto.__all__
__all__ += _transformed.__all__
