"""The tables."""

import math
import platform
from importlib.metadata import version

from benchmarks import cases
from benchmarks.figures import ROOT, Measurement, Ratio, Section, processor
from benchmarks.measure import output_of
from benchmarks.worker import FFT_PEERS
from pyactuar.lattice import engine_name


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def _time(seconds: float) -> str:
    return f"{_rounded(seconds)} s" if seconds >= 1 else f"{_rounded(1e3 * seconds)} ms"


def machine() -> str:
    """Describe the hardware and the versions."""
    r = output_of("Rscript", "-e", 'cat(format(getRversion()), format(packageVersion("actuar")))')
    names = ("numpy", "scipy", "aggregate", "gemact", "lossmodels")
    return (
        f"{processor()}, {platform.system()}; {engine_name()}. "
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


def headline(runs: list[Measurement]) -> Section:
    """Return the README's table."""
    lines = [
        "| Compound Poisson | pyactuar | A bare FFT | actuar | pyactuar's worst relative error "
        "| The best FFT package's |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for case in (cases.lognormal().name, cases.pareto().name):
        by_tool = {run.tool: run for run in reversed(runs) if run.case == case}
        cells = [_time(by_tool[tool].seconds) for tool in ("pyactuar", "bare FFT", "actuar")]
        errors = by_tool["pyactuar"].error, min(by_tool[peer].error for peer in FFT_PEERS)
        cells += [f"{error:.0e}" for error in errors]
        lines.append(f"| {case.replace(',', ' claims,', 1)} | {' | '.join(cells)} |")
    return Section("headline", "\n".join(lines), ROOT / "README.md")
