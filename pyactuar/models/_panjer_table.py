"""Panjer's recursion written out term by term."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import lattice
from pyactuar._core import AccuracyWarning, Array, checks, warn
from pyactuar.counts import as_count, compounding
from pyactuar.models._claim import claim_model
from pyactuar.models._compound import severity_vector
from pyactuar.severities import METHODS, as_severity, is_distribution, to_lattice

if TYPE_CHECKING:
    import pandas as pd

_MOST_NODES = 500


def panjer_table(
    count: Any,
    severity: Any,
    nodes: int = 5,
    *,
    step: float | None = None,
    discretization: str = "unbiased",
) -> pd.DataFrame:
    """Return the first steps of Panjer's recursion, one row a term, to check work done by hand.

    With f the probabilities of a claim and g those of the total, g(k) is the sum over j from 1 to
    k of ``weight * f(j) * g(k-j)``, where the weight is (a + b j / k) / (1 - a f(0)). The rows
    with j = 0 hold what is not of this form: the start g(0), and for a count of the (a, b, 1)
    class the extra term (P(N = 1) - (a + b) P(N = 0)) f(k) / (1 - a f(0)).

    Parameters
    ----------
    count : Count
        A count of the (a, b, 0) or (a, b, 1) class.
    severity : array_like or distribution
        The probabilities of 0, 1, 2, ... steps, or a distribution together with a ``step``.
    nodes : int
        How many probabilities to work out, from g(0) on. At most 500.
    step, discretization
        As in `compound`.

    Returns
    -------
    pandas.DataFrame
        Indexed by ``k`` and ``j``, without the terms in which f(j) is 0. The last row of each k
        has the total ``g(k)``. ``attrs`` holds ``a`` and ``b``.

    Examples
    --------
    >>> from pyactuar import counts
    >>> table = panjer_table(counts.Poisson(2), [0, 0.6, 0.4], 3)
    >>> table.loc[2, "term"].round(4).tolist(), table["g(k)"].dropna().round(4).tolist()
    ([0.0974, 0.1083], [0.1353, 0.1624, 0.2057])
    """
    import pandas as pd

    count = as_count(count, "count")
    nodes = checks.whole("nodes", nodes, at_least=1, at_most=_MOST_NODES)
    f = _claims(severity, nodes, step, checks.choice("discretization", discretization, METHODS))
    recursion = compounding.recursion(count)
    if recursion is None or recursion[2] > 1:
        raise ValueError(
            f"count={count!r} is not of the (a, b, 0) or (a, b, 1) class: give a Poisson, "
            "binomial, negative binomial or logarithmic count, which may be truncated or modified "
            "at 0."
        )
    a, c, first = recursion
    scale = 1 - a * f[0]
    extra = (count.pmf(1) - c * count.pmf(0)) / scale if first else 0.0
    g = [float(count.pgf(f[0]))]
    rows = [[0, 0, math.nan, f[0], math.nan, g[0], g[0]]]
    for k in range(1, nodes):
        terms = [[k, 0, extra, f[k], math.nan, extra * f[k]]] if extra and f[k] else []
        for j in (np.flatnonzero(f[1 : k + 1]) + 1).tolist():
            weight = (a + (c - a) * j / k) / scale
            terms.append([k, j, weight, f[j], g[k - j], weight * f[j] * g[k - j]])
        terms = terms or [[k, k, c / scale, 0.0, g[0], 0.0]]
        g.append(math.fsum(term[-1] for term in terms))
        rows += [[*term, g[k] if term is terms[-1] else math.nan] for term in terms]
    _warn_if_wrong(np.array(g), compounding.stable(count, f, nodes))
    columns = ["k", "j", "weight", "f(j)", "g(k-j)", "term", "g(k)"]
    table = pd.DataFrame(rows, columns=columns).set_index(["k", "j"])
    table.attrs.update(a=a, b=c - a)
    return table


def _claims(severity: Any, nodes: int, step: float | None, discretization: str) -> Array:
    step = None if step is None else checks.number("step", step, above=0)
    if not is_distribution(severity):
        return lattice.resized(severity_vector(severity), nodes)
    if step is None:
        raise TypeError(
            f"severity={checks.show(severity)} is a distribution: give the step on which to "
            "discretize it."
        )
    claim = as_severity(severity, "severity")
    claim_model(claim)  # this refuses negative claims
    return lattice.resized(to_lattice(claim, step, nodes, discretization), nodes)


def _warn_if_wrong(g: Array, true: Array) -> None:
    true = lattice.resized(true, g.size)
    wrong = ~(np.abs(g - true) <= np.where(true > 0, 1e-6 * true, 1e-14))
    if wrong.any():
        k = int(wrong.argmax())
        warn(
            f"The recursion gives g({k}) = {g[k]:.7g}, but the true value is {true[k]:.7g}: it has "
            "lost its digits by cancellation or underflow. Use compound for the values.",
            AccuracyWarning,
        )
    elif not true.any() and g.size > 1:
        warn(
            f"All {g.size} probabilities are 0, or too small for floating-point numbers: use "
            "compound to see the rest of the distribution.",
            AccuracyWarning,
        )
