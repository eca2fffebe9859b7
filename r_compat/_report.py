"""The outcome of one comparison."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Viewed, heading
from pyactuar._core.blocks import Number, Table, Text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

AGREE = "agree"
R_INCOMPLETE = "r_incomplete"
R_WRONG = "r_wrong"
R_FAILS = "r_fails"
DISAGREE = "disagree"
# For a call that has no equivalent in the other language.
UNCHECKED = "unchecked"

# Faults of R's that are flagged whatever the verdict is.
NEGATIVE = "negative_probabilities"
NO_DIGIT = "no_correct_digit"
IGNORED = "ignored_argument"
TIED = "tied_level"


def _empty() -> Array:
    return np.zeros(0)


@dataclass(repr=False, eq=False)
class Report(Viewed):
    """The comparison of one call in pyactuar and in R. Print it, or read its attributes.

    Attributes
    ----------
    verdict : str
        "agree"; "r_incomplete" if R's values are right but more than ``tol`` is missing;
        "r_wrong" if a third computation confirms pyactuar and refutes R; "r_fails" if R stops with
        an error; otherwise "disagree".
    explanation : str
        The grounds for the verdict.
    notes : list of str
        What else a reader should know, such as rounding noise in R's result.
    flags : list of str
        The faults of R's among the notes, for programs: "negative_probabilities",
        "no_correct_digit", "ignored_argument" or "tied_level". A clean "agree" has none.
    x, python_values, r_values : numpy.ndarray
        The points compared, and the two values at each.
    risk_measures : dict
        The mean, VaR and CTE of an aggregate distribution, as name: (pyactuar's, R's).
    result
        What the Python function returned.
    function, r_call : str
        The function's name, and the call as it would be written in R.
    python_warnings, r_warnings : list of str
        What each side warned of.
    versions : dict
        Of pyactuar, actuar and R.
    """

    verdict: str
    explanation: str
    x: Array = field(default_factory=_empty)
    python_values: Array = field(default_factory=_empty)
    r_values: Array = field(default_factory=_empty)
    notes: list[str] = field(default_factory=list)
    risk_measures: dict[str, tuple[float, float]] = field(default_factory=dict)
    result: Any = None
    function: str = ""
    r_call: str = ""
    python_warnings: list[str] = field(default_factory=list)
    r_warnings: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)

    def _flag(self, flag: str, note: str) -> None:
        self.flags.append(flag)
        self.notes.append(note)

    @property
    def max_abs_diff(self) -> float:
        """The largest absolute difference: infinite if only one side has a number there."""
        return self._largest(0)[0]

    @property
    def max_abs_at(self) -> float:
        """The point of the largest absolute difference."""
        return self._largest(0)[1]

    @property
    def max_rel_diff(self) -> float:
        """The largest difference relative to the larger of the two values."""
        return self._largest(1)[0]

    @property
    def max_rel_at(self) -> float:
        """The point of the largest relative difference."""
        return self._largest(1)[1]

    def _differences(self) -> tuple[Array, Array]:
        ours, theirs = self.python_values, self.r_values
        same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
        with np.errstate(all="ignore"):
            absolute = np.abs(ours - theirs)
            relative = absolute / np.maximum(np.abs(ours), np.abs(theirs))
        first, second = (
            np.where(same, 0.0, np.where(np.isnan(d), np.inf, d)) for d in (absolute, relative)
        )
        return first, second

    def _largest(self, which: int) -> tuple[float, float]:
        differences = self._differences()[which]
        if not differences.size:
            return math.nan, math.nan
        return float(differences.max()), float(self.x[differences.argmax()])

    def to_frame(self) -> pd.DataFrame:
        """Return the columns ``x``, ``python``, ``r``, ``abs_diff`` and ``rel_diff``."""
        import pandas as pd

        names = ("x", "python", "r", "abs_diff", "rel_diff")
        columns = (self.x, self.python_values, self.r_values, *self._differences())
        return pd.DataFrame(dict(zip(names, columns, strict=True)))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw both sides' values, and return the axes.

        A new figure has a second panel below, with the absolute differences.
        """
        order = np.argsort(self.x)
        x = self.x[order]
        few = x.size <= 60
        if ax is None:
            import matplotlib.pyplot as plt

            ax, below = plt.subplots(2, sharex=True, height_ratios=(2, 1), layout="constrained")[1]
            differences = self._differences()[0][order]
            shown = np.isfinite(differences) & (differences > 0)
            below.plot(x[shown], differences[shown], ".", color="0.3", markersize=6 if few else 2)
            below.set(xlabel="x", ylabel="Absolute difference")
            if shown.any():
                below.set_yscale("log")
        assert ax is not None
        ax.plot(x, self.python_values[order], "o-" if few else "-", label="pyactuar", zorder=3)
        ax.plot(x, self.r_values[order], "x--" if few else "--", label="R", zorder=4 if few else 2)
        ax.set_title(f"{self.function}: {self.verdict}")
        ax.legend()
        return ax

    def _differences_in_words(self) -> str:
        return (
            f"Largest differences: absolute {self.max_abs_diff:.2g} at {self.max_abs_at:.6g}, "
            f"relative {self.max_rel_diff:.2g} at {self.max_rel_at:.6g}"
        )

    def __str__(self) -> str:
        def wrapped(text: str, label: str = "") -> str:
            return textwrap.fill(label + text, 100, initial_indent="  ", subsequent_indent="    ")

        lines = [f"{self.function}: {self.verdict}", wrapped(self.explanation)]
        lines += [wrapped(note, "Note: ") for note in self.notes]
        if self.x.size and self.max_abs_diff > 0:
            lines.append(f"  {self._differences_in_words()}")
        if self.risk_measures:
            lines.append(f"  {'':12}{'pyactuar':>16}{'R':>16}")
            lines += [f"  {k:12}{a:16.9g}{b:16.9g}" for k, (a, b) in self.risk_measures.items()]
        lines += [wrapped(text, "pyactuar warned: ") for text in self.python_warnings]
        lines += [wrapped(text, "R warned: ") for text in self.r_warnings]
        lines.append(wrapped(self.r_call, "R call: "))
        lines.append("  " + ", ".join(f"{name} {v}" for name, v in self.versions.items()))
        return "\n".join(lines)

    def _view(self) -> Iterator[Any]:
        yield heading(f"{self.function}: {self.verdict}")
        yield Text(self.explanation)
        yield from (Text(f"Note: {note}") for note in self.notes)
        if self.x.size and self.max_abs_diff > 0:
            yield Text(self._differences_in_words())
        rows = [
            (name, Number(ours, f"{ours:,.9g}"), Number(theirs, f"{theirs:,.9g}"))
            for name, (ours, theirs) in self.risk_measures.items()
        ]
        yield Table(rows, ["", "pyactuar", "R"])
        yield from (Text(f"pyactuar warned: {text}", "warning") for text in self.python_warnings)
        yield from (Text(f"R warned: {text}", "warning") for text in self.r_warnings)
        yield Text(self.r_call, "code")
        yield Text(", ".join(f"{name} {v}" for name, v in self.versions.items()), "remark")

    def __repr__(self) -> str:
        return f"<Report {self.function}: {self.verdict}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
