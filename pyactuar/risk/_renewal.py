"""Ruin with phase-type claims and waiting times, for which there is a formula.

Lay the claims and the premiums earned between them end to end. The loss to date then rises at
slope 1 during a claim and falls at slope 1 during a wait, and its highest point is phase-type too:
psi(u) = a exp((T + t a) u) 1. Here T holds the claim's rates, t its exit rates, and a the chance
that the first new high is reached in each phase of a claim.
"""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pyactuar._core import AccuracyWarning, Array, Value, checks, heading, parameters, warn
from pyactuar._core.blocks import Table
from pyactuar.risk import _common, _doubling
from pyactuar.severities import PhaseType

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

MOST_PHASES = 300
_NO_LOADING = 1e-14  # a loading that is only the rounding of the parameters
_SMALL_LOADING = 1e-9


class RuinFunction(Value):
    """The probability of ruin as a function of the initial surplus. `ruin` returns one.

    Parameters
    ----------
    claims, wait : severities.PhaseType
        The size of a claim, and the time from one claim to the next.
    premium_rate : float
        The premium for each unit of time.

    Attributes
    ----------
    loading : float
        The share by which the premiums exceed the expected claims.

    Examples
    --------
    >>> from pyactuar import ruin
    >>> psi = ruin("exponential", {"rate": 1}, "exponential", {"rate": 1}, premium_rate=1.25)
    >>> round(psi(0), 6), round(psi.capital(0.01), 3)
    (0.8, 21.91)
    """

    _shown = ("claims", "wait", "premium_rate")

    def __init__(self, claims: PhaseType, wait: PhaseType, premium_rate: float = 1) -> None:
        for name, law in ("claims", claims), ("wait", wait):
            if not isinstance(law, PhaseType):
                raise TypeError(f"{name}={checks.show(law)} is not a PhaseType: give one.")
            if (phases := law.parameters["prob"].size) > MOST_PHASES:
                raise ValueError(
                    f"{name} has {phases:,} phases, above the limit of {MOST_PHASES}: use fewer, "
                    "or use ruin_probability."
                )
            if not law.mean() > 0:
                raise ValueError(f"{name} is always 0: give prob an entry above 0.")
        self.claims, self.wait = claims, wait
        self.premium_rate = checks.number("premium_rate", premium_rate, at_least=0)
        loading = self.premium_rate * wait.mean() / claims.mean() - 1
        self.loading = loading if abs(loading) > _NO_LOADING else 0.0
        self._highest = _highest_loss(claims, wait, self.premium_rate) if self.loading > 0 else None
        if 0 < self.loading < _SMALL_LOADING:
            warn(
                f"The loading is only {loading:.3g}, of which rounding in the parameters leaves "
                f"about {math.log10(loading / 1e-16):.0f} digits. So does it in 1 - psi(u) and "
                "log psi(u): check premium_rate.",
                AccuracyWarning,
            )

    @overload
    def __call__(self, u: float, survival: bool = ..., lower_tail: bool | None = ...) -> float: ...
    @overload
    def __call__(
        self, u: ArrayLike, survival: bool = ..., lower_tail: bool | None = ...
    ) -> Array: ...
    def __call__(self, u: ArrayLike, survival: bool = False, lower_tail: bool | None = None) -> Any:
        """Return the probability of ruin from the surplus ``u``, or with ``survival`` of none.

        As in R, ``lower_tail=False`` is another way to ask for survival.
        """
        survival = checks.flag("survival", survival)
        if lower_tail is not None:
            survival = not checks.flag("lower_tail", lower_tail)
        surplus = checks.floats("u", u)
        if self._highest is None:
            return _common.shaped(np.where(np.isnan(surplus), np.nan, float(not survival)))
        return self._highest.cdf(surplus) if survival else self._highest.sf(surplus)

    @overload
    def capital(self, probability: float) -> float: ...
    @overload
    def capital(self, probability: ArrayLike) -> Array: ...
    def capital(self, probability: ArrayLike) -> Any:
        """Return the least surplus with at most this probability of ruin, which may be ``inf``."""
        q = checks.levels("probability", probability)
        out = np.where(q < 1, np.inf, 0 * q) if self._highest is None else self._highest.isf(q)
        return _common.shaped(np.asarray(out))

    def plot(self, ax: Axes | None = None, *, xlim: ArrayLike | None = None, **style: Any) -> Axes:
        """Draw the probability of ruin against the surplus, and return the axes.

        ``xlim`` is the range of surpluses; by default it ends where the probability has fallen to a
        hundredth. ``style`` is passed to matplotlib.
        """
        if xlim is None:
            end = self.capital(self(0.0) / 100)
            xlim = 0, end if 0 < end < math.inf else 10 * self.claims.mean()
        u = np.linspace(*_common.plot_range(xlim), 401)
        labels = {"xlabel": "Initial surplus u", "ylabel": "ψ(u)", "title": "Probability of Ruin"}
        return _common.draw(ax, u, self(u), style, **labels)

    def _view(self) -> Iterator[Any]:
        yield heading(f"Probability of ruin, with a loading of {self.loading:.6g}")
        yield parameters({**self.parameters, "ruin without surplus": float(f"{self(0.0):.6g}")})
        chances = [0.1, 0.05, 0.01, 0.005, 0.001]
        yield Table(
            list(zip(chances, self.capital(chances), strict=True)), ["Ruin", "Surplus needed"]
        )

    def __repr__(self) -> str:
        return f"<RuinFunction: loading {self.loading:.6g}, psi(0) {self(0.0):.6g}>"


def _chain(law: PhaseType) -> tuple[Array, Array, Array, float]:
    """Return the starting chances, the rates, the exit rates and the chance of 0."""
    start, rates = law.parameters.values()
    exits = np.array([-math.fsum(row) for row in rates])
    exits[exits <= -1e-15 * np.diag(rates)] = 0.0
    return start / max(start.sum(), 1.0), rates, exits, law.pmf(0.0)


def _highest_loss(claims: PhaseType, wait: PhaseType, premium_rate: float) -> PhaseType:
    """Return the distribution of the most by which the claims ever exceed the premiums."""
    claim, claim_rates, claim_exits, no_claim = _chain(claims)
    pause, pause_rates, pause_exits, no_pause = _chain(wait)
    # Claims and waits of size 0 are skipped.
    repeats = 1 / (claim.sum() + no_claim * pause.sum())
    after_claim = repeats * np.concatenate([no_pause * claim, pause])
    after_pause = repeats * np.concatenate([claim, no_claim * pause])
    n = claim.size
    moves = np.vstack([np.outer(claim_exits, after_claim), np.outer(pause_exits, after_pause)])
    moves[:n, :n] += claim_rates
    moves[n:, n:] += pause_rates
    moves[n:] /= premium_rate
    high = after_claim[:n] + after_claim[n:] @ _doubling.returns(moves, n)
    # The diagonal is set so that each row loses exactly its chance of no further high.
    rates = claim_rates + np.outer(claim_exits, high)
    np.fill_diagonal(rates, 0.0)
    last = max(1 - math.fsum(high), _NO_LOADING)
    np.fill_diagonal(rates, [-math.fsum(row) for row in np.c_[rates, claim_exits * last]])
    return PhaseType(high, rates)
