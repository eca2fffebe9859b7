"""Calling R's aggregateDist, and a reference in exact or extended arithmetic."""

import numpy as np
from numpy.testing import assert_allclose

from pyactuar import CTE, diff, knots, mean, quantile


def r_call(R, expression, *positional, **named):
    """Evaluate an expression in Fs, R's result for these arguments."""
    values = {f"a{i}": value for i, value in enumerate(positional)} | named
    r_names = {name: name.rstrip("_").replace("_", ".") for name in named}
    arguments = [f"{r_names[name]} = {name}" if name in named else name for name in values]
    return R(f"Fs <- aggregateDist({', '.join(arguments)}); {expression}", **values)


def assert_as_in_r(R, ours, *positional, noise=1e-17, **named):
    """The same knots, probabilities, mean, quantiles and CTEs."""
    levels = np.array([0.1234, 0.5432, 0.9012]) * (1 - ours.missing_mass)
    listed = f"c({', '.join(map(str, levels))})"
    measures = f"quantile(Fs, {listed}), quantile(Fs, {listed}, smooth = TRUE), mean(Fs)"
    all_ = r_call(
        R, f"c(knots(Fs), diff(Fs), CTE(Fs, {listed}[1]), {measures})", *positional, **named
    )
    r_knots, r_probabilities = all_[:-8].reshape(2, -1)
    assert_allclose(knots(ours), r_knots, rtol=1e-15)
    assert_allclose(diff(ours), r_probabilities, rtol=1e-10, atol=noise)
    mine = [
        CTE(ours, levels[0]),
        *quantile(ours, levels),
        *quantile(ours, levels, True),
        mean(ours),
    ]
    assert_allclose(mine, all_[-8:], rtol=1e-9)


def by_definition(frequencies, severity, n):
    """The sum over k of P(N = k) times the k-fold convolution, in extended precision."""
    total, power = np.zeros(n, np.longdouble), np.ones(1, np.longdouble)
    for p in frequencies:
        total[: power.size] += p * power
        power = np.convolve(power, np.array(severity, np.longdouble))[:n]
    return total
