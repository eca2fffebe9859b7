"""The speed targets. Each group measures its tools in one run and yields ratios."""

import compileall
import sys
from dataclasses import replace
from itertools import pairwise

from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.figures import ROOT, Figures, Measurement, Ratio
from benchmarks.measure import compare, output_of, start_up
from benchmarks.worker import FFT_PEERS
from pyactuar.lattice._engine import available

FIRST_RESULT = """
from pyactuar import aggregateDist, discretize, levgamma, pgamma
fx = discretize(lambda x: pgamma(x, 2, 1), 0, 22, 0.5, "unbiased", lambda x: levgamma(x, 2, 1))
aggregateDist("recursive", "poisson", fx, lambda_=10, x_scale=0.5)(30)
"""


def _over_bare_fft(ours: Measurement, bare: Measurement) -> Ratio:
    return Ratio(f"{ours.case}: time over the bare FFT", ours.seconds / bare.seconds, 1.25)


def _against_actuar(case: Case, factor: float, peers: tuple[str, ...]) -> Figures:
    ours, theirs, *bare = compare(
        (case, "pyactuar"), (case, "actuar"), *([(case, "bare FFT")] if case.nodes else [])
    )
    yield from (ours, theirs, *bare)
    yield from compare(*((case, peer, ours.nodes) for peer in peers), rounds=2)
    yield from (_over_bare_fft(ours, run) for run in bare)
    what = f"{case.name}: times faster than actuar"
    yield Ratio(what, theirs.seconds / ours.seconds, factor, floor=True)


def coursework() -> Figures:
    peers = (*FFT_PEERS, "gemact, recursion", "lossmodels, recursion")
    yield from _against_actuar(cases.coursework(0.5, "unbiased"), 2, peers)
    yield from _against_actuar(cases.coursework(0.02, "rounding"), 60, peers)


def short() -> Figures:
    for nodes in (1024, 4096, 16_384):
        case = cases.lognormal(nodes)
        ours, bare = compare((case, "pyactuar, compound"), (case, "bare FFT"))
        yield from (ours, bare, _over_bare_fft(ours, bare))


def lognormal() -> Figures:
    yield from _against_actuar(cases.lognormal(), 500, ("direct dgemm", *FFT_PEERS))


def engines() -> Figures:
    yield from compare(*((cases.lognormal(), f"pyactuar on {name}") for name in available()))


def discretizing() -> Figures:
    case = cases.lognormal()
    names = ("pyactuar", "aggregate", "gemact")
    ours, *peers = compare(*((case, f"{name}, discretizing") for name in names))
    yield from (ours, *peers)
    for name, peer in zip(names[1:], peers, strict=True):
        what = f"{case.name}, discretization included: time over {name}'s FFT"
        yield Ratio(what, ours.seconds / peer.seconds, 1)


def pareto() -> Figures:
    yield from _against_actuar(cases.pareto(), 1500, ("direct dgemm", *FFT_PEERS))


def growth() -> Figures:
    for name, make in ("Heavy tail", cases.heavy_tail), ("Light tail", cases.light_tail):
        runs = compare(*((make(10**power), "pyactuar, compound") for power in (5, 6, 7)))
        yield from runs
        for few, long in pairwise(runs):
            what = f"{name}: time for {long.nodes:,} knots over that for {few.nodes:,}"
            yield Ratio(what, long.seconds / few.seconds, 13 if long.nodes > 10**6 else 16)
        yield Ratio(f"{name}: most bytes a knot", max(r.memory / r.nodes for r in runs), 80)


def counts() -> Figures:
    every = [cases.lognormal(), *cases.other_counts()]
    poisson, *others = compare(*((case, "pyactuar") for case in every))
    for run, most in zip(others, (1.7, 2.8, 3.5), strict=True):
        yield run
        yield Ratio(f"{run.case}: time over the Poisson's", run.seconds / poisson.seconds, most)


def claims() -> Figures:
    few, many = compare(*((cases.many_claims(lam), "pyactuar") for lam in (1e5, 1e6)))
    yield from (few, many)
    ratio = many.seconds / many.nodes / (few.seconds / few.nodes)
    yield Ratio(f"{many.case}: time a knot over that at a tenth of the mean", ratio, 1.1)


def large() -> Figures:
    pair = replace(cases.lognormal(2**18), name="Transform of 524,288 points", checked=False)
    jobs = [(case, "pyactuar, ppf(0.995)") for case in cases.large_counts()]
    bare, *runs = compare((pair, "bare FFT"), *jobs)
    yield from (bare, *runs)
    for run in runs:
        what = f"{run.case}, automatic grid: time over a bare FFT pair of length 2^19"
        yield Ratio(what, run.seconds / bare.seconds, 20)


def threads() -> Figures:
    case = cases.pareto()
    ways = [f"twice in {n}" for n in ("one thread", "two threads")]
    jobs = [(case, f"{tool}, {way}") for tool in ("pyactuar", "bare FFT") for way in ways]
    one, two, *others = compare(*jobs)  # the bare FFT shows what the machine allows
    yield from (one, two, *others)
    yield Ratio("Two Pareto models on two threads: speed-up", one.seconds / two.seconds, 1.7, True)


def hard() -> Figures:
    ratios = {}
    for case in cases.hard():
        ours, direct = compare((case, "pyactuar, compound"), (case, "direct dgemm"), rounds=3)
        yield from (ours, direct)
        ratios[case.name] = ours.seconds / direct.seconds
    yield Ratio("Hard cases: largest time over the direct method's", max(ratios.values()), 1)


def fft() -> Figures:
    """pyactuar and aggregate pad to twice the length, so the others get twice the knots."""
    case = replace(cases.lognormal(), name="Lognormal, transform of 131,072 points")
    jobs = [(case, peer, 2**16 if "aggregate" in peer else 2**17) for peer in FFT_PEERS]
    ours, *peers = compare((case, "pyactuar, FFT"), *jobs)
    yield from (ours, *peers)
    fastest = min(peer.seconds for peer in peers)
    yield Ratio('`method="fft"`: time over the fastest peer\'s', ours.seconds / fastest, 1)


def simulation() -> Figures:
    case = cases.coursework(0.5, "rounding")
    case = replace(case, name="Simulation of 1,000,000 years", nodes=10**6, checked=False)
    ours, theirs = compare((case, "pyactuar, simulation"), (case, "actuar, simulation"))
    yield from (ours, theirs)
    yield Ratio(f"{case.name}: times faster than actuar", theirs.seconds / ours.seconds, 5, True)


def start() -> Figures:
    nan = float("nan")
    compileall.compile_dir(ROOT / "pyactuar", quiet=1)  # as pip has done for the peers
    programs = {"pyactuar, with a first result": FIRST_RESULT}
    programs |= {peer: f"import {peer}" for peer in ("aggregate", "gemact", "lossmodels")}
    times = dict(zip(programs, start_up(*programs.values()), strict=True))
    yield from (Measurement("Import", tool, 0, time, nan, nan) for tool, time in times.items())
    ours, *peers = times.values()
    yield Ratio("Import and a first result: time over the fastest import", ours / min(peers), 1 / 3)


def credit() -> Figures:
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


GROUPS = [
    coursework,
    short,
    lognormal,
    engines,
    discretizing,
    pareto,
    threads,
    counts,
    claims,
    large,
    growth,
    hard,
    fft,
    simulation,
    start,
    credit,
]
