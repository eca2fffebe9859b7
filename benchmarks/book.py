"""Time books and reinsurance beside aggregate and gemact, at equal accuracy.

Run it with the Python of .venv-benchmark, which scripts/benchmark makes. A peer is timed on the
shortest lattice on which it is right to RTOL, and on the next one too, so that luck does not count.
It is told the range of that lattice, and the search is not timed. pyactuar is told nothing.
"""

import argparse
import contextlib
import io
import math
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.figures import ROOT, Section, write
from pyactuar import (
    Layer,
    LimitProfile,
    Lines,
    Programme,
    compound,
    counts,
    individual_model,
    severities,
)

PAGE = ROOT / "docs" / "performance.md"
RTOL = 1e-4
POWERS = range(8, 23)
PATIENCE = 2.0  # seconds; a peer that takes longer is not tried on a longer lattice
LEVEL = 0.995

# limit, attachment, reinstatements, share
TOWER = [(1, 1, 3, 1), (3, 2, 2, 0.9), (5, 5, 2, 1), (15, 10, 1, 0.8), (25, 25, 1, 1)]
PROFILE = {"limit": [50, 200, 1000], "deductible": [0, 5, 20], "claims": [30, 15, 5]}


class Case(NamedTuple):
    """A question. pyactuar's function takes rtol, and a peer's the logarithm of its length."""

    name: str
    ours: Callable[[float], Any]
    aggregate: Callable[[int], Any] | None
    gemact: Callable[[int], Any] | None


def by_aggregate(program: str, top: float, power: int) -> Any:
    from aggregate import build

    model = build(f"agg case {program}", update=False)
    model.update(log2=power, bs=top / 2**power, normalize=False)
    return model


def by_gemact(count: Any, claim: Any, step: float, power: int, **more: Any) -> Any:
    from gemact import Frequency, LossModel, Severity

    return LossModel(
        frequency=Frequency(dist=count[0], par=count[1]),
        severity=Severity(dist=claim[0], par=claim[1]),
        aggr_loss_dist_method="fft",
        sev_discr_method="massdispersal",
        sev_discr_step=step,
        n_aggr_dist_nodes=2**power,
        **{"n_sev_discr_nodes": 2**power, **more},
    )


def quantile_case(name: str, ours: Any, program: str, theirs: Any, top: float) -> Case:
    return Case(
        f"VaR: {name}",
        lambda rtol: compound(*ours(), rtol=rtol).ppf(LEVEL),
        lambda power: by_aggregate(program, top, power).q(LEVEL),
        theirs and (lambda power: by_gemact(*theirs[:2], theirs[2] / 2**power, power).ppf(LEVEL)),
    )


def profile() -> tuple[Any, Any]:
    book = LimitProfile(PROFILE, severities.Lognormal.from_mean(20, cv=3))
    return book.count, book.severity


def tower(rtol: float = RTOL, layers: int = 5) -> Programme:
    terms = [Layer(y, x, reinstatements=k, share=share) for y, x, k, share in TOWER[:layers]]
    return Programme(counts.Poisson(100), severities.Pareto(1.8, 0.15), terms, rtol=rtol)


def losses_by_aggregate(layers: int, power: int) -> list[float]:
    out = []
    for limit, attachment, number, share in TOWER[:layers]:
        claims = 100 * (1 + attachment / 0.15) ** -1.8
        program = (
            f"{claims!r} claims {limit} xs {attachment} sev 0.15 * lomax 1.8 poisson "
            f"aggregate ceded to {(number + 1) * limit} xs 0"
        )
        model = by_aggregate(program, 16 * limit, power)
        out.append(share * float(model.agg_density @ model.xs))
    return out


def premiums_by_gemact(layers: int, power: int) -> Any:
    import gemact

    terms = [
        gemact.Layer(cover=y, deductible=x, n_reinst=k, reinst_percentage=1, share=share)
        for y, x, k, share in TOWER[:layers]
    ]
    model = by_gemact(
        ("poisson", {"mu": 100}),
        ("pareto2", {"shape": 1.8, "scale": 0.15, "min": 0}),
        1.0,  # gemact fits the step to each layer
        power,
        n_sev_discr_nodes=2**power // 16,
        policystructure=gemact.PolicyStructure(layers=terms),
    )
    return model.pure_premium_dist


