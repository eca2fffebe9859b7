"""Time one Python tool on one case, in a process of its own.

The folder given holds ``job.json`` and ``severity.bin``. For each line of input, the worker runs
one round, and reports its median time and the growth in resident memory during the first run. It
leaves the probabilities in ``result.bin``.
"""

import json
import logging
import math
import re
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

Job = dict[str, Any]
Task = Callable[[], Any]

FFT_PEERS = ("aggregate, FFT", "gemact, FFT", "lossmodels, FFT")


def pyactuar_recursion(job: Job, f: np.ndarray) -> Task:
    from pyactuar import aggregateDist

    arguments = {**job["count"], "x_scale": job["step"]}
    if job["nodes"]:
        arguments.update(maxit=job["nodes"] - 1, tol=1e-300)
    return lambda: aggregateDist("recursive", model_sev=f, **arguments).probabilities


def pyactuar_compound(job: Job, f: np.ndarray, **options: Any) -> Task:
    from pyactuar import compound, counts

    lam, grid = job["count"]["lambda"], {"step": job["step"], "nodes": job["nodes"]}
    return lambda: compound(counts.Poisson(lam), f, **grid, **options).probabilities


def pyactuar_lognormal(job: Job, f: np.ndarray) -> Task:
    from pyactuar import severities

    claim: Any = severities.Lognormal(0, 2)
    return pyactuar_compound(job, claim, discretization="rounding")


def pyactuar_simulation(job: Job, f: np.ndarray) -> Task:
    from pyactuar import aggregateDist, counts, severities

    model = {"model_freq": counts.Poisson(10), "model_sev": severities.Gamma(2)}
    return lambda: aggregateDist("simulation", **model, nb_simul=job["nodes"], seed=1).probabilities


def pyactuar_quantile(job: Job, f: np.ndarray) -> Task:
    from pyactuar import compound, counts, factors, severities

    count = {
        "Poisson(1e6)": lambda: counts.Poisson(1e6),
        "Binomial(1e6, 0.9)": lambda: counts.Binomial(10**6, 0.9),
        "MixedPoisson(1e5, lognormal factor)": lambda: counts.MixedPoisson(
            1e5, factors.Lognormal(-0.02, 0.2)
        ),
        None: lambda: counts.Poisson(1),  # the worker's small first run
    }[job["count"].get("name")]
    return lambda: compound(count(), severities.Lognormal(8, 1)).ppf(0.995)


def twice(tool: Callable[..., Task], job: Job, f: np.ndarray, threads: int) -> Task:
    """Repeat each model ten times, as the system takes a moment to put a thread on its own core."""
    pool, tasks = ThreadPoolExecutor(threads), [tool(job, f.copy()) for _ in range(2)]
    return lambda: list(pool.map(lambda task: [task() for _ in range(10)][-1], tasks))[-1]


def bare_fft(job: Job, f: np.ndarray) -> Task:
    from pyactuar.lattice import reuse_freed_memory

    reuse_freed_memory()  # as pyactuar does; page faults would otherwise double the FFT's time
    lam, n = job["count"]["lambda"], job["nodes"]
    return lambda: np.fft.irfft(np.exp(lam * (np.fft.rfft(f, 2 * n) - 1)))[:n]


def direct(job: Job, f: np.ndarray) -> Task:
    from benchmarks import reference

    return lambda: reference.direct(f, job["count"]["lambda"], job["nodes"])


def aggregate_fft(job: Job, f: np.ndarray) -> Task:
    from aggregate import ft, ift

    lam, padded = job["count"]["lambda"], _resized(f, job["nodes"])
    return lambda: ift(np.exp(lam * (ft(padded, 1, None) - 1)), 1, None)


def aggregate_lognormal(job: Job, f: np.ndarray) -> Task:
    from aggregate import Aggregate

    def task() -> Any:
        claims = {"sev_name": "lognorm", "sev_a": 2, "sev_scale": 1}
        model = Aggregate("case", exp_en=job["count"]["lambda"], freq_name="poisson", **claims)
        model.update(log2=int(math.log2(job["nodes"])), bs=job["step"], normalize=False)
        return model.agg_density

    return task


