"""Which engine runs, and how it behaves towards threads and Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
from _thread import interrupt_main
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

from pyactuar import __version__, lattice
from pyactuar.lattice import _engine
from tests.lattice.shapes import shape
from tests.support import ROOT

WITHOUT_KERNEL = "import sys; sys.modules['pyactuar.lattice._kernel'] = None;"


def version(engine, prelude=""):
    code = f"{prelude}from pyactuar.cli._main import main; main(['--version'])"
    environment = {**os.environ, "PYACTUAR_ENGINE": engine}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def test_the_engine_is_the_one_asked_for():
    wanted = os.environ.get("PYACTUAR_ENGINE") or _engine.available()[0]
    assert wanted == _engine.NAME
    assert _engine.engine.__name__.endswith("_fallback" if wanted == "numpy" else "_kernel")
    if os.environ.get("PYACTUAR_REQUIRE_KERNEL") == "1":
        assert "baseline" in _engine.available()


def test_the_version_names_the_engine():
    assert version(_engine.NAME).stdout == f"pyactuar {__version__} ({lattice.engine_name()})\n"
    assert ("compiled kernel" in lattice.engine_name()) == (_engine.NAME != "numpy")


@pytest.mark.parametrize(("engine", "prelude"), [(" NumPy", ""), ("", WITHOUT_KERNEL)])
def test_numpy_runs_if_asked_for_or_the_kernel_is_missing(engine, prelude):
    assert version(engine, prelude).stdout.endswith("(NumPy engine)\n")


def test_an_engine_that_cannot_run_is_refused():
    message = version("avx2", WITHOUT_KERNEL).stderr
    assert "PYACTUAR_ENGINE='avx2' names no engine that can run here: choose from numpy" in message


def test_threads_get_the_results_of_one_thread():
    def both(name):
        f = shape(name, 20_000)
        return np.r_[lattice.recurse(f, 30_000, c=4.0, log_scale=-4.0), lattice.convolve(f, f)]

    names = ["lognormal", "bell to 1e-300", "band", "exponential to 1e-300"]
    with ThreadPoolExecutor(4) as pool:
        for name, result in zip(names, pool.map(both, names), strict=True):
            np.testing.assert_array_equal(result, both(name))


@contextmanager
def ctrl_c():
    """Press Ctrl-C from another thread, which can run only if the engine lets go of the GIL."""
    timer = threading.Timer(0.2, interrupt_main)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)


def test_ctrl_c_stops_plain_sums():
    x, out = np.ones(2_000_000), np.zeros(2_000_000)
    with ctrl_c():
        _engine.engine.dense(x, x, 0, out)
    assert out[-1] < len(x) / 2


def test_ctrl_c_stops_an_endless_recursion():
    f = np.r_[0, np.full(50_000, 2e-5)]
    with ctrl_c():
        lattice.recurse(f, 2**40, c=1e7, log_scale=-1e7, mass=0.5)
    assert lattice.recurse(np.array([0, 1.0]), 3, c=2.0).tolist() == pytest.approx([1, 2, 2])


def test_the_floating_point_mode_is_put_back():
    lattice.recurse(shape("lognormal", 5_000), 5_000, c=1.0)
    assert sys.float_info.min * np.float64(0.25) > 0