def cases() -> list[Case]:
    def losses(layers: int, rtol: float) -> list[float]:
        programme = tower(rtol, layers)
        return [programme[name].mean() for name in programme]

    def premiums(layers: int, rtol: float) -> list[float]:
        programme = tower(rtol, layers)
        return [programme.premium(name) for name in programme]

    out = [
        quantile_case(
            "Poisson(100), lognormal(0, 2)",
            lambda: (counts.Poisson(100), severities.Lognormal(0, 2)),
            "100 claims sev 1 * lognorm 2 poisson",
            (("poisson", {"mu": 100}), ("lognormal", {"shape": 2, "scale": 1}), 2**17),
            2**15,
        ),
        quantile_case(
            "negative binomial with mean 50, gamma",
            lambda: (counts.NegativeBinomial(25, mu=50), severities.Gamma(2, scale=500)),
            "50 claims sev 500 * gamma 2 mixed gamma 0.2",
            (("nbinom", {"n": 25, "p": 1 / 3}), ("gamma", {"a": 2, "scale": 500}), 2**17),
            2**17,
        ),
        quantile_case(
            "a limit profile of three bands",
            profile,
            "[30 15 5] claims [50 200 1000] xs [0 5 20] sev lognorm 20 cv 3 poisson",
            None,
            2**13,
        ),
    ]
    for layers, name in (1, "one layer"), (5, "five layers"):
        ours, theirs = partial(losses, layers), partial(losses_by_aggregate, layers)
        out.append(Case(f"Expected loss: {name}", ours, theirs, None))
        ours, theirs = partial(premiums, layers), partial(premiums_by_gemact, layers)
        out.append(Case(f"Premium: {name}", ours, None, theirs))
    return out


def timed(task: Callable[[], Any], rounds: int = 3) -> tuple[float, Any]:
    """Return the least processor time of some rounds, and the answer."""
    best = math.inf
    for _ in range(rounds):
        start = time.process_time()
        answer = task()
        best = min(best, time.process_time() - start)
    return best, answer


def error(answer: Any, right: Any) -> float:
    return float(np.max(np.abs(np.ravel(answer) / np.ravel(right) - 1)))


def beside(peer: Callable[[int], Any] | None, right: Any, ours: float) -> str:
    """Return the cell of a peer: its time over ours."""
    if peer is None:
        return ""
    peer(POWERS[0])  # imports and compilation
    passed = False
    for power in POWERS:
        seconds, answer = timed(partial(peer, power), 1)
        if (off := error(answer, right)) <= RTOL and passed:
            return f"{timed(partial(peer, power - 1))[0] / ours:.2g} (2^{power - 1} knots)"
        passed = off <= RTOL
        if seconds > PATIENCE and not passed:
            break
    return f"over {seconds / ours:.2g} (error {off:.0e} at 2^{power} knots)"


def peers() -> str:
    lines = [
        "| Question | pyactuar | aggregate's time over that | gemact's |",
        "|---|--:|--:|--:|",
    ]
    for case in cases():
        right, (seconds, answer) = case.ours(1e-7), timed(partial(case.ours, RTOL))
        if error(answer, right) > RTOL:
            raise SystemExit(f"pyactuar misses its tolerance on {case.name}.")
        cells = " | ".join(beside(peer, right, seconds) for peer in (case.aggregate, case.gemact))
        lines.append(f"| {case.name} | {1e3 * seconds:.0f} ms | {cells} |")
    return "\n".join(lines)


def whole_tower() -> None:
    programme = tower()
    programme.to_frame()
    programme.ceded.ppf(LEVEL)
    programme.retained.ppf(LEVEL)


def policies(unit: float | None) -> None:
    rng = np.random.default_rng(1)
    amounts, chances = rng.lognormal(11.5, 0.8, 100_000), rng.uniform(0.0005, 0.01, 100_000)
    loss = individual_model(unit * np.ceil(amounts / unit) if unit else amounts, chances)
    loss.accuracy([LEVEL])


def twenty_lines() -> None:
    rng, lines = np.random.default_rng(1), {}
    for i in range(20):
        mean = 10 ** rng.uniform(-1, 3)
        count = counts.Poisson(mean) if i % 2 else counts.NegativeBinomial(5, mu=mean)
        lines[i] = compound(count, severities.Lognormal(rng.uniform(5, 13), rng.uniform(0.5, 2)))
    book = Lines(lines)
    book.contributions(LEVEL)
    book.contributions(LEVEL, measure="VaR")


# What is timed, and the seconds that it may take.
TARGETS: list[tuple[str, Callable[[], Any], float]] = [
    ("Five layers with reinstatements: the table, and the ceded and retained VaR", whole_tower, 2),
    ("20 lines of mixed scales: each one's part of the VaR and the shortfall", twenty_lines, 2),
    ("100,000 policies in round thousands: VaR and shortfall", partial(policies, 1000), 2),
    ("100,000 policies of any amounts: VaR and shortfall", partial(policies, None), 2),
]


def targets() -> str:
    lines = ["| Task | Seconds | Target | |", "|---|--:|--:|---|"]
    for name, task, most in TARGETS:
        seconds = timed(task, 2)[0]
        lines.append(
            f"| {name} | {seconds:.2f} | ≤ {most} | {'met' if seconds <= most else '**missed**'} |"
        )
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.book", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    with contextlib.redirect_stderr(io.StringIO()):  # gemact logs every step
        section = Section("book", f"{targets()}\n\n{peers()}", PAGE)
    print(section.text)
    if options.write:
        write(section)


if __name__ == "__main__":
    main()
