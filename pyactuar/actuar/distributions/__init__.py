"""R's distribution functions, discretize and coverage."""

from pyactuar.actuar.distributions import (
    _base_counts,
    _base_gamma,
    _base_normal,
    _burr,
    _coverage,
    _discretize,
    _feller,
    _first_passage,
    _inverse_gamma,
    _logistic,
    _modified,
    _pareto,
    _poisson_inverse_gaussian,
    _random,
    _transformed,
    _truncated,
)
from pyactuar.actuar.distributions._base_counts import *  # noqa: F403
from pyactuar.actuar.distributions._base_gamma import *  # noqa: F403
from pyactuar.actuar.distributions._base_normal import *  # noqa: F403
from pyactuar.actuar.distributions._burr import *  # noqa: F403
from pyactuar.actuar.distributions._coverage import *  # noqa: F403
from pyactuar.actuar.distributions._discretize import *  # noqa: F403
from pyactuar.actuar.distributions._feller import *  # noqa: F403
from pyactuar.actuar.distributions._first_passage import *  # noqa: F403
from pyactuar.actuar.distributions._inverse_gamma import *  # noqa: F403
from pyactuar.actuar.distributions._logistic import *  # noqa: F403
from pyactuar.actuar.distributions._modified import *  # noqa: F403
from pyactuar.actuar.distributions._pareto import *  # noqa: F403
from pyactuar.actuar.distributions._poisson_inverse_gaussian import *  # noqa: F403
from pyactuar.actuar.distributions._random import *  # noqa: F403
from pyactuar.actuar.distributions._transformed import *  # noqa: F403
from pyactuar.actuar.distributions._truncated import *  # noqa: F403

__all__ = []
__all__ += _base_counts.__all__
__all__ += _base_gamma.__all__
__all__ += _base_normal.__all__
__all__ += _burr.__all__
__all__ += _coverage.__all__
__all__ += _discretize.__all__
__all__ += _feller.__all__
__all__ += _first_passage.__all__
__all__ += _inverse_gamma.__all__
__all__ += _logistic.__all__
__all__ += _modified.__all__
__all__ += _pareto.__all__
__all__ += _poisson_inverse_gaussian.__all__
__all__ += _random.__all__
__all__ += _transformed.__all__
__all__ += _truncated.__all__
