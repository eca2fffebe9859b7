"""Time CreditRisk+ with every obligor's contribution, beside one compound Poisson.

The argument is the number of obligors. It prints both times, the whole process's peak memory, and
how far the contributions are from adding up to the expected shortfall.
"""

import gc
import sys
import time

import numpy as np
import pandas as pd

from benchmarks.worker import resident
from pyactuar import CreditRiskPlus, compound, counts

SECTORS, NODES, LEVEL = 20, 100_000, 0.999


def book(obligors: int) -> tuple[pd.DataFrame, dict[str, float]]:
    """Return lognormal exposures, each with some weight in every sector, and the variances."""
    rng = np.random.default_rng(obligors)
    variances = {f"sector {k}": v for k, v in enumerate(np.linspace(0.2, 1.5, SECTORS))}
    weights = rng.dirichlet(np.full(SECTORS + 1, 0.3), obligors)
    frame = pd.DataFrame(weights[:, 1:], columns=list(variances))
    frame["exposure"] = rng.lognormal(11, 1.5, obligors)
    frame["pd"] = rng.beta(0.5, 250, obligors)
    frame["lgd"] = rng.uniform(0.2, 0.8, obligors)
    return frame, variances


def main(obligors: int) -> None:
    frame, variances = book(obligors)
    losses = (frame["exposure"] * frame["lgd"]).to_numpy()
    expected = losses * frame["pd"].to_numpy()
    unit = 4 * expected.sum() / NODES  # the distribution fills the lattice
    bands = np.ceil(losses / unit).astype(int)
    intensities = np.bincount(bands, expected / (bands * unit))
    count, severity = counts.Poisson(intensities.sum()), intensities / intensities.sum()

    model_times, poisson_times = [], []
    for _ in range(3):
        start = time.perf_counter()
        model = CreditRiskPlus(frame, variances, unit)
        loss = model.distribution(nodes=NODES, tol=1 - LEVEL, progress=False)
        parts = model.contributions(LEVEL, progress=False)
        model_times.append(time.perf_counter() - start)
        gap = abs(parts.sum() / loss.expected_shortfall(LEVEL) - 1)
        del model, loss
        gc.collect()  # so that the peak is that of one model
        for _ in range(3):
            start = time.perf_counter()
            compound(count, severity, nodes=NODES, tol=1 - LEVEL)
            poisson_times.append(time.perf_counter() - start)
    print(min(model_times), min(poisson_times), resident("VmHWM"), gap)


if __name__ == "__main__":
    main(int(sys.argv[1]))
