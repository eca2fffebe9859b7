"""What every other package shares: checks, types, warnings and the base classes. It is internal."""

from pyactuar._core import blocks, checks
from pyactuar._core._amounts import AMOUNT_ROUNDING, tidy
from pyactuar._core._arithmetic import Arithmetic
from pyactuar._core._distribution import (
    Distribution,
    also_named,
    as_distortion,
    checked_integral,
    tail_mean,
)
from pyactuar._core._expectation import Function, Outline, integral
from pyactuar._core._figures import amount, amounts, percent
from pyactuar._core._hook import Hook
from pyactuar._core._labels import aligned, by_label, is_labelled
from pyactuar._core._plot import MOST_STEMS
from pyactuar._core._progress import Work, make_room, quiet, working
from pyactuar._core._tallies import refuse_tally
from pyactuar._core._tasks import Runner
from pyactuar._core._types import Array, Indices, Mask, Seed
from pyactuar._core._value import Call, Value, call_of, describe, frozen, made_by
from pyactuar._core._view import Viewed, check_patience, heading, parameters, view_html
from pyactuar._core._warnings import (
    AccuracyWarning,
    IncompleteWarning,
    PyactuarWarning,
    collected_warnings,
    warn,
)

__all__ = [
    "AMOUNT_ROUNDING",
    "MOST_STEMS",
    "AccuracyWarning",
    "Arithmetic",
    "Array",
    "Call",
    "Distribution",
    "Function",
    "Hook",
    "IncompleteWarning",
    "Indices",
    "Mask",
    "Outline",
    "PyactuarWarning",
    "Runner",
    "Seed",
    "Value",
    "Viewed",
    "Work",
    "aligned",
    "also_named",
    "amount",
    "amounts",
    "as_distortion",
    "blocks",
    "by_label",
    "call_of",
    "check_patience",
    "checked_integral",
    "checks",
    "collected_warnings",
    "describe",
    "frozen",
    "heading",
    "integral",
    "is_labelled",
    "made_by",
    "make_room",
    "parameters",
    "percent",
    "quiet",
    "refuse_tally",
    "tail_mean",
    "tidy",
    "view_html",
    "warn",
    "working",
]
