"""The distribution functions, coverage, and functions of plain vectors."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyactuar._core import Array
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._simulation import R_SEED, judge_draws
from r_compat._compare._values import flat
from r_compat._referee import _functions
from r_compat._report import Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

_FLAGS = ("log", "lower.tail", "log.p", "echo", "trace", "franchise", "per.loss", "names")
# After this long the referee stops, once it has done the points of the two largest differences.
_REFEREE_SECONDS = 5
_WHOLE_VECTORS = ("mean", "var", "sd", "diff", "diffinv", "quantile", "summary")


def _for_r(arguments: dict[str, Any]) -> dict[str, Any]:
    given = {r_name(k): v for k, v in arguments.items() if v is not None and k != "seed"}
    return {k: bool(v) if k in _FLAGS else np.asarray(v, dtype=float) for k, v in given.items()}


def check(name: str, arguments: dict[str, Any], value: Any, r: Outcome | None = None) -> Report:
    """Call R's function of the same name, unless ``r`` has what a distribution function gave."""
    given, ours = _for_r(arguments), flat(value)
    text = r_text(name, given)
    if "n" in given:
        report = judge_draws(ours, _session.call("draws", name, given, R_SEED))
    elif name in _WHOLE_VECTORS:
        r = _session.call("numbers", name, given)
        noise = 1e-14 * float(np.abs(given["object" if name == "summary" else "x"]).max())
        report = _values.judge(np.arange(1.0, ours.size + 1), ours, r, atol=noise)
    else:
        report = _check_pointwise(name, given, ours, np.shape(value), r)
    report.r_call = text
    return report


def _check_pointwise(
    name: str, given: dict[str, Any], ours: Array, shape: tuple[int, ...], r: Outcome | None
) -> Report:
    fixed = (*_FLAGS, "tol", "maxit", *(("prob", "rates") if name.endswith("phtype") else ()))
    # R recycles where NumPy broadcasts, so R gets every argument at full length.
    spread = {k: np.broadcast_to(v, shape).ravel() for k, v in given.items() if k not in fixed}
    r = r or _session.call("numbers", name, given | spread)

    def referee(indices: Sequence[int]) -> list[float]:
        shared = {k: np.asarray(v).tolist() for k, v in given.items() if k in fixed}
        deadline, truth = time.monotonic() + _REFEREE_SECONDS, []
        for i in indices:
            point = shared | {k: float(v[i]) for k, v in spread.items()}
            truth.append(_functions.evaluate(name, point, ours[i]))
            if time.monotonic() > deadline and len(truth) > 1:
                break
        return truth

    # The logarithm of a density near 1 has no more digits after the point than the density.
    noise = 1e-15 if given.get("log") else _values.TINY
    return _values.judge(next(iter(spread.values())), ours, r, referee, noise)


def check_coverage(
    terms: dict[str, Any], x: Any, parameters: dict[str, Any], value: Any, r: Outcome | None = None
) -> Report:
    """Evaluate R's coverage of the named ``pdf`` and ``cdf``."""
    names = {k: terms[k] for k in ("pdf", "cdf") if terms.get(k)}
    policy = _for_r({k: v for k, v in terms.items() if k not in ("pdf", "cdf")})
    given, ours = _for_r(parameters), flat(value)
    points = np.broadcast_to(np.asarray(x, dtype=float), np.shape(value)).ravel()
    spread = {k: np.broadcast_to(v, np.shape(value)).ravel() for k, v in given.items()}
    sent = {k: v if v.size == 1 else spread[k] for k, v in given.items()}
    r = r or _session.call("covered", names | policy, points, sent)

    def referee(indices: Sequence[int]) -> list[float]:
        rules = {k: float(v) for k, v in policy.items()}
        return [
            _functions.payment(names, rules, points[i], {k: float(v[i]) for k, v in spread.items()})
            for i in indices
        ]

    report = _values.judge(points, ours, r, referee)
    made = r_text("coverage", {k: Code(v) for k, v in names.items()} | policy)
    report.r_call = r_text(made, {"x": points, **given})
    return report
