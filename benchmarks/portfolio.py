"""Time CreditRisk+ with every obligor's contribution, beside one compound Poisson.

    python benchmarks/portfolio.py [--obligors N [N ...]] [--sectors N] [--nodes N]

Each size runs in a process of its own, so that its peak memory is its own. The time covers reading
the table, the distribution on all the nodes, and the contributions at 99.9%. The yardstick is the
compound Poisson distribution of the same defaults on the same lattice.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from pyactuar import counts
from pyactuar.models.portfolio import CreditRiskPlus

LEVEL = 0.999
MOST_RATIO, MOST_BYTES = 150, 2e9
# Time is linear in obligors if it grows no faster than their number, give or take this noise.
NOISE = 1.2


def book(obligors: int, sectors: int) -> tuple[pd.DataFrame, dict[str, float]]:
    """Return lognormal exposures, each with some weight in every sector, and the variances."""
    rng = np.random.default_rng(obligors)
    variances = {f"sector {k}": v for k, v in enumerate(np.linspace(0.2, 1.5, sectors))}
    weights = rng.dirichlet(np.full(sectors + 1, 0.3), obligors)
    frame = pd.DataFrame(weights[:, 1:], columns=list(variances))
    frame["exposure"] = rng.lognormal(11, 1.5, obligors)
    frame["pd"] = rng.beta(0.5, 250, obligors)
    frame["lgd"] = rng.uniform(0.2, 0.8, obligors)
    return frame, variances


def measure(obligors: int, sectors: int, nodes: int, repeats: int) -> dict[str, float]:
    """Return the best times of the model and of its yardstick, and what shows that it is right."""
    frame, variances = book(obligors, sectors)
    losses = (frame["exposure"] * frame["lgd"]).to_numpy()
    expected = losses * frame["pd"].to_numpy()
    unit = 4 * expected.sum() / nodes  # the distribution fills the lattice
    bands = np.ceil(losses / unit).astype(int)
    intensities = np.bincount(bands, expected / (bands * unit))
    count, severity = counts.Poisson(intensities.sum()), intensities / intensities.sum()

    model_times, poisson_times = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        model = CreditRiskPlus(frame, variances, unit)
        loss = model.distribution(nodes=nodes, tol=1 - LEVEL, progress=False)
        parts = model.contributions(LEVEL, progress=False)
        model_times.append(time.perf_counter() - start)
        del model
        for _ in range(3):
            start = time.perf_counter()
            count._compound(severity, nodes)
            poisson_times.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds": min(model_times),
        "poisson": min(poisson_times),
        "bytes": peak * (1 if sys.platform == "darwin" else 1024),
        "gap": abs(parts.sum() / loss.expected_shortfall(LEVEL) - 1),
        "missing": loss.missing_mass,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--obligors", type=int, nargs="+", default=[100_000, 300_000, 1_000_000])
    parser.add_argument("--sectors", type=int, default=20)
    parser.add_argument("--nodes", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()

    print(
        f"CreditRisk+: {args.sectors} sectors, {args.nodes:,} nodes, contributions at {LEVEL:.1%}"
    )
    print("| Obligors | Time, s | Poisson, s | Ratio | Peak, MB | Sum against ES | Missing mass |")
    print("|---:|---:|---:|---:|---:|---:|---:|")
    sizes, rows = sorted(args.obligors), []
    for obligors in sizes:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            row = pool.submit(measure, obligors, args.sectors, args.nodes, args.repeats).result()
        rows.append(row)
        print(
            f"| {obligors:,} | {row['seconds']:.2f} | {row['poisson']:.3f} "
            f"| {row['seconds'] / row['poisson']:.0f} | {row['bytes'] / 1e6:.0f} "
            f"| {row['gap']:.0e} | {row['missing']:.0e} |",
            flush=True,
        )

    last = rows[-1]
    ratio, growth = last["seconds"] / last["poisson"], last["seconds"] / rows[0]["seconds"]
    more = sizes[-1] / sizes[0]
    print()
    for met, text in [
        (ratio <= MOST_RATIO, f"{ratio:.0f} times one compound Poisson (at most {MOST_RATIO})"),
        (last["bytes"] < MOST_BYTES, f"{last['bytes'] / 1e9:.2f} GB (under {MOST_BYTES / 1e9:g})"),
        (growth <= NOISE * more, f"{growth:.1f} times the time for {more:g} times the obligors"),
    ]:
        print(f"{'met' if met else 'MISSED'}: {text}")


if __name__ == "__main__":
    main()