def gemact_vector(job: Job, f: np.ndarray, fft: bool) -> Task:
    from gemact import Frequency
    from gemact.calculators import LossModelCalculator as Calculator

    n, step = job["nodes"], job["step"]
    count = Frequency(dist="poisson", par={"mu": job["count"]["lambda"]})
    claims = {"nodes": step * np.arange(n), "fj": _resized(f, n)}

    def task() -> Any:
        if fft:
            result = Calculator.fast_fourier_transform(claims, count, n, step, False, 0)
        else:
            result = Calculator.panjer_recursion(count, claims, n, step)
        return np.diff(result["cdf"], prepend=0)

    return task


def gemact_lognormal(job: Job, f: np.ndarray) -> Task:
    from gemact import Frequency, LossModel, Severity

    def task() -> Any:
        model = LossModel(
            frequency=Frequency(dist="poisson", par={"mu": job["count"]["lambda"]}),
            severity=Severity(dist="lognormal", par={"shape": 2, "scale": 1}),
            aggr_loss_dist_method="fft",
            sev_discr_method="massdispersal",
            sev_discr_step=job["step"],
            n_sev_discr_nodes=job["nodes"],
            n_aggr_dist_nodes=job["nodes"],
        )
        return np.diff(model.dist[0].cumprobs, prepend=0)

    return task


def lossmodels_vector(job: Job, f: np.ndarray, fft: bool) -> Task:
    from lossmodels.aggregate import fft_aggregate_poisson, panjer_recursion
    from lossmodels.frequency import Poisson

    method = fft_aggregate_poisson if fft else panjer_recursion
    return lambda: method(Poisson(job["count"]["lambda"]), f, job["nodes"] - 1)


TOOLS: dict[str, Callable[[Job, np.ndarray], Task]] = {
    "pyactuar": pyactuar_recursion,
    "pyactuar, compound": pyactuar_compound,
    "pyactuar, FFT": lambda job, f: pyactuar_compound(job, f, method="fft"),
    "pyactuar, discretizing": pyactuar_lognormal,
    "pyactuar, simulation": pyactuar_simulation,
    "pyactuar, ppf(0.995)": pyactuar_quantile,
    "pyactuar, twice in one thread": lambda job, f: twice(pyactuar_compound, job, f, 1),
    "pyactuar, twice in two threads": lambda job, f: twice(pyactuar_compound, job, f, 2),
    "bare FFT": bare_fft,
    "bare FFT, twice in one thread": lambda job, f: twice(bare_fft, job, f, 1),
    "bare FFT, twice in two threads": lambda job, f: twice(bare_fft, job, f, 2),
    "direct dgemm": direct,
    "aggregate, FFT": aggregate_fft,
    "aggregate, discretizing": aggregate_lognormal,
    "gemact, FFT": lambda job, f: gemact_vector(job, f, fft=True),
    "gemact, recursion": lambda job, f: gemact_vector(job, f, fft=False),
    "gemact, discretizing": gemact_lognormal,
    "lossmodels, FFT": lambda job, f: lossmodels_vector(job, f, fft=True),
    "lossmodels, recursion": lambda job, f: lossmodels_vector(job, f, fft=False),
}


def _resized(f: np.ndarray, n: int) -> np.ndarray:
    return np.r_[f, np.zeros(n)][:n]


def resident(field: str) -> float:
    """Return a memory figure of this process in bytes, which only Linux reports."""
    found = re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return 1024 * float(found[1]) if found else math.nan


def main(folder: Path) -> None:
    job, f = json.loads((folder / "job.json").read_text()), np.fromfile(folder / "severity.bin")
    logging.disable(logging.WARNING)
    make = TOOLS[job["tool"]]
    task = make(job, f)
    warnings.simplefilter("ignore")
    # A small run first, so that what a tool imports on first use is not counted as its memory.
    make({**job, "nodes": 2048, "count": {"model.freq": "poisson", "lambda": 1}}, f[:2048])()
    Path("/proc/self/clear_refs").write_text("5")
    before, memory = resident("VmRSS"), None
    print("report", flush=True)
    for _ in sys.stdin:
        times: list[float] = []
        while sum(times) < job["seconds"]:
            start = time.perf_counter()
            result = task()
            times.append(time.perf_counter() - start)
            if memory is None:
                memory = resident("VmHWM") - before
                np.asarray(result, dtype=float).tofile(folder / "result.bin")
            del result
        print("\nreport", np.median(times), memory, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
