"""Measure the planner's speed and errors. Run it as `python -m benchmarks.answers`."""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from benchmarks.figures import ROOT, Section, write
from tests.grids import examples, sweep

PAGE = ROOT / "docs" / "accuracy.md"
RELEASE = "8eae7a7"  # 0.1.0, which had one lattice for all questions
RTOL = 1e-4
_EXAMPLE = """
import re, sys, time
from tests.grids.examples import EXAMPLES
start = time.perf_counter()
EXAMPLES[int(sys.argv[1])].answer()
seconds = time.perf_counter() - start
print(seconds, re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""
_README = """
import timeit
from pyactuar import compound, counts, severities
def model():
    S = compound(counts.Poisson(100), severities.Lognormal(8, 1))
    return S.ppf(0.995), S.expected_shortfall(0.995), S.sf(2_000_000)
print(min(timeit.repeat(model, number=1, repeat=20)))
"""


def numbers(program: str, *arguments: object, folder: object = ROOT) -> list[float]:
    command = [sys.executable, "-c", program, *map(str, arguments)]
    run = subprocess.run(command, cwd=str(folder), capture_output=True, check=True)
    return [float(word) for word in run.stdout.split()]


def speed() -> Section:
    runs = [(*numbers(_EXAMPLE, i), x.name) for i, x in enumerate(examples.EXAMPLES)]
    seconds, _, slowest = max(runs)
    with tempfile.TemporaryDirectory() as old:
        files = subprocess.check_output(["git", "archive", RELEASE, "pyactuar"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", old], input=files, check=True)
        times = [[numbers(_README, folder=each)[0] for each in (ROOT, old)] for _ in range(3)]
    now, then = map(min, zip(*times, strict=True))
    rows = [
        (f"Seconds for the slowest of the {len(runs)} examples ({slowest.lower()})", seconds, 1),
        ("Most MB for any, with Python and its libraries", max(r[1] for r in runs) / 977, 300),
        (
            f"The README's model ({1e3 * now:.0f} ms): time over release 0.1.0's",
            now / then,
            1,
        ),
    ]
    lines = ["| Figure | Measured | Target | |", "|---|--:|--:|---|"]
    for what, value, most in rows:
        verdict = "met" if value <= most else "**missed**"
        lines.append(f"| {what} | {value:.3g} | ≤ {most} | {verdict} |")
    return Section("speed", "\n".join(lines), PAGE)


def errors(first: int, models: int) -> Section:
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        judged = pool.map(sweep.judge, range(first, first + models))
        table = pd.DataFrame([verdict for verdicts in judged for verdict in verdicts])
    table["uncovered"] = table["true_error"] > table["stated_error"]
    table["silent"] = (table["true_error"] > RTOL) & ~table["warned"]
    if len(odd := table[table["uncovered"] | table["silent"] | table["warned"]]):
        print(odd.to_string(), file=sys.stderr)
    print(table.nlargest(12, "seconds").iloc[::2].to_string(), file=sys.stderr)
    lines = [
        "| Kind of model | Figures | Largest error | Above the stated error | Warned "
        "| Wrong without a warning | Median time | Longest |",
        "|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for kind, rows in [*table.groupby("kind", sort=False), ("all", table)]:
        counts = " | ".join(str(rows[name].sum()) for name in ("uncovered", "warned", "silent"))
        lines.append(
            f"| {str(kind).replace('_', ' ').capitalize()} | {len(rows):,} "
            f"| {rows['true_error'].max():.0e} | {counts} "
            f"| {1e3 * rows['seconds'].median():.0f} ms | {rows['seconds'].max():.1f} s |"
        )
    return Section("sweep", "\n".join([f"{models:,} models:", "", *lines]), PAGE)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.answers", description=__doc__)
    parser.add_argument("--models", type=int, default=1040, help="how many to sweep; 0 for none")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--write", action="store_true", help="update docs/accuracy.md")
    options = parser.parse_args()
    sections = [speed(), *([errors(options.first, options.models)] if options.models else [])]
    print(*(section.text for section in sections), sep="\n\n")
    for section in sections if options.write else ():
        write(section)


if __name__ == "__main__":
    main()
