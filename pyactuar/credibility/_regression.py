"""Hachemeister's regression model: each contract has a line, which is drawn to the collective's.

All work is done in a basis of the regressors that is orthonormal under the portfolio's weights. So
it makes no difference whether time is counted from 1 or in calendar years.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy

from pyactuar._core import AccuracyWarning, Array, warn
from pyactuar.credibility._design import Design
from pyactuar.credibility._experience import Experience, Positions, top_name, totals
from pyactuar.credibility._fits import RegressionFit
from pyactuar.credibility._hierarchy import Nodes, one_level

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

_MOST_ROUNDS = 10_000


class _Lines(NamedTuple):
    """The contracts' weighted least squares: X'WX, X'Wy and, where ``known``, the solution."""

    gram: Array
    moments: Array
    known: NDArray[np.bool_]
    own: Array
    within: float


class _Structure(NamedTuple):
    """The collective's coefficients, their covariance between contracts, and the factors."""

    collective: Array
    between: Array
    factors: Array


def _apply(matrices: Array, vectors: Array) -> Array:
    return np.einsum("nij,nj->ni", matrices, vectors)


def _basis(x: Array, weights: Array, terms: list[str]) -> Array:
    """Return the triangle R such that the columns of x / R are orthonormal under the weights."""
    scaled = x * np.sqrt(weights / weights.sum())[:, None]
    r = np.zeros((len(terms), len(terms)))
    r[: len(x)] = np.linalg.qr(scaled, mode="r")
    if (lost := np.abs(np.diag(r)) <= 1e-11 * np.linalg.norm(scaled, axis=0)).any():
        raise ValueError(
            f"The term {terms[lost.argmax()]} of regformula follows from those before it: drop it, "
            "or count time from an origin near the data."
        )
    return r * np.sign(np.diag(r))[:, None]


def _lines(experience: Experience, x: Array) -> _Lines:
    """Fit each contract by itself. ``x`` has a row for each regressor."""
    size, p, weights = len(experience.levels[-1].labels), len(x), experience.weights
    gram, moments = np.empty((size, p, p)), np.empty((size, p))
    for i in range(p):
        weighted = weights * x[i]
        moments[:, i] = experience.by_contract(weighted * experience.ratios)
        for j in range(i + 1):
            gram[:, i, j] = gram[:, j, i] = experience.by_contract(weighted * x[j])
    periods, spectrum = experience.by_contract(weights > 0), np.linalg.eigvalsh(gram)
    known = (periods >= p) & (spectrum[:, 0] > 1e-13 * spectrum[:, -1])
    if known.sum() < 2 or not (spare := known & (periods > p)).any():
        raise ValueError(
            f"A regression with {p} coefficients needs two contracts with {p} periods each, and "
            "one with more: give more experience, or fewer terms in regformula."
        )
    own = np.zeros((size, p))
    own[known] = np.linalg.solve(gram[known], moments[known, :, None])[..., 0]
    fitted = sum(x[i] * own[:, i][experience.contracts] for i in range(p))
    squares = experience.by_contract(weights * (experience.ratios - fitted) ** 2)
    # As in R, this is the plain average, in which a contract without spare periods counts as 0.
    within = float((squares[spare] / (periods[spare] - p)).sum() / np.count_nonzero(periods))
    exact = within < 1e-24 * np.mean(weights * experience.ratios**2)
    return _Lines(gram, moments, known, own, 0.0 if exact else within)


def _separately(lines: _Lines, method: str) -> _Structure:
    """Treat each coefficient as a Buhlmann-Straub model of its own."""
    weights = np.einsum("nii->in", lines.gram[lines.known])
    pairs = zip(weights, lines.own[lines.known].T, strict=True)
    pooled = [one_level(Nodes(*pair), lines.within, method) for pair in pairs]
    factors = np.transpose([each.factors for each in pooled])[:, :, None] * np.eye(len(pooled))
    collective = np.array([each.parents.means[0] for each in pooled])
    return _Structure(collective, np.diag([each.between for each in pooled]), factors)


