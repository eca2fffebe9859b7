"""Time the file readers beside pandas. Run it as `python -m benchmarks.reading`."""

import argparse
import platform
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from benchmarks.figures import ROOT, Section, processor, write
from pyactuar import read_claims, read_obligors

PAGE = ROOT / "docs" / "reading-files.md"
ROWS, SHEET_ROWS = 1_000_000, 200_000
_PEAK = """
import re, sys, warnings, pandas, pyactuar
def size(field):
    return 1024 * int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
warnings.simplefilter("ignore")
before = size("VmRSS")
pyactuar.read_claims(sys.argv[1])
print(size("VmHWM") - before)
"""


def claims(rows: int) -> pd.DataFrame:
    """Return a loss run of ten years, with its claim numbers in no order."""
    rng = np.random.default_rng(rows)
    return pd.DataFrame(
        {
            "Claim No": [f"C{i:07}" for i in rng.permutation(rows)],
            "Date of Loss": np.datetime64("2015-01-01") + np.sort(rng.integers(0, 3652, rows)),
            "Line": rng.choice(["Motor", "Property", "Liability"], rows),
            "Amount": np.round(rng.lognormal(7, 1.5, rows) + 1, 2),
        }
    )


def obligors(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(rows)
    return pd.DataFrame(
        {
            "Name": [f"L{i:07}" for i in range(rows)],
            "Exposure": np.round(rng.lognormal(11, 1.5, rows), 2),
            "PD": np.round(rng.beta(0.5, 250, rows), 6),
            "Sector": rng.choice(["Retail", "Energy", "Property"], rows),
        }
    )


def with_subtotals(frame: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for year, part in frame.groupby(frame["Date of Loss"].dt.year):
        total = {"Claim No": [f"Total {year}"], "Amount": [round(part["Amount"].sum(), 2)]}
        parts += [part, pd.DataFrame(total)]
    return pd.concat(parts)


def write_workbook(frame: pd.DataFrame, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Claims")
    sheet.append(list(frame))
    for row in frame.itertuples(index=False):
        sheet.append(row)
    book.save(path)


def compare(ours: Callable[[], object], theirs: Callable[[], object]) -> tuple[float, float]:
    """Return the best of three times for each, taken in turn."""
    times = np.empty((3, 2))
    for i, j in np.ndindex(3, 2):
        start = time.perf_counter()
        (ours, theirs)[j]()
        times[i, j] = time.perf_counter() - start
    return times[:, 0].min(), times[:, 1].min()


def speed(folder: Path) -> str:
    frame = claims(ROWS)
    dollars = frame.assign(Amount=frame["Amount"].map("${:,.2f}".format))
    german = {"sep": ";", "decimal": ","}
    cases = [
        ("CSV, claims", frame, {}, read_claims),
        ("CSV, date and amount alone", frame[["Date of Loss", "Amount"]], {}, read_claims),
        ("CSV, semicolons and decimal commas", frame, german, read_claims),
        ('CSV, amounts as "$1,234.50"', dollars, {}, read_claims),
        ("CSV, with subtotals", with_subtotals(frame), {}, read_claims),
        ("CSV, obligors", obligors(ROWS), {}, read_obligors),
        (".xlsx, claims", claims(SHEET_ROWS), None, read_claims),
    ]
    lines = [
        "| File | Rows | pyactuar | pandas | Ratio | Target | |",
        "|---|--:|--:|--:|--:|--:|---|",
    ]
    for title, table, style, reader in cases:
        path = folder / "file"
        if style is None:
            write_workbook(table, path)
            rows, target, peer = SHEET_ROWS, 3, partial(pd.read_excel, path, engine="calamine")
        else:
            table.to_csv(path, index=False, **style)
            rows, target, peer = ROWS, 4, partial(pd.read_csv, path, **style)
        if len(reader(path)) != rows:
            raise SystemExit(f"{title}: the file was not read right.")
        ours, theirs = compare(partial(reader, path), peer)
        verdict = "met" if ours <= target * theirs else "**missed**"
        lines.append(
            f"| {title} | {rows:,} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.1f} | "
            f"≤ {target} | {verdict} |"
        )
    return "\n".join(lines)


def memory(folder: Path) -> str:
    lines = ["| Rows of CSV | File | Peak memory | Bytes a byte of file |", "|--:|--:|--:|--:|"]
    for rows in ROWS // 2, ROWS, 2 * ROWS:
        claims(rows).to_csv(path := folder / "file", index=False)
        run = subprocess.run([sys.executable, "-c", _PEAK, path], capture_output=True, check=True)
        peak, size = int(run.stdout), path.stat().st_size
        lines.append(
            f"| {rows:,} | {size / 1e6:.0f} MB | {peak / 1e6:.0f} MB | {peak / size:.1f} |"
        )
    return "\n".join(lines)


def machine() -> str:
    versions = ", ".join(f"{name} {version(name)}" for name in ("pandas", "python-calamine"))
    arrow = "with" if "pyarrow" in sys.modules else "without"
    return f"{processor()}. Python {platform.python_version()}, {versions}, {arrow} pyarrow."


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/reading-files.md")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        figures = "\n\n".join([speed(Path(folder)), memory(Path(folder)), machine()])
    print(figures)
    if options.write:
        write(Section("figures", figures, PAGE))


if __name__ == "__main__":
    main()
