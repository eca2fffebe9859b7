"""Test set-up shared by the tests and the doctests: seeded Hypothesis, and the rule for R."""

import os
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

NO_R = (
    "needs R: install it (Debian: apt-get install r-base-core r-base-dev r-cran-actuar), "
    "then run scripts/test again"
)


# The version of actuar in which the faults of docs/differences-from-r.md were seen.
FAULTS_SEEN_IN = (3, 3, 2)


@cache
def actuar_version():
    """Return actuar's version as numbers, or None if rpy2 cannot load it."""
    code = 'loadNamespace("actuar"); as.character(packageVersion("actuar"))'
    probe = f"import rpy2.robjects as ro; print(ro.r({code!r})[0])"
    done = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True)
    return None if done.returncode else tuple(map(int, done.stdout.split()[-1].split(".")))


def r_works():
    return actuar_version() is not None


def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("r_fault") and (actuar_version() or ()) > FAULTS_SEEN_IN:
            item.add_marker(pytest.mark.xfail(reason="this actuar may have fixed the fault"))


def pytest_runtest_setup(item):
    bridge_doctest = isinstance(item, pytest.DoctestItem) and item.name.startswith("r_compat")
    if (item.get_closest_marker("r") or bridge_doctest) and not r_works():
        if os.environ.get("CI"):
            pytest.fail(NO_R, pytrace=False)
        pytest.skip(NO_R)


@pytest.fixture
def R():
    """Evaluate R code in a fresh environment, with actuar attached, and return an array.

    ``R("pgamma(x, 2)", x=[1, 2])``: values go in as data. Mark the test with ``pytest.mark.r``.
    """
    import numpy as np
    import rpy2.robjects as ro

    ro.r("suppressPackageStartupMessages(library(actuar))")

    def evaluate(code, **values):
        env = ro.r("new.env()")
        for name, value in values.items():
            text = isinstance(value, str)
            env[name] = ro.StrVector([value]) if text else ro.FloatVector(np.ravel(value))
        return np.array(ro.r["eval"](ro.r["parse"](text=f"suppressWarnings({{{code}}})"), env))

    return evaluate


def pytest_terminal_summary(terminalreporter):
    """List the skipped tests by reason and file, so that no skip passes unseen."""
    skipped = defaultdict(Counter)
    for report in terminalreporter.stats.get("skipped", []):
        skipped[report.longrepr[2]][report.nodeid.split("::")[0]] += 1
    for reason, files in skipped.items():
        terminalreporter.section("skipped tests")
        for name, count in sorted(files.items()):
            terminalreporter.line(f"{count:6} in {name}")
        terminalreporter.line(reason)
