"""The picture of time and error against knots, for the lognormal case on ever finer lattices."""

from functools import partial
from pathlib import Path

from benchmarks import cases
from benchmarks.figures import PAGE, Figures, Measurement, Picture
from benchmarks.measure import compare
from benchmarks.worker import FFT_PEERS

_PATIENCE = 0.15  # seconds; a tool that takes longer is not tried on a longer lattice
_RECURSIONS = ("pyactuar", "actuar", "gemact, recursion", "lossmodels, recursion")
_COLOURS = {"pyactuar": "C3", "actuar": "k", "gemact": "C0", "lossmodels": "C2"}


def curves() -> Figures:
    runs: dict[str, list[Measurement]] = {
        tool: [] for tool in (*_RECURSIONS, "pyactuar, FFT", *FFT_PEERS)
    }
    for power in range(4, 10):
        case = cases.lognormal(4**power)
        tools = [tool for tool, done in runs.items() if not done or done[-1].seconds < _PATIENCE]
        for run in compare(*((case, tool) for tool in tools), rounds=1):
            runs[run.tool].append(run)
    yield Picture(PAGE.parent / "figures" / "time-against-knots.png", partial(_draw, runs))


def _draw(runs: dict[str, list[Measurement]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    time, error = figure.subplots(1, 2, sharex=True)
    for tool, done in runs.items():
        style = {
            "color": _COLOURS.get(tool.split(",")[0], "C1"),
            "linestyle": "-" if tool in _RECURSIONS else "--",
            "linewidth": 2.5 if tool == "pyactuar" else 1.2,
            "marker": ".",
        }
        nodes = [run.nodes for run in done]
        time.loglog(nodes, [run.seconds for run in done], label=tool, **style)
        error.loglog(nodes, [run.error for run in done], **style)
    time.set(xlabel="knots", ylabel="seconds", title="Time")
    error.set(xlabel="knots", title="Worst relative error of a probability")
    for axes in (time, error):
        axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=100)


GROUPS = [curves]
