"""cm, and R's predict for its result."""

from pyactuar.actuar._credibility._cm import cm, predict

# isort: split
# For r_compat. These names are not public.
from pyactuar.actuar._credibility._table import read_experience as read_experience

__all__ = ["cm", "predict"]
