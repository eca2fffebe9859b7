"""Time what the progress line adds to a short call. Run it as `python -m benchmarks.progress`."""

import argparse
import contextlib
import io
import platform
import timeit
from functools import partial

import numpy as np

from benchmarks.figures import ROOT, Section, write
from pyactuar import compound, counts

PAGE = ROOT / "docs" / "reports.md"
ROUNDS, CALLS = 300, 20


class Terminal(io.StringIO):
    def isatty(self) -> bool:
        return True


def figures() -> str:
    """Return the least time of a call without the mark, and its ratio with it."""
    arguments = counts.Poisson(3), np.full(16, 1 / 16)
    bare, marked = partial(compound.__wrapped__, *arguments), partial(compound, *arguments)
    cases = [(bare, io.StringIO()), (marked, io.StringIO()), (marked, Terminal())]
    best = [np.inf] * len(cases)
    for _ in range(ROUNDS):
        for i, (call, stream) in enumerate(cases):
            with contextlib.redirect_stderr(stream):
                best[i] = min(best[i], timeit.timeit(call, number=CALLS) / CALLS)
    return (
        f"Being ready to show progress makes a `compound` of {1e6 * best[0]:.0f} microseconds take "
        f"{best[1] / best[0]:.2f} times as long in a pipe,\nand {best[2] / best[0]:.2f} times on a "
        f"terminal (`python -m benchmarks.progress`; {platform.machine()}, Python "
        f"{platform.python_version()})."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.progress", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/reports.md")
    options, found = parser.parse_args(), figures()
    print(found)
    if options.write:
        write(Section("figures", found, PAGE))


if __name__ == "__main__":
    main()
