"""Running a port, one statement at a time."""

from __future__ import annotations

import ast
import contextlib
import copy
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import pyactuar
from r_compat._check import MIRRORED
from r_compat._driver import RValue
from r_compat._left import RSession
from r_compat._port._language import Node
from r_compat._port._plan import FAILED, LEFT
from r_compat._port._proof._answers import SOLVERS, Answers
from r_compat._port._proof._compare import NOISE, RTOL, Comparison, DifferenceError
from r_compat._port._proof._draws import Draws
from r_compat._port._proof._referee import Calls, blames_r
from r_compat._port._rules import GENERATORS
from r_compat._port._source import Source
from r_compat._port._statement import Statement

# R's searches in these stop early, so all that comes from them has fewer digits.
_LOOSE = {"adjCoef": 1e-5, "ruin": 1e-5, "cm": 1e-5, "fitdist": 5e-3}
# After one of these, a value near 0 may be nothing but rounding noise.
_CANCELLING = {
    "-",
    "diff",
    "fft",
    "convolve",
    "discretize",
    "discretise",
    "solve",
    "det",
    "sin",
    "cos",
}
_LEAST_SECONDS = 120


@dataclass
class Finding:
    """What the proof saw of one statement."""

    compared: bool = False
    uncompared: list[str] = field(default_factory=list)  # variables such as functions
    difference: str | None = None
    error: str | None = None  # the port's own exception
    referee: dict[str, str] | None = None
    notes: list[str] = field(default_factory=list)


class _TooSlowError(BaseException):
    """It is no Exception, so that a ``try`` of the port's does not catch it."""


