"""Run tools on cases, each in a process of its own, and keep what was measured."""

import json
import math
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.cases import Case
from benchmarks.figures import ROOT, Measurement

SECONDS = 0.15  # a process repeats its task for this long, and the median counts
ROUNDS = 5  # taken in turn, so that a slow spell of the machine hits every tool
_PATIENCE = 3.0  # seconds; a tool that has had so long gets no further round


def output_of(*command: object) -> str:
    """Run a command from the project's root, and stop with its own message if it fails."""
    done = subprocess.run([str(part) for part in command], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


class _Worker:
    """A process that times one tool on one case, for one round at each request."""

    def __init__(self, stack: ExitStack, case: Case, tool: str, nodes: int | None = None) -> None:
        self.case, self.tool, self.spent = case, tool, 0.0
        self._seconds, self._memory = math.inf, math.nan
        self._folder = folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        nodes = nodes or case.nodes
        case.severity.tofile(folder / "severity.bin")
        name, _, engine = tool.partition(" on ")
        if tool.startswith("actuar"):
            method = "simulation" if "simulation" in tool else "recursive"
            given = folder, SECONDS, method, case.count["lambda"], case.step, nodes or 0
            command = ["Rscript", "benchmarks/worker.R", *map(str, given)]
        else:
            job = {"tool": name, "count": case.count, "step": case.step, "nodes": nodes}
            (folder / "job.json").write_text(json.dumps({**job, "seconds": SECONDS}))
            command = [sys.executable, "-m", "benchmarks.worker", str(folder)]
        self._process = subprocess.Popen(
            command,
            cwd=ROOT,
            env={**os.environ, "PYACTUAR_ENGINE": engine} if engine else None,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        stack.enter_context(self._process)

    def answer(self) -> list[float]:
        """Wait for the worker's next report. Its other output is the tool's own."""
        for line in self._process.stdout:
            if line.startswith("report"):
                return [float(word) for word in line.split()[1:]]
        sys.exit(f"{self.case.name}: {self.tool} failed.")

    def run_round(self) -> None:
        print(file=self._process.stdin, flush=True)
        seconds, self._memory = self.answer()
        self._seconds = min(self._seconds, seconds)
        self.spent += seconds

    def result(self) -> Measurement:
        p = np.fromfile(self._folder / "result.bin")
        error = self.case.worst_error(p) if self.case.checked else math.nan
        print(f"{self.case.name}: {self.tool}: {self._seconds:.3g} s", file=sys.stderr)
        return Measurement(self.case.name, self.tool, len(p), self._seconds, self._memory, error)


def compare(
    *jobs: tuple[Case, str] | tuple[Case, str, int], rounds: int = ROUNDS
) -> list[Measurement]:
    """Measure several tools in turn, for some rounds, and return the best round of each.

    A job is a case, a tool of worker.py or "actuar", and perhaps a number of knots in place of the
    case's. "TOOL on ENGINE" sets PYACTUAR_ENGINE.
    """
    with ExitStack() as stack:
        workers = [_Worker(stack, *job) for job in jobs]
        for worker in workers:
            worker.answer()  # it is ready, and from now on runs only when asked
        for _ in range(rounds):
            for worker in workers:
                if worker.spent < _PATIENCE:
                    worker.run_round()
        return [worker.result() for worker in workers]


def start_up(*programs: str) -> list[float]:
    """Return the best time that each program takes in a new interpreter."""
    timed = "import time\nstart = time.perf_counter()\n{}\nprint(time.perf_counter() - start)"
    rounds = [
        [float(output_of(sys.executable, "-c", timed.format(code))) for code in programs]
        for _ in range(3)
    ]
    return [min(times) for times in zip(*rounds, strict=True)]
