"""Time cm and rcomphierarc beside R. Run it as `python -m benchmarks.credibility`."""

import argparse
import platform
import subprocess
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.figures import ROOT, Section, processor, write
from pyactuar import cm, predict, rcomphierarc, severities

PERIODS, SECTORS = 5, 100
_R_SETUP = f"""
suppressMessages(library(actuar))
contracts <- function(n) {{
  sector <- rep_len(1:{SECTORS}, n)
  own <- rnorm({SECTORS})[sector] + rnorm(n)
  x <- 100 + own + outer(rnorm(n), 1:{PERIODS}) + rnorm({PERIODS} * n)
  data.frame(sector, contract = 1:n, r = x, w = matrix(rgamma({PERIODS} * n, 2), n))
}}
best <- function(code, rounds) {{
  code <- substitute(code)
  cat(min(replicate(rounds, sum(system.time(eval(code, globalenv()))[1:2]))))
}}
"""
_R_COLUMNS = f"data, r.1:r.{PERIODS}, w.1:w.{PERIODS}"
_COLUMNS = {"ratios": f"r1:r{PERIODS}", "weights": f"w1:w{PERIODS}"}
_TREND = {"regformula": "~time", "regdata": {"time": range(1, PERIODS + 1)}}
_R_TREND = f"regformula = ~time, regdata = data.frame(time = 1:{PERIODS})"
# The title, the formula, the options in each language, and the size at which R is timed.
MODELS = [
    ("Buhlmann-Straub", "~contract", {}, "", 1_000_000),
    ("Two levels", "~sector + sector:contract", {}, "", 100_000),
    (
        "Two levels, iterative",
        "~sector + sector:contract",
        {"method": "i"},
        'method = "i"',
        100_000,
    ),
    ("Regression", "~contract", _TREND, _R_TREND, 1_000),
]


def best(task: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        task()
        times.append(time.process_time() - start)
    return min(times)


def in_r(setup: str, code: str, rounds: int = 1) -> float:
    script = f"{_R_SETUP}\nset.seed(1)\n{setup}\nbest({{{code}}}, {rounds})"
    done = subprocess.run(
        ["Rscript", "-"], input=script, capture_output=True, text=True, check=True
    )
    return float(done.stdout)


def contracts(n: int) -> pd.DataFrame:
    rng, times = np.random.default_rng(n), np.arange(1, PERIODS + 1)
    sector = np.arange(n) % SECTORS
    own = rng.normal(size=SECTORS)[sector] + rng.normal(size=n)
    x = 100 + own[:, None] + np.outer(rng.normal(size=n), times) + rng.normal(size=(n, PERIODS))
    names = [f"{kind}{t}" for kind in "rw" for t in times]
    table = pd.DataFrame(np.c_[x, rng.gamma(2, size=x.shape)], columns=names)
    return table.assign(sector=sector, contract=np.arange(n))


def premiums(formula: str, table: pd.DataFrame, options: dict) -> object:
    fit = cm(formula, table, **_COLUMNS, **options)
    return predict(fit, newdata={"time": PERIODS + 1} if "regformula" in options else None)


def credibility() -> str:
    tables = {n: contracts(n) for n in (1_000, 100_000, 500_000, 1_000_000)}
    lines = [
        "| Model | 100,000 | 500,000 | 1,000,000 | Contracts in R | R | R over pyactuar |",
        "|---|--:|--:|--:|--:|--:|--:|",
    ]
    for title, formula, options, r_options, size in MODELS:
        ours = {
            n: best(partial(premiums, formula, table, options), 1 if n > 100 * size else 3)
            for n, table in tables.items()
        }
        call = f"cm({', '.join(filter(None, (formula, _R_COLUMNS, r_options)))})"
        theirs = in_r(f"data <- contracts({size})", f"predict({call}, newdata = list(time = 6))")
        each = " | ".join(f"{ours[n] / n * 1e6:.2f} µs" for n in list(tables)[1:])
        lines.append(
            f"| {title} | {each} | {size:,} | {theirs:.2f} s | {theirs / ours[size]:.1f} |"
        )
    return "\n".join(lines)


def simulation() -> str:
    numbers = {
        "cohort": severities.Gamma(4, 2),
        "contract": lambda n, rng, cohort: rng.gamma(cohort),
        "year": lambda n, rng, contract: rng.poisson(contract),
    }
    sizes = {
        "cohort": severities.Normal(7, 0.3),
        "contract": lambda n, rng, cohort: rng.normal(cohort),
        "year": lambda n, rng, contract: rng.lognormal(contract),
    }
    r_models = (
        "expression(cohort = rgamma(4, 2), contract = rgamma(cohort), year = rpois(contract)), "
        "expression(cohort = rnorm(7, 0.3), contract = rnorm(cohort), year = rlnorm(contract))"
    )
    lines = ["| Task | pyactuar | R | R over pyactuar |", "|---|--:|--:|--:|"]
    for each in 100, 1000:
        nodes = {"cohort": SECTORS, "contract": each, "year": PERIODS}
        draw = partial(rcomphierarc, nodes, numbers, sizes, seed=1)
        r_draw = f"simul(list(cohort = {SECTORS}, contract = {each}, year = {PERIODS}), {r_models})"
        tasks = [(f"Simulate {SECTORS * each:,} contracts", draw, "", r_draw)]
        if each == 100:
            tasks.append(("Their `aggregate`", draw().aggregate, f"x <- {r_draw}", "aggregate(x)"))
        for title, task, setup, code in tasks:
            ours, theirs = best(task, 3), in_r(setup, code, 2)
            lines.append(f"| {title} | {ours:.3f} s | {theirs:.3f} s | {theirs / ours:.1f} |")
    return "\n".join(lines)


def machine() -> str:
    return f"{processor()}. Python {platform.python_version()}, pandas {pd.__version__}."


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.credibility", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the two pages in docs")
    options = parser.parse_args()
    for name, measure in ("credibility.md", credibility), ("simulated-portfolios.md", simulation):
        figures = f"{measure()}\n\n{machine()}"
        print(figures, end="\n\n")
        if options.write:
            write(Section("figures", figures, ROOT / "docs" / name))


if __name__ == "__main__":
    main()