@contextlib.contextmanager
def _limited(seconds: float) -> Iterator[None]:
    if (
        not hasattr(signal, "SIGVTALRM")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return

    def stop(*_: Any) -> None:
        raise _TooSlowError(f"it does not end within {seconds:.0f} seconds")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def prove(
    statements: list[Statement],
    states: list[str],
    source: Source,
    name: Callable[[str], str],
    *,
    folder: Path | None = None,
    words: list[str] | None = None,
    runs_r: bool = True,
    asks_referee: bool = True,
    least_seconds: float = _LEAST_SECONDS,
) -> list[Finding]:
    """Run the very text of a port. It writes no file and shows no plot, except from R code.

    ``name`` gives a variable's name in Python. Unless ``runs_r``, what is left in R is not run
    again, and its results are taken from the first run.
    """
    import matplotlib.pyplot as plt

    run = _Run(name, runs_r, asks_referee, least_seconds)
    body = ast.parse(source.text).body
    figures, home = set(plt.get_fignums()), Path.cwd()
    with contextlib.ExitStack() as stack:
        stack.callback(os.chdir, home)
        stack.callback(pyactuar.rbase.panels)
        stack.enter_context(plt.ioff())
        stack.enter_context(mock.patch.object(plt, "savefig"))
        stack.enter_context(mock.patch.object(pd.DataFrame, "to_csv", run.printed_table()))
        stack.enter_context(mock.patch.object(sys, "argv", ["port", *(words or [])]))
        owner = next(c for c in pyactuar.results.Distribution.__mro__ if "__call__" in vars(c))
        stack.enter_context(mock.patch.object(owner, "__call__", run.calls.kept(owner.__call__)))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        session = stack.enter_context(RSession(plots=False))
        os.chdir(folder or home)
        run.start(body[: source.start], session)
        findings = []
        for statement, state, span in zip(statements, states, source.spans, strict=True):
            findings.append(run.step(statement, state, [body[i] for i in span]))
            for number in sorted(set(plt.get_fignums()) - figures)[:-1]:
                plt.close(number)
        for number in set(plt.get_fignums()) - figures:
            plt.close(number)
    return findings


class _Run:
    def __init__(
        self, name: Callable[[str], str], runs_r: bool, asks: bool, seconds: float
    ) -> None:
        self._name, self._runs_r, self._asks, self._seconds = name, runs_r, asks, seconds
        self.calls, self._draws, self._answers = Calls(), Draws(), Answers()
        self._space: dict[str, Any] = {"__name__": "port", "print": self._print}
        self._printed: list[tuple[Any, str]] = []
        self._expected: dict[str, RValue] = {}  # R's variables that Python's are known to equal
        self._limits: dict[str, tuple[float, float]] = {}  # each one's rtol and atol
        self._differing: dict[str, dict[str, str] | None] = {}  # objects, with the verdict on each

    def _print(self, *values: Any, sep: str = " ", end: str = "\n", file: Any = None) -> None:
        if not (values and isinstance(values[0], Exception)):
            value = values[0] if len(values) == 1 else None
            is_changeable = isinstance(value, (np.ndarray, pd.Series, pd.DataFrame, list, dict))
            text = "" if is_changeable else sep.join(map(str, values)) + end
            self._printed.append((copy.copy(value) if is_changeable else value, text))

    def printed_table(self) -> Callable[..., None]:
        return lambda table, *args, **kwargs: self._print(table)

    def _execute(self, body: list[ast.stmt]) -> None:
        exec(compile(ast.Module(body, []), "port", "exec"), self._space)

    def start(self, body: list[ast.stmt], session: RSession) -> None:
        """Run the imports, and put stand-ins in the place of what the proof must see."""
        imports: list[ast.stmt] = [
            node for node in body if isinstance(node, (ast.Import, ast.ImportFrom))
        ]
        self._execute(imports)
        for local, value in list(self._space.items()):
            own = getattr(value, "__name__", "") if callable(value) else ""
            if own in GENERATORS:
                self._space[local] = self._draws.generator(value)
            elif own in ("rcomppois", "rmixture", "default_rng"):
                self._space[local] = getattr(self._draws, own)
            elif own in SOLVERS:
                self._space[local] = self._answers.solver(
                    self.calls.kept(value) if own in MIRRORED else value
                )
            elif own in MIRRORED and value is vars(pyactuar)[own]:
                self._space[local] = self.calls.kept(value)
            elif value is RSession:
                self._space[local] = lambda: session
        self._execute([node for node in body if node not in imports])

    def step(self, statement: Statement, state: str, body: list[ast.stmt]) -> Finding:
        """Run one statement, and compare what it prints and every variable."""
        for name in statement.removed:
            self._expected.pop(name, None)
        if state == FAILED:
            for name in statement.changes:
                self._expected.pop(name, None)
            return Finding()
        comparison, finding = self._comparison(statement), Finding()
        self._printed = []
        self.calls.begin()
        self._draws.begin(statement.draws, comparison)
        self._answers.begin(statement.answers, comparison)
        if not self._runs_r:
            body = [node for node in body if "r_session.run(" not in ast.unparse(node)]
        with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", pyactuar.PyactuarWarning)
            try:
                with _limited(max(self._seconds, 50 * statement.seconds)):
                    self._execute(body)
                    said = list(dict.fromkeys(str(warning.message) for warning in caught))
                    finding.notes += [f"pyactuar warned: {text}" for text in said[:3]]
                    if state != LEFT:
                        self._compare(statement, comparison, finding)
                    elif self._runs_r and not statement.is_random:
                        self._compare_returned(statement, comparison)
            except DifferenceError as difference:
                finding.difference = f"{difference}."
            except (Exception, _TooSlowError) as error:
                finding.error = f"{type(error).__name__.strip('_')}: {error}"
            if finding.difference and self._asks:
                finding.referee = self._verdict(statement)
        finding.compared = comparison.compared
        finding.notes += sorted(comparison.notes)
        self._go_on(statement, state, finding, comparison)
        return finding

    def _comparison(self, statement: Statement) -> Comparison:
        trees = [
            statement.tree,
            *(s.tree for n, s in statement.sources.items() if s.changes[n].type == "function"),
        ]
        heads = {
            node.head
            for tree in trees
            for node in tree.walk()
            if node.head != "-" or len(node.arguments) == 2
        }
        inherited = [self._limits[name] for name in statement.sources if name in self._limits]
        rtol = max(
            [RTOL, *(_LOOSE.get(head or "", 0) for head in heads), *(r for r, _ in inherited)]
        )
        is_noisy = bool(heads & _CANCELLING)
        # Where the coefficient is 0, R's search for it ends just above.
        atol = max([NOISE * is_noisy, 1e-6 * ("adjCoef" in heads), *(a for _, a in inherited)])
        return Comparison(rtol, atol)

    def _compare(self, statement: Statement, comparison: Comparison, finding: Finding) -> None:
        is_setting = _has_own_look(statement.tree)
        for name, value in {} if is_setting else statement.changes.items():
            if self._name(name) not in self._space:
                raise DifferenceError(f"{name} exists in R and not in Python")
            comparison.is_partial = False
            comparison.values(name, value, self._space[self._name(name)])
            finding.uncompared += [name] * comparison.is_partial
        for name, value in self._expected.items():
            if name not in statement.changes and value.is_data:
                unchanged = Comparison(*self._limits.get(name, (RTOL, 0.0)))
                unchanged.values(
                    f"{name}, which R leaves as it is,", value, self._space.get(self._name(name))
                )
        if is_setting:
            return
        if statement.tree.head == "system.time":
            self._printed, statement = (
                self._printed[:-1],
                replace(statement, output=statement.output[:-1]),
            )
        if len(self._printed) != len(statement.output):
            raise DifferenceError(
                f"Python prints {len(self._printed)} times and R {len(statement.output)}"
            )
        for (value, text), theirs in zip(self._printed, statement.output, strict=True):
            if isinstance(theirs, str):
                comparison.text("What is printed", theirs, text)
            else:
                comparison.values("The value", theirs, value)

    def _compare_returned(self, statement: Statement, comparison: Comparison) -> None:
        for name, value in statement.changes.items():
            if value.is_data:
                comparison.values(name, value, self._space[self._name(name)])

    def _verdict(self, statement: Statement) -> dict[str, str] | None:
        inherited = (self._differing.get(name) for name in statement.sources)
        return next(filter(blames_r, inherited), None) or self.calls.verdict()

    def _go_on(
        self, statement: Statement, state: str, finding: Finding, comparison: Comparison
    ) -> None:
        """After a fault, go on with R's data, so that each statement is judged on its own."""
        is_sound = not (finding.difference or finding.error)
        takes_over = not is_sound or (state == LEFT and (statement.is_random or not self._runs_r))
        for name, value in statement.changes.items():
            self._differing.pop(name, None)
            self._limits[name] = (
                (RTOL, 0.0) if takes_over and value.is_data else (comparison.rtol, comparison.atol)
            )
            if takes_over and value.is_data:
                self._space[self._name(name)] = _taken_over(
                    value, self._space.get(self._name(name))
                )
            elif not is_sound:
                self._differing[name] = finding.referee
            self._expected[name] = value
        for name, value in list(self._expected.items()):
            if value.is_data and (not is_sound or name in statement.changes):
                try:
                    Comparison(*self._limits.get(name, (RTOL, 0.0))).values(
                        name, value, self._space.get(self._name(name))
                    )
                except DifferenceError:
                    self._space[self._name(name)] = value.python()


def _taken_over(value: RValue, ours: Any) -> Any:
    """Return R's value, as an array if the port holds one."""
    theirs = value.python()
    return (
        np.atleast_1d(theirs)
        if isinstance(ours, np.ndarray) and np.ndim(theirs) == 0 and value.type == "vector"
        else theirs
    )


def _has_own_look(tree: Node) -> bool:
    """Tell whether a statement only changes a setting, or describes a table."""
    call = tree[1] if tree.head in ("<-", "=") else tree
    call = call[0] if call.head in ("print", "invisible") and call.arguments else call
    describes = (
        call.head == "summary"
        and call[0].kind.has("frame")
        and not call[0].kind.has("grouped.data")
    )
    return call.head in ("par", "options", "dev.off", "require", "str") or (
        describes and tree.head not in ("<-", "=")
    )