def _jointly(lines: _Lines, tol: float, maxit: int | None) -> _Structure:
    """Iterate the covariance A, the factors A (A + s^2 (X'WX)^-1)^-1 and the collective line."""
    own = lines.own[lines.known]
    collective, factors = own.mean(axis=0), np.tile(np.eye(own.shape[1]), (len(own), 1, 1))
    noise, before = lines.within * np.linalg.inv(lines.gram[lines.known]), np.inf
    for _ in range(maxit or _MOST_ROUNDS):
        between = _apply(factors, own - collective).T @ (own - collective) / (len(own) - 1)
        between = (between + between.T) / 2
        if not lines.within:
            return _Structure(collective, between, factors)
        # Weighting by the precisions gives what the factors would, and A need not be invertible.
        precision = np.linalg.inv(between + noise)
        collective = np.linalg.solve(precision.sum(axis=0), _apply(precision, own).sum(axis=0))
        earlier, factors = factors, between @ precision
        change = float(np.abs(factors - earlier).max())
        # The changes still to come are a geometric series.
        if change <= max(tol * (1 - change / before), 1e-13):
            break
        before = change
    else:
        warn(
            f"The regression has not converged in {maxit or _MOST_ROUNDS:,} rounds, and its "
            f"credibility factors still change by {change:.1e} in each: raise maxit, or use "
            "adj_intercept=True.",
            AccuracyWarning,
        )
    return _Structure(collective, between, factors)


def _adjusted(lines: _Lines, structure: _Structure, separately: bool) -> tuple[Array, Array]:
    """Return every contract's credibility matrix and coefficients."""
    collective, between, _ = structure
    factors = np.zeros(lines.gram.shape)
    factors[lines.known] = structure.factors
    shifts = _apply(factors, lines.own - collective)
    # A contract with too few periods for a line of its own still has a best linear estimate.
    gram, between = lines.gram[~lines.known], np.maximum(between, 0) if separately else between
    gain = between @ np.linalg.pinv(lines.within * np.eye(len(between)) + gram @ between)
    factors[~lines.known] = gain @ gram
    shifts[~lines.known] = _apply(gain, lines.moments[~lines.known] - gram @ collective)
    return factors, collective + shifts


def regression(
    experience: Experience,
    design: Design,
    regressors: pd.DataFrame,
    rows: Positions,
    *,
    adj_intercept: bool,
    method: str,
    tol: float,
    maxit: int | None,
) -> RegressionFit:
    """Fit the model. ``rows`` says which row of ``regressors`` each observed period has."""
    import pandas as pd

    x, terms = design.matrix(regressors, "regdata")
    basis = _basis(x, totals(rows, experience.weights, len(x)), terms)
    lines = _lines(experience, scipy.linalg.solve_triangular(basis, x.T, trans="T")[:, rows])
    structure = _separately(lines, method) if adj_intercept else _jointly(lines, tol, maxit)
    factors, adjusted = _adjusted(lines, structure, adj_intercept)

    back = scipy.linalg.solve_triangular(basis, np.eye(len(terms)))
    # With adj_intercept the structure is reported in the orthonormal basis, as in R.
    shown, inverse = (np.eye(len(terms)),) * 2 if adj_intercept else (back, basis)
    name, labels, _ = experience.levels[0]
    top = top_name([name])
    own = np.where(lines.known[:, None], lines.own, np.nan)
    means: dict[str, Any] = {
        top: pd.Series(shown @ structure.collective, terms),
        name: pd.DataFrame(own @ shown.T, labels, terms),
    }
    between = pd.DataFrame(shown @ structure.between @ shown.T, terms, terms)
    pairs = pd.MultiIndex.from_product([labels, terms], names=[name, "term"])
    return RegressionFit(
        method if adj_intercept else "iterative",
        {top: between, name: lines.within},
        means,
        {
            top: float(experience.weights.sum()),
            name: pd.Series(experience.by_contract(experience.weights), labels, name="weight"),
        },
        pd.DataFrame((shown @ factors @ inverse).reshape(-1, len(terms)), pairs, terms),
        pd.DataFrame(adjusted @ back.T, labels, terms),
        pd.DataFrame(basis, terms, terms) if adj_intercept else None,
        *design,
    )
