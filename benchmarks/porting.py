"""How much of real R scripts the port translates and verifies, and whether its proof can be fooled.

    python -m benchmarks.porting [--write] [--list]

actuar's examples and demos are read from the installed package into a temporary folder.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.figures import ROOT, Section, write
from benchmarks.mutation import outcomes
from r_compat import _driver, _port

PAGE = ROOT / "docs" / "porting.md"
SCRIPTS = ROOT / "tests" / "r_compat" / "scripts"
MUTANTS = 12  # for each of our own scripts; each of actuar's gets a quarter as many

_EXTRACT = """
folder <- commandArgs(TRUE)[1]
pages <- tools::Rd_db("actuar")
for (name in names(pages)) {
  tools::Rd2ex(pages[[name]], file.path(folder, "examples", sub("Rd$", "R", name)))
}
demos <- list.files(system.file("demo", package = "actuar"), full.names = TRUE)
file.copy(demos, file.path(folder, "demos"))
"""


def actuar_scripts(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write actuar's examples and demos into a folder, and return their paths."""
    for name in "examples", "demos":
        (folder / name).mkdir()
    command = [_driver.rscript(), "-e", _EXTRACT, str(folder)]
    subprocess.run(command, check=True, capture_output=True)
    return sorted(folder.glob("examples/*.R")), sorted(folder.glob("demos/*.R"))


def port_of(path: Path) -> _port.Port:
    """Port a script in its own folder. R's random numbers are seeded, so that runs are alike."""
    os.chdir(path.parent)
    script = _driver.read(path)
    if not script.is_document and "set.seed" not in script.code:
        (path.parent / ".Rprofile").write_text("set.seed(1)\n")
    recording = _driver.record(script, _port.WATCH, [], 300, False)
    if recording.error:
        raise RuntimeError(f"{path.name}: {recording.error}")
    return _port.ported(script, recording)


def _column(entry: dict) -> str:
    referee = entry["referee"] or {"verdict": "disagree"}
    return (
        "r_fault"
        if entry["status"] == "differs" and referee["verdict"] != "disagree"
        else entry["status"]
    )


def measure(job: tuple[Path, int]) -> tuple[Counter, list[str]]:
    warnings.simplefilter("ignore")
    path, mutants = job
    port = port_of(path)
    entries = port.report["statements"]
    found = list(outcomes(port, mutants))
    lines = [
        f"{path.name}:{entry['lines'][0]} {_column(entry)}: {entry['reason']}"
        for entry in entries
        if entry["status"] in ("differs", "left_in_r")
    ]
    lines += [f"{path.name} MISSED: {code}" for outcome, code in found if outcome == "missed"]
    return Counter(map(_column, entries)) + Counter(outcome for outcome, _ in found), lines


def _row(name: str, scripts: int, n: Counter) -> str:
    columns = [n[key] for key in ("verified", "not_compared", "r_fault", "differs", "left_in_r")]
    total = sum(columns)
    shares = (total - n["left_in_r"]) / total, n["verified"] / (total - n["not_compared"])
    cells = [f"{x:,}" for x in (scripts, total, *columns)] + [f"{share:.1%}" for share in shares]
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.porting", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/porting.md")
    parser.add_argument("--list", action="store_true", help="list what is not verified")
    options = parser.parse_args()
    os.environ["MPLBACKEND"] = "agg"
    rows = [
        "| Scripts | Files | Statements | Verified | Not compared | R at fault | Differ otherwise "
        "| Left in R | Translated | Verified, of those compared or left |",
        "|---|" + "--:|" * 9,
    ]
    everything, files = Counter(), 0
    with tempfile.TemporaryDirectory() as name, ProcessPoolExecutor() as pool:
        own = Path(shutil.copytree(SCRIPTS, Path(name) / "own"))
        examples, demos = actuar_scripts(Path(name))
        groups = {
            "Written before the translator": (sorted(own.glob("*.R*")), MUTANTS),
            "Written after it": (sorted(own.glob("later/*.R")), MUTANTS),
            "actuar's examples": (examples, MUTANTS // 4),
            "actuar's demos": (demos, MUTANTS // 4),
        }
        pending = {
            k: pool.map(measure, [(p, n) for p in paths]) for k, (paths, n) in groups.items()
        }
        for group, results in pending.items():
            counts = Counter()
            for found, lines in results:
                counts += found
                print(*lines, sep="\n", end="\n" * bool(lines)) if options.list else None
            rows.append(_row(group, len(groups[group][0]), counts))
            everything, files = everything + counts, files + len(groups[group][0])
    rows.append(_row("All", files, everything))
    caught, harmless, missed = (everything[key] for key in ("caught", "harmless", "missed"))
    figures = "\n".join(rows) + (
        f"\n\nOf {caught + harmless + missed:,} mutated ports, the proof caught {caught:,}. "
        f"{harmless:,} changed no value, and {missed:,} changed one and were still called verified."
    )
    print(figures)
    if options.write:
        write(Section("figures", figures, PAGE))


if __name__ == "__main__":
    main()
