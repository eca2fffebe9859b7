"""R's language in Python: variables, operators, indexing, control and functions.

It knows no function of R's library. Those are in the tables of `_rules`.
"""

from r_compat._port._language._code import (
    Lines,
    UntranslatableError,
    literal,
    minus_one,
    plus,
    tidy,
)
from r_compat._port._language._facts import ARRAY, EITHER, SCALAR, Facts
from r_compat._port._language._matching import matched
from r_compat._port._language._translator import Translator
from r_compat._port._language._tree import Kind, Node, free_names, given, tree_of

__all__ = [
    "ARRAY",
    "EITHER",
    "SCALAR",
    "Facts",
    "Kind",
    "Lines",
    "Node",
    "Translator",
    "UntranslatableError",
    "free_names",
    "given",
    "literal",
    "matched",
    "minus_one",
    "plus",
    "tidy",
    "tree_of",
]
