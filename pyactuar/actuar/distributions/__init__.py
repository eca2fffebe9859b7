"""R's distribution functions, discretize and coverage."""

from typing import TYPE_CHECKING

from pyactuar.actuar.distributions import _coverage, _discretize, _families, _random
from pyactuar.actuar.distributions._coverage import *  # noqa: F403
from pyactuar.actuar.distributions._discretize import *  # noqa: F403
from pyactuar.actuar.distributions._families import *  # noqa: F403
from pyactuar.actuar.distributions._random import *  # noqa: F403

# A type checker cannot read a computed list. If it saw one, it would export no names at all.
if not TYPE_CHECKING:
    __all__ = [*_coverage.__all__, *_discretize.__all__, *_families.__all__, *_random.__all__]
