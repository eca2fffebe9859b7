"""Tables and the figure."""

import math
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks import cases
from benchmarks.measure import Measurement, measure, output_of
from benchmarks.targets import FFT_PEERS, Ratio

_PATIENCE = 1.5  # seconds; a tool that takes longer is not tried on a longer lattice


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def _time(seconds: float) -> str:
    return f"{_rounded(seconds)} s" if seconds >= 1 else f"{_rounded(1e3 * seconds)} ms"


def machine() -> str:
    """Describe the hardware and the versions."""
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    r = output_of("Rscript", "-e", 'cat(format(getRversion()), format(packageVersion("actuar")))')
    names = ("numpy", "scipy", "aggregate", "gemact", "lossmodels")
    processor = found[1] if found else platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}. "
        f"Python {platform.python_version()}, {', '.join(f'{n} {version(n)}' for n in names)}, "
        "R {}, actuar {}.".format(*r.split())
    )


def ratio_table(ratios: list[Ratio]) -> str:
    lines = ["| Figure | Measured | Target | |", "|---|--:|--:|---|"]
    for ratio in ratios:
        target = f"{'≥' if ratio.floor else '≤'} {_rounded(ratio.target)}"
        verdict = "met" if ratio.met else "**missed**"
        lines.append(f"| {ratio.what} | {_rounded(ratio.value)} | {target} | {verdict} |")
    return "\n".join(lines)


def measurement_table(runs: list[Measurement]) -> str:
    lines = ["| Case | Tool | Time | Peak MB | Worst relative error |", "|---|---|--:|--:|--:|"]
    for before, run in zip([None, *runs], runs, strict=False):
        case = "" if before and before.case == run.case else run.case
        memory = "" if math.isnan(run.memory) else f"{run.memory / 1e6:,.1f}"
        error = "" if math.isnan(run.error) else f"{run.error:.0e}" if run.error else "reference"
        lines.append(f"| {case} | {run.tool} | {_time(run.seconds)} | {memory} | {error} |")
    return "\n".join(lines)


def plot(path: Path) -> None:
    """Draw time and error against nodes, for the lognormal case on ever finer lattices."""
    from matplotlib.figure import Figure

    lattices = [cases.lognormal(4**power) for power in range(4, 11)]
    recursions = ("pyactuar", "actuar", "gemact, recursion", "lossmodels, recursion")
    colours = {"pyactuar": "C3", "actuar": "k", "gemact": "C0", "lossmodels": "C2"}
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    time, error = figure.subplots(1, 2, sharex=True)
    for tool in (*recursions, "pyactuar, FFT", *FFT_PEERS):
        runs: list[Measurement] = []
        for case in lattices:
            if not runs or runs[-1].seconds < _PATIENCE:
                runs.append(measure(case, tool))
        style = {
            "color": colours.get(tool.split(",")[0], "C1"),
            "linestyle": "-" if tool in recursions else "--",
            "linewidth": 2.5 if tool == "pyactuar" else 1.2,
            "marker": ".",
        }
        nodes = [run.nodes for run in runs]
        time.loglog(nodes, [run.seconds for run in runs], label=tool, **style)
        error.loglog(nodes, [run.error for run in runs], **style)
    time.set(xlabel="nodes", ylabel="seconds", title="Time")
    error.set(xlabel="nodes", title="Worst relative error of a probability")
    for axes in (time, error):
        axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=100)
