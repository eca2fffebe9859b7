"""statsmodels' copulas: checks, and the probabilities of a grid of cells."""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array, Indices, checks

_LOWEST = -5.0  # the normal score below which all outcomes share one cell
_STRIPS = 16
_MOST_SCALINGS = 300


def kinds(copula: Any) -> set[str]:
    """Return the names of the statsmodels classes that a copula belongs to."""
    bases = type(copula).__mro__
    return {base.__name__ for base in bases if base.__module__.startswith("statsmodels.")}


def is_independent(copula: Any) -> bool:
    """Tell whether a copula leaves the lines independent."""
    if "GaussianCopula" in kinds(copula):
        return bool(np.array_equal(copula.corr, np.eye(len(copula.corr))))
    return copula is None or "IndependenceCopula" in kinds(copula)


def check_copula(copula: Any, lines: int) -> None:
    """Refuse anything but a complete copula of this many lines."""
    names, name = kinds(copula), type(copula).__name__
    if "Copula" not in names:
        raise TypeError(
            f"copula={checks.show(copula)} is no copula: give one of statsmodels, such as "
            "GaussianCopula(0.5) from statsmodels.distributions.copula.api. To get statsmodels, "
            "install pyactuar's extra 'copula'."
        )
    elliptical = "EllipticalCopula" in names
    if (dimension := len(copula.corr) if elliptical else copula.k_dim) != lines:
        cure = f"a {lines} by {lines} matrix as corr" if elliptical else f"k_dim={lines}"
        raise ValueError(
            f"copula is a {name} of dimension {dimension}, and there are {lines} lines: "
            f"give {cure}."
        )
    if elliptical:
        corr = np.asarray(copula.corr, dtype=float)
        valid = np.allclose(corr, corr.T) and np.allclose(np.diag(corr), 1)
        if not (valid and np.linalg.eigvalsh(corr)[0] > -1e-10):
            raise ValueError(
                f"copula has corr={checks.show(corr.tolist())}, which is no correlation matrix: "
                "give a symmetric one with ones on its diagonal and no negative eigenvalue."
            )
    elif names & {"ClaytonCopula", "FrankCopula", "GumbelCopula"}:
        if copula.theta is None:
            raise ValueError(f"copula is a {name} without a parameter: give theta.")
        if copula.theta < 0 and lines > 2:
            raise ValueError(
                f"copula has theta={copula.theta:g}, and a negative theta is for two lines: for "
                "more, give a GaussianCopula with negative correlations."
            )


class Cells:
    """Overlapping ranges of a line's levels, centred on evenly spaced normal scores.

    A level counts to the two cells whose centres lie on either side of it, and more to the nearer.
    For that, the way between two centres is cut into thin strips, with the tails ``edges``.
    """

    def __init__(self, width: float, reach: float) -> None:
        self.scores = np.arange(_LOWEST, reach + width / 2, width)
        cuts = _LOWEST + width / _STRIPS * np.arange((self.scores.size - 1) * _STRIPS + 1)
        self.edges = np.r_[1.0, scipy.special.ndtr(-cuts), 0.0]
        shares = self.shared(np.arange(cuts.size + 1), -np.diff(self.edges))
        self.masses = np.bincount(*shares).astype(float)

    def shared(self, strips: Indices, masses: Array) -> tuple[Indices, Array]:
        """Return for each mass in a strip its two cells, and its two shares."""
        position = ((strips - 0.5) / _STRIPS).clip(0, self.scores.size - 1)
        cell = np.minimum(position.astype(np.intp), self.scores.size - 2)
        shares = masses * (cell + 1 - position), masses * (position - cell)
        return np.column_stack([cell, cell + 1]).ravel(), np.column_stack(shares).ravel()


def density_on(cells: Cells, copula: Any, lines: int) -> Array | None:
    """Return the probability of each combination of cells, over that for independent lines.

    Returns None if the copula has no density that such cells can follow.
    """
    with np.errstate(all="ignore"):
        density = _density(copula, scipy.special.ndtr(cells.scores), lines)
    if density is None:
        return None
    masses = cells.masses
    independent = reduce(np.multiply.outer, [masses] * lines)
    joint = _sharpened(density) * independent
    central = np.abs(cells.scores) < 2.5
    if any(np.abs(ratio[central] - 1).max() > 0.2 for _, ratio in _margins(joint, masses)):
        return None
    for _ in range(_MOST_SCALINGS):  # until each line by itself is as it was given
        worst = 0.0
        for shape, ratio in _margins(joint, masses):
            if not ratio.all():
                return None
            joint /= ratio.reshape(shape)
            worst = max(worst, float(np.abs(ratio - 1).max()))
        if worst < 1e-8:
            break
    return np.asarray(joint / independent)


def _margins(joint: Array, masses: Array) -> Iterator[tuple[list[int], Array]]:
    """Yield, for each line in turn, its axis as a shape and its cells' mass over the true one."""
    for axis in range(joint.ndim):
        others = tuple(i for i in range(joint.ndim) if i != axis)
        yield [-1 if i == axis else 1 for i in range(joint.ndim)], joint.sum(axis=others) / masses


def _density(copula: Any, u: Array, lines: int) -> Array | None:
    def mesh(values: Array) -> Array:
        return np.stack(np.meshgrid(*[values] * lines, indexing="ij"), axis=-1).reshape(-1, lines)

    names = kinds(copula)
    if "EllipticalCopula" in names:  # its own pdf would invert the same few levels many times
        if np.linalg.eigvalsh(copula.corr)[0] < 1e-8:
            return None
        x = copula.distr_uv.ppf(u)
        own = mesh(copula.distr_uv.logpdf(x)).sum(axis=1)
        density = np.exp(copula.distr_mv.logpdf(mesh(x)) - own)
    elif "ClaytonCopula" in names and copula.theta < 0:  # its density ends abruptly
        return None
    else:
        density = np.asarray(copula.pdf(mesh(u)), dtype=float)
    # The formulas overflow in the far corners, and the margins show whether that mattered.
    return np.where((density > 0) & (density < math.inf), density, 0.0).reshape([u.size] * lines)


def _sharpened(density: Array) -> Array:
    """Offset the dependence that is lost by joining the density's values with straight lines.

    Along each line, that loss has the leading term width^2 c'' / 12, where c is the density.
    """
    change = np.zeros(density.shape)
    for axis in range(density.ndim):
        c, out = np.moveaxis(density, axis, -1), np.moveaxis(change, axis, -1)
        before, at, after = c[..., :-2], c[..., 1:-1], c[..., 2:]
        lost = (after - 2 * at + before) / 12
        with np.errstate(over="ignore"):
            out[..., 1:-1] -= lost / np.where(at > 0, at, np.inf)
        out[..., 0], out[..., -1] = out[..., 1], out[..., -2]
    return np.asarray(density * np.exp(np.clip(change, -30, 1)))
