"""The tempered stable factors of index 1/2, under their own names (GSW Examples 5.19 to 5.24)."""

from typing import Any

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar.factors._base import Sum
from pyactuar.factors._gamma import Gamma
from pyactuar.factors._stable import TemperedStable


class Levy(TemperedStable):
    """The Levy factor, with density sqrt(sigma / (2 pi y^3)) exp(-sigma / (2 y)) and no mean.

    Parameters
    ----------
    sigma : float
        The scale, above 0.
    """

    _shown = ("sigma",)

    def __init__(self, sigma: float) -> None:
        super().__init__(0.5, sigma, 0.0)


class InverseGaussian(TemperedStable):
    """The inverse Gaussian factor, as in R, with variance mean^3 / shape.

    Parameters
    ----------
    mean : float
        Above 0. With ``inf``, this is the Levy factor.
    shape : float
        Above 0.

    Examples
    --------
    >>> from pyactuar import factors
    >>> round(factors.InverseGaussian(1, 4).var(), 6)
    0.25
    """

    _shown = ()

    def __init__(self, mean: float, shape: float) -> None:
        self._mean = checks.number("mean", mean, above=0, infinite=True)
        self.shape = checks.number("shape", shape, above=0)
        super().__init__(0.5, self.shape, self.shape / self._mean / self._mean / 2)

    def _arguments(self) -> dict[str, Any]:
        return {"mean": self._mean, "shape": self.shape}

    def mean(self) -> float:
        """Return E[L], which may be ``inf``."""
        return self._mean


class InverseGamma(TemperedStable):
    """The inverse gamma factor with a half-integer shape: scale / L is Gamma(shape, 1).

    Parameters
    ----------
    shape : float
        One of 0.5, 1.5, 2.5, ..., 1000.5.
    scale : float
        Above 0.
    """

    _shown = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self.shape = checks.number("shape", shape, at_least=0.5, at_most=1000.5)
        self.scale = checks.number("scale", scale, above=0)
        if self.shape % 1 != 0.5:
            raise ValueError(f"shape={self.shape!r} is not a half-integer: give 0.5, 1.5, 2.5, ...")
        super().__init__(0.5, 2 * self.scale, 0.0, int(self.shape))


class GeneralizedInverseGaussian(TemperedStable):
    """The factor with a density in proportion to y^(-m - 3/2) exp(-sigma / (2 y) - tau y).

    Parameters
    ----------
    sigma, tau : float
        Above 0.
    m : int
        From 0 to 1,000. With 0, this is an inverse Gaussian factor.
    """

    _shown = ("sigma", "tau", "m")

    def __init__(self, sigma: float, tau: float, m: int) -> None:
        super().__init__(0.5, sigma, checks.number("tau", tau, above=0), m)


class ReciprocalInverseGaussian(Sum):
    """The factor with a density in proportion to y^(m - 1/2) exp(-sigma / (2 y) - tau y).

    It is ``GeneralizedInverseGaussian(sigma, tau, m)`` plus an independent ``Gamma(m + 1/2, tau)``.

    Parameters
    ----------
    sigma, tau : float
        Above 0.
    m : int, default 0
        From 0 to 1,000. A portfolio takes m = 0 only.
    """

    _shown = ("sigma", "tau", "m")

    def __init__(self, sigma: float, tau: float, m: int = 0) -> None:
        first = GeneralizedInverseGaussian(sigma, tau, m)
        self.sigma, self.tau, self.m = first.sigma, first.tau, first.m
        super().__init__([first, Gamma(self.m + 0.5, self.tau)])
        self._inverse = GeneralizedInverseGaussian(2 * self.tau, self.sigma / 2, self.m)

    def _log_density(self, u: Array) -> Array | None:
        return self._inverse._log_density(-u)

    def _mix(self, nu: Array, total: float, n: int, lost: float) -> Array:
        first, second = (part._mix(nu, total, n, lost) for part in self._parts)
        return lattice.convolve(first, second, n)
