"""Long work shows one line of progress to somebody who watches, and nothing to a pipe."""

import io
import re
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import pyactuar as pa
from pyactuar import counts, lattice, severities
from pyactuar._core import Runner, Work, _progress, warn, working
from pyactuar.cli._main import main
from pyactuar.lattice import _recursion

N, X = counts.Poisson(5), severities.Gamma(2)
LOANS = pd.DataFrame({"exposure": [100, 250, 400], "pd": [0.1, 0.04, 0.02], "retail": [1, 0.5, 0]})


class Stream(io.StringIO):
    is_terminal = True

    def isatty(self):
        return self.is_terminal

    def wait_for(self, pattern):
        deadline = time.monotonic() + 20
        while not re.search(pattern, self.getvalue()):
            assert time.monotonic() < deadline, self.getvalue()
            time.sleep(0.002)

    def screen(self):
        """Return what a terminal would show in the end."""
        lines = []
        for line in self.getvalue().split("\n"):
            shown = ""
            for part in line.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return "\n".join(lines)


@pytest.fixture
def terminal(monkeypatch):
    """Give a function that makes standard error a terminal, on which all work counts as long."""
    monkeypatch.delenv("PYACTUAR_PROGRESS", raising=False)
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "_BETWEEN_LOOKS", 0.002)
    monkeypatch.setattr(_progress._watcher, "silent_until", 0.0)

    def attach(is_terminal=True):
        stream = Stream()
        stream.is_terminal = is_terminal
        monkeypatch.setattr(sys, "stderr", stream)
        return stream

    return attach


@pytest.fixture
def drawn(terminal, monkeypatch):
    """Give a function that runs some work, and looks at it once just before it ends."""

    class Stack(_progress._Stack):
        def pop(self):
            if len(self) == 1:
                _progress._watcher._draw(self[:])
            return super().pop()

    monkeypatch.setattr(_progress._here, "stack", Stack())
    monkeypatch.setitem(_progress._stacks, 0, _progress._here.stack)

    def run(work, is_terminal=True):
        stream = terminal(is_terminal)
        work()
        assert stream.screen() == ""
        return stream.getvalue()

    return run


def credit():
    return pa.CreditRiskPlus(LOANS, {"retail": 0.5})


WORK = {
    "Computing the distribution": lambda: pa.compound(N, X).ppf(0.99),
    "Computing the recursion": lambda: lattice.recurse(np.array([0, 1.0]), 2**18 + 1, c=1.0),
    "Computing the portfolio": lambda: credit().contributions(0.99),
    "Computing the treaty": lambda: pa.ExcessOfLoss(N, X, 2, 1).premium,
    "Computing the chance of ruin": lambda: pa.ruin_probability(1, X, loading=0.2),
    "Simulating": lambda: pa.rcompound(10, N, X),
    "Fitting": lambda: pa.fit_count([1, 2, 5]).bootstrap(4, seed=1),
    "Reading the claims": lambda: pa.read_claims(io.StringIO("amount\n1.5\n7\n")),
    "pyactuar discretize": lambda: main(["discretize", "--severity", "exp", "rate=1", "--to", "5"]),
}


@pytest.mark.parametrize("label", WORK)
def test_work_is_named_on_a_terminal_and_silent_in_a_pipe(drawn, label):
    assert label in drawn(WORK[label])
    assert drawn(WORK[label], is_terminal=False) == ""


def test_short_work_shows_nothing(drawn, monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 1e6)
    assert drawn(WORK["Computing the portfolio"]) == ""


def test_it_can_be_turned_off(drawn, monkeypatch):
    model, fit = credit(), pa.fit_count([1, 2, 5])
    assert drawn(lambda: model.contributions(0.99, progress=False)) == ""
    assert drawn(lambda: model.distribution(progress=False).ppf(0.9)) == ""
    assert drawn(lambda: fit.bootstrap(4, progress=False)) == ""
    assert drawn(lambda: model.distribution().ppf(0.9))
    monkeypatch.setenv("PYACTUAR_PROGRESS", "0")
    assert drawn(lambda: model.contributions(0.99)) == ""


def test_steps_are_counted_and_a_warning_gets_a_line_of_its_own(terminal, monkeypatch):
    stream = terminal()
    with Runner(None, True, "Refitting") as runner:
        steps = runner.run([int] * 4, 4)
        next(steps)
        stream.wait_for(r"Refitting:  25%\|#.*\| 1/4 \[00:\d\d, .* left\]")
        monkeypatch.setattr(_progress, "_BETWEEN_LOOKS", 0.2)
        monkeypatch.setattr("warnings.warn", lambda text, *_, **__: print(text, file=stream))
        warn("Careful.")
    assert stream.screen() == "Careful.\n"


def test_one_long_step_is_shown_and_an_error_takes_the_line_away(terminal):
    stream = terminal()

    @working("Waiting")
    def fail():
        stream.wait_for(r"Waiting \[00:\d\d\]")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert (stream.screen(), _progress._under_way()) == ("", [])


def test_threads_share_one_line(terminal):
    stream, everyone = terminal(), threading.Barrier(4)

    @working("Inner")
    def task(i):
        everyone.wait(20)
        stream.wait_for("Outer")
        return i

    with ThreadPoolExecutor(4) as pool:
        with Work("Outer"):
            assert list(pool.map(task, range(4))) == [0, 1, 2, 3]
        assert "Inner" not in stream.getvalue()
        assert list(pool.map(working("Short")(abs), range(2000))) == list(range(2000))
    assert (stream.screen(), _progress._under_way()) == ("", [])


def test_a_notebook_gets_one_output_that_is_replaced(terminal, monkeypatch):
    display = pytest.importorskip("IPython.display")
    shown = Stream()

    class Handle:
        def update(self, content, raw):
            shown.write(f"update {content['text/plain']}\n")

    monkeypatch.setattr(display, "display", lambda *_, **__: shown.write("new\n") and Handle())
    cell = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr(sys, "stderr", cell)
    with Work("Waiting"):
        shown.wait_for("update Waiting")
    assert re.fullmatch(r"new\n(update Waiting .*\n)+update \n", shown.getvalue())
    assert cell.getvalue() == ""


def test_counting_the_knots_changes_no_probability(monkeypatch):
    f = np.random.default_rng(1).random(300) / 150

    def run():
        return lattice.recurse(f, 40_000, c=200.0, log_scale=-200 * f[1:].sum())

    whole = run()
    assert 0.99 < whole.sum() <= 1
    monkeypatch.setattr(_recursion, "_NODES_A_STEP", 1000)
    np.testing.assert_array_equal(run(), whole)
