"""The speed targets. Each group measures its tools in one run and yields ratios."""

import compileall
import sys
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.measure import ROOT, Measurement, compare, measure, output_of, start_up

FFT_PEERS = ("aggregate, FFT", "gemact, FFT", "lossmodels, FFT")
FIRST_RESULT = """
from pyactuar import *
fx = discretize(lambda x: pgamma(x, 2, 1), 0, 22, 0.5, "unbiased", lambda x: levgamma(x, 2, 1))
aggregateDist("recursive", "poisson", fx, lambda_=10, x_scale=0.5)(30)
"""


class Ratio(NamedTuple):
    """A measured figure and its target, which is a floor or a ceiling."""

    what: str
    value: float
    target: float
    floor: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.floor else self.value <= self.target


Results = Iterator[Measurement | Ratio]


def _against_actuar(case: Case, factor: float, peers: tuple[str, ...]) -> Results:
    ours, theirs = compare((case, "pyactuar"), (case, "actuar"))
    yield from (ours, theirs)
    yield from (measure(case, peer, ours.nodes) for peer in peers)
    what = f"{case.name}: times faster than actuar"
    yield Ratio(what, theirs.seconds / ours.seconds, factor, floor=True)


def coursework() -> Results:
    peers = (*FFT_PEERS, "gemact, recursion", "lossmodels, recursion")
    yield from _against_actuar(cases.coursework(0.5, "unbiased"), 1, peers)
    yield from _against_actuar(cases.coursework(0.02, "rounding"), 12, peers)


def lognormal() -> Results:
    case = cases.lognormal()
    yield from _against_actuar(case, 500, ("direct dgemm", "gemact, recursion", *FFT_PEERS))


def discretizing() -> Results:
    case = cases.lognormal()
    names = ("pyactuar", "aggregate", "gemact")
    ours, *peers = compare(*((case, f"{name}, discretizing") for name in names))
    yield from (ours, *peers)
    for name, peer in zip(names[1:], peers, strict=True):
        what = f"{case.name}, discretization included: time over {name}'s FFT"
        yield Ratio(what, ours.seconds / peer.seconds, 1)


def pareto() -> Results:
    yield from _against_actuar(cases.pareto(), 1500, ("direct dgemm", *FFT_PEERS))


def growth() -> Results:
    for name, make in ("Heavy tail", cases.heavy_tail), ("Light tail", cases.light_tail):
        runs = compare(*((make(10**power), "pyactuar, compound") for power in (5, 6, 7)))
        yield from runs
        for short, long in pairwise(runs):
            what = f"{name}: time for {long.nodes:,} nodes over that for {short.nodes:,}"
            yield Ratio(what, long.seconds / short.seconds, 16)
        yield Ratio(f"{name}: most bytes a node", max(r.memory / r.nodes for r in runs), 200)


def counts() -> Results:
    every = [cases.lognormal(), *cases.other_counts()]
    poisson, *others = compare(*((case, "pyactuar") for case in every))
    for run, most in zip(others, (2, 6, 5), strict=True):
        yield run
        yield Ratio(f"{run.case}: time over the Poisson's", run.seconds / poisson.seconds, most)


def claims() -> Results:
    few, many = compare(*((cases.many_claims(lam), "pyactuar") for lam in (1e5, 1e6)))
    yield from (few, many)
    ratio = many.seconds / many.nodes / (few.seconds / few.nodes)
    yield Ratio(f"{many.case}: time a node over that at a tenth of the mean", ratio, 1.1)


def hard() -> Results:
    ratios = {}
    for case in cases.hard():
        ours, direct = compare((case, "pyactuar, compound"), (case, "direct dgemm"))
        yield from (ours, direct)
        ratios[case.name] = ours.seconds / direct.seconds
    yield Ratio("Hard cases: largest time over the direct method's", max(ratios.values()), 1.5)


def fft() -> Results:
    """pyactuar and aggregate pad to twice the length, so the others get twice the nodes."""
    case = cases.lognormal()
    case.name = "Lognormal, transform of 131,072 points"
    jobs = [(case, peer, 2**16 if "aggregate" in peer else 2**17) for peer in FFT_PEERS]
    ours, *peers = compare((case, "pyactuar, FFT"), *jobs)
    yield from (ours, *peers)
    fastest = min(peer.seconds for peer in peers)
    yield Ratio('`method="fft"`: time over the fastest peer\'s', ours.seconds / fastest, 1)


def simulation() -> Results:
    case = cases.coursework(0.5, "rounding")
    case.name, case.nodes = "Simulation of 1,000,000 years", 10**6
    ours, theirs = compare((case, "pyactuar, simulation"), (case, "actuar, simulation"))
    yield from (ours, theirs)
    yield Ratio(f"{case.name}: times faster than actuar", theirs.seconds / ours.seconds, 5, True)


def start() -> Results:
    nan = float("nan")
    compileall.compile_dir(ROOT / "pyactuar", quiet=1)  # as pip has done for the peers
    programs = {"pyactuar, with a first result": FIRST_RESULT}
    programs |= {peer: f"import {peer}" for peer in ("aggregate", "gemact", "lossmodels")}
    times = dict(zip(programs, start_up(*programs.values()), strict=True))
    yield from (Measurement("Import", tool, 0, time, nan, nan) for tool, time in times.items())
    ours, *peers = times.values()
    yield Ratio("Import and a first result: time over the fastest import", ours / min(peers), 1 / 3)


def credit() -> Results:
    times = []
    for obligors in (100_000, 300_000, 1_000_000):
        printed = output_of(sys.executable, "-m", "benchmarks.credit", obligors)
        seconds, poisson, memory, gap = map(float, printed.split())
        name = f"CreditRisk+, {obligors:,} obligors"
        yield Measurement(name, "pyactuar", 100_000, seconds, memory, gap)
        times.append(seconds)
    yield Ratio(f"{name}: time over one compound Poisson's", seconds / poisson, 150)
    yield Ratio(f"{name}: peak GB", memory / 1e9, 2)
    yield Ratio(f"{name}: time over that for a tenth of them", seconds / times[0], 10)


GROUPS: dict[str, Callable[[], Results]] = {
    group.__name__: group
    for group in (
        coursework,
        lognormal,
        discretizing,
        pareto,
        growth,
        counts,
        claims,
        hard,
        fft,
        simulation,
        start,
        credit,
    )
}
