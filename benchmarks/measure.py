"""Run a tool on a case in a fresh process, and keep what was measured."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.cases import Case

ROOT = Path(__file__).resolve().parent.parent
SECONDS = 0.6  # a process repeats its task for this long, and the median counts
ROUNDS = 4  # of processes, taken in turn, so that a slow spell of the machine hits every tool
_LONG = 10.0  # seconds; a slower task runs once


class Measurement(NamedTuple):
    case: str
    tool: str
    nodes: int
    seconds: float
    memory: float
    error: float


def output_of(*command: object) -> str:
    """Run a command from the project's root, and stop with its own message if it fails."""
    done = subprocess.run([str(part) for part in command], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def measure(case: Case, tool: str, nodes: int | None = None) -> Measurement:
    """Measure one tool. ``nodes`` overrides the case's, for a tool that needs a length."""
    nodes = nodes or case.nodes
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case.severity.tofile(folder / "severity.bin")
        if tool.startswith("actuar"):
            method = "simulation" if "simulation" in tool else "recursive"
            given = folder, SECONDS, method, case.count["lambda"], case.step, nodes or 0
            printed = output_of("Rscript", "benchmarks/worker.R", *given)
        else:
            job = {"tool": tool, "count": case.count, "step": case.step, "nodes": nodes}
            (folder / "job.json").write_text(json.dumps({**job, "seconds": SECONDS}))
            printed = output_of(sys.executable, "-m", "benchmarks.worker", folder)
        p = np.fromfile(folder / "result.bin")
    seconds, memory = map(float, printed.split()[-2:])
    error = math.nan if "simulation" in tool else case.worst_error(p)
    print(f"{case.name}: {tool}: {seconds:.3g} s", file=sys.stderr)
    return Measurement(case.name, tool, len(p), seconds, memory, error)


def compare(*jobs: tuple[Case, str] | tuple[Case, str, int]) -> list[Measurement]:
    """Measure several tools in turn, for some rounds, and return the best round of each."""
    best = [measure(*job) for job in jobs]
    for _ in range(ROUNDS - 1):
        for i, job in enumerate(jobs):
            if best[i].seconds < _LONG:
                best[i] = min(best[i], measure(*job), key=lambda run: run.seconds)
    return best


def start_up(*programs: str) -> list[float]:
    """Return the best time that each program takes in a new interpreter."""
    timed = "import time\nstart = time.perf_counter()\n{}\nprint(time.perf_counter() - start)"
    rounds = [
        [float(output_of(sys.executable, "-c", timed.format(code))) for code in programs]
        for _ in range(2 * ROUNDS)
    ]
    return [min(times) for times in zip(*rounds, strict=True)]
