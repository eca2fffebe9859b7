"""Time default fits of 10,000 values. Run it as `python -m benchmarks.fitting`."""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import scipy.stats

from benchmarks.figures import ROOT, Section, write
from pyactuar import fit_count, fit_severity, fitting

PAGE = ROOT / "docs" / "fitting.md"
N, TARGET, SHOWN = 10_000, 1.0, 6
_TYPICAL = {"min": 100, "max": 5000, "scale": 1000, "threshold": 0, "meanlog": 7, "sdlog": 1.2}
_TYPICAL |= {"prob": 0.3, "p0": 0.3, "size": 10, "mean": 1000, "sd": 300}


def seconds(work: Callable[[], object]) -> float:
    """Return the least processor time of up to three runs: a quick case needs only one."""
    times: list[float] = []
    while len(times) < 3 and min(times, default=TARGET) > TARGET / 3:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def cases() -> Iterator[tuple[str, str, Callable[[], object]]]:
    """Yield each family, the source of its data, and the fit."""
    rng = np.random.default_rng(1)
    sizes = {"lognormal": rng.lognormal(9, 1.2, N), "gamma": rng.gamma(3, 500, N)}
    numbers = {
        "counts near 3": 1 + rng.negative_binomial(2, 0.5, N),
        "counts near 36,000": rng.poisson(36_000 * rng.wald(1, 20, N)),
    }
    kinds = [
        (fitting.SEVERITIES, fitting.severity_family, fit_severity, sizes),
        (fitting.COUNTS, fitting.count_family, fit_count, numbers),
    ]
    for names, lookup, fit, samples in kinds:
        for name in names:
            try:
                family = lookup(name)
            except ValueError:  # it cannot be fitted
                continue
            own = family.distribution({k: _TYPICAL.get(k, 2.0) for k in family.domains})
            others = {} if name == "beta" else samples
            for source, x in {"its own": own.rvs(N, rng), **others}.items():
                yield name, source, partial(fit, x, name)
    for source, x in sizes.items():
        tail = partial(fit_severity, x, tail="gpd", threshold=np.quantile(x, 0.9))
        yield "lognormal with a gpd tail", source, tail


def table() -> str:
    claims = np.random.default_rng(0).gamma(3, 500, N)
    yardstick = min(seconds(partial(scipy.stats.gamma.fit, claims)) for _ in range(3))
    rows = sorted(((seconds(fit), name, source) for name, source, fit in cases()), reverse=True)
    lines = ["| Family | Data | Time | Over scipy's gamma | Target |", "|---|---|--:|--:|---|"]
    for taken, name, source in rows[:SHOWN]:
        verdict = "met" if taken <= TARGET else "**missed**"
        lines.append(f"| {name} | {source} | {taken:.2f} s | {taken / yardstick:.1f} | {verdict} |")
    median = np.median([row[0] for row in rows])
    lines.append(
        f"| The median of {len(rows)} fits | | {median:.2f} s | {median / yardstick:.1f} | |"
    )
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fitting", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/fitting.md")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(figures := table())
    if options.write:
        write(Section("figures", figures, PAGE))


if __name__ == "__main__":
    main()
