"""The recursive and convolution methods, with R's knots."""

from __future__ import annotations

import contextlib
import math
from functools import partial
from typing import Any

import numpy as np

from pyactuar import counts, lattice
from pyactuar._core import AccuracyWarning, Array, Call, checks, frozen, made_by, warn
from pyactuar.counts import compounding
from pyactuar.lattice import resized
from pyactuar.models import CompoundModel, conclude, run
from pyactuar.results import DoubledModel, LatticeDistribution, LatticeModel, on_lattice


def recursive(
    count: counts.Count,
    severity: Array,
    step: float,
    *,
    doublings: int,
    tol: float,
    maxit: int | None,
    stable: bool,
    single_knot: bool,
) -> LatticeDistribution:
    """Run the recursion to R's stopping point, then convolve the result with itself."""
    rules = {"doublings": doublings, "tol": tol, "maxit": maxit, "stable": stable}
    model = {"count": count, "severity": frozen(severity), "step": step, "single_knot": single_knot}
    return made_by(_run(**model, **rules), Call("recursion", model | rules))  # type: ignore[arg-type]


def _run(
    count: counts.Count,
    severity: Array,
    step: float,
    doublings: int,
    tol: float,
    maxit: int | None,
    stable: bool,
    single_knot: bool,
) -> LatticeDistribution:
    part = CompoundModel(count, severity, step)
    compute = part.probabilities if stable else partial(_classical, part)
    # 2^n parts that each hold (1 - tol)^(1 / 2^n) make a sum that holds 1 - tol.
    part_tol = -math.expm1(math.log1p(-tol) / 2**doublings) if doublings else tol
    if doublings and maxit is None and (size := part.lattice_mean() / step) < math.inf:
        checks.lattice_size(f"convolve={doublings}", size * 2**doublings, "lower it")
    with contextlib.nullcontext() if stable else np.errstate(all="ignore"):
        p, finished = run(part, part_tol, None if maxit is None else maxit + 1, compute)
    if p.size == 1 and maxit != 0 and not single_knot:
        p = resized(compute(2, None), 2)  # R makes one step before it first looks at the total
    sound = stable or _is_sound(p)

    if maxit is None:
        stop = (
            f"the tail is too heavy to end within the default length of {p.size:,} knots",
            "give a larger maxit or tol, or use a coarser step",
        )
    else:
        stop = f"maxit={maxit} was reached", "leave maxit out or raise it"
    model: LatticeModel = part
    if doublings:
        model = DoubledModel(part, doublings)
        n = checks.lattice_size(
            f"convolve={doublings}", ((p.size - 1) << doublings) + 1, "lower it"
        )
        p = lattice.power(np.maximum(p, 0), 2**doublings, n) if sound else _square(p, doublings)
    label = "Recursive method" if stable else "Classical recursion"
    if not sound:
        values = f"run from {p.min():.3g} to {p.max():.3g}" if np.isfinite(p).all() else "overflow"
        warn(
            f"The classical recursion is unstable here: its probabilities {values}. "
            "Use stable=True.",
            AccuracyWarning,
        )
        return on_lattice(model, p, label=label, tol=tol, cure="use stable=True", rough=True)
    return conclude(
        model,
        p,
        tol=tol,
        stop=None if finished else stop,
        label=label,
        severity_name="model_sev",
        rough=doublings > 0 or not stable,
    )


def _classical(model: CompoundModel, n: int, mass: float | None) -> Array:
    """Run the textbook recursion, and end it before its errors overflow."""
    p = compounding.classical(model.count, model.severity, n, mass)
    wild = np.flatnonzero(~(np.abs(p) < 1e100))
    return p[: max(wild[0], 1)] if wild.size else p


def _is_sound(p: Array) -> bool:
    """Whether these could be probabilities, but for rounding."""
    return bool(np.isfinite(p).all() and p.min() > -1e-14 and p.sum() < 1 + 1e-6)


def _square(p: Array, times: int) -> Array:
    for _ in range(times):
        p = np.clip(np.convolve(p, p), -1e100, 1e100)
    return p


def convolution(model_freq: Any, severity: Array, step: float, tol: float) -> LatticeDistribution:
    """Sum P(N = n) times the n-fold convolution of the severity, over the whole support."""
    if isinstance(model_freq, str) or hasattr(model_freq, "pmf"):
        raise TypeError(
            f"model_freq={checks.show(model_freq)} is no vector: give P(N = 0), P(N = 1), and so "
            'on, or use method="recursive".'
        )
    frequencies = checks.by_position("model_freq", model_freq)
    if not frequencies.any():
        raise ValueError("model_freq is all zeros: give P(N = 0), P(N = 1), and so on.")
    model = CompoundModel(counts.Table(frequencies), severity, step)
    n = (frequencies.size - 1) * (severity.size - 1) + 1
    checks.lattice_size("model_freq with model_sev", n, "shorten one of them")
    label = "Convolution method"
    result = conclude(
        model, model.probabilities(n), tol=tol, stop=None, label=label, severity_name="model_sev"
    )
    vectors = {"model_freq": frozen(frequencies), "model_sev": frozen(severity)}
    arguments = {"method": "convolution", **vectors, "x_scale": step, "tol": tol}
    return made_by(result, Call("aggregateDist", arguments))
