"""How each function of R's library is written in Python: one table for each subject.

`_table` describes an entry. `_habits` says what the translator may assume of a function's result.
"""

from r_compat._port._rules import (
    _actuar,
    _apply,
    _distributions,
    _frames,
    _maths,
    _matrices,
    _plots,
    _session,
    _solvers,
    _text,
    _vectors,
)
from r_compat._port._rules._distributions import GENERATORS, POINTWISE
from r_compat._port._rules._habits import HABITS
from r_compat._port._rules._table import compiled

_SUBJECTS = (_maths, _vectors, _matrices, _frames, _text, _apply, _solvers, _plots, _session)
RULES = compiled(*(subject.TABLE for subject in (_actuar, _distributions, *_SUBJECTS)))
DRAWING = frozenset(compiled(_plots.TABLE))

__all__ = ["DRAWING", "GENERATORS", "HABITS", "POINTWISE", "RULES"]
