"""Factors beside their densities or Laplace transforms, and Poisson mixtures from those."""

from functools import cache

import mpmath
import numpy as np

from pyactuar import factors

mp = mpmath.mp.clone()
mp.dps = 30
mpf = mp.mpf


def by_density(log_density, lam):
    """Return P(N = n): the integral of the Poisson probability over the density.

    The integrand is smooth in log x, where a fine trapezoid rule in long double is exact.
    """
    step = np.longdouble(1) / 256
    u = np.arange(-70 * 256, 50 * 256) * step
    x = np.exp(u)
    with np.errstate(over="ignore"):
        density = log_density(x) + u
    # Only the shape of the density is given; a power tail past the grid sums geometrically.
    weights = np.exp(density - density.max())
    fall = density[-257] - density[-1]
    total = weights.sum() + (weights[-1] and weights[-1] / np.expm1(fall / 256))
    fixed = density - density.max() - lam * x - np.log(total)

    @cache
    def pmf(n):
        terms = fixed + n * (u + np.log(np.longdouble(lam)))
        peak = terms.max()
        log_sum = peak + np.log(np.exp(terms[terms > peak - 60] - peak).sum())
        return mp.exp(mpf(str(log_sum)) - mp.loggamma(n + 1))

    return pmf


def gig(sigma, tau, power):
    return lambda x: power * np.log(x) - sigma / (2 * x) - tau * x


def stable_transform(alpha, sigma, tau, m=0):
    """Return s -> E[Y^-m exp(-(tau + s) Y)], by GSW (5.31)."""
    alpha = mpf(alpha)
    gamma = mpf(sigma) ** alpha / mp.cos(alpha * mp.pi / 2)

    def transform(s, m=m):
        s = tau + mp.mpmathify(s)
        if m == 0:
            return mp.exp(-gamma * s**alpha)
        scale = 1 / (gamma * (abs(s) + 1) ** (alpha - 1))
        integral = mp.quad(
            lambda t: t ** (m - 1) * mp.exp(-gamma * ((s + t) ** alpha - s**alpha)),
            [0, scale, 10 * scale, 100 * scale, 1e4 * scale, mp.inf],
        )
        return integral * mp.exp(-gamma * s**alpha) / mp.factorial(m - 1)

    return transform


def by_stable(alpha, sigma, tau, m, lam, size=220):
    """Return P(N = n) = lam^n E[Y^(n - m) exp(-(tau + lam) Y)] / (n! E[Y^-m exp(-tau Y)])."""
    transform = stable_transform(alpha, sigma, tau)
    alpha, s = mpf(alpha), mpf(tau) + lam
    gamma = mpf(sigma) ** alpha / mp.cos(alpha * mp.pi / 2)
    # The Taylor coefficients of exp(-gamma (s - z)^alpha), by the chain rule.
    inner = [-gamma * mp.binomial(alpha, j) * (-1) ** j * s ** (alpha - j) * j for j in range(size)]
    taylor = [transform(lam)]
    for n in range(1, size):
        taylor.append(mp.fdot(inner[1 : n + 1], taylor[::-1]) / n)
    norm = transform(0, m)

    @cache
    def pmf(n):
        moment = transform(lam, m - n) if n < m else taylor[n - m] * mp.factorial(n - m)
        return mpf(lam) ** n * moment / mp.factorial(n) / norm

    return pmf


def lognormal(mu, sigma):
    return lambda x: -(((np.log(x) - mu) / sigma) ** 2) / 2 - np.log(x)


def pareto(shape, scale):
    return lambda x: -(np.longdouble(shape) + 1) * np.log1p(x / scale)


def stable_measure(alpha, sigma, tau):
    """The Thorin measure of a tempered stable factor (Rudolph Example 9.20)."""
    gamma = sigma**alpha / np.cos(alpha * np.pi / 2)
    return lambda t: gamma * np.sin(alpha * np.pi) / np.pi * np.maximum(t - tau, 0) ** alpha


DENSITIES = {
    "gamma": (factors.Gamma(2.5, 4), lambda x: 1.5 * np.log(x) - 4 * x),
    "scaled gamma": (0.5 * factors.Gamma(2.5, 2), lambda x: 1.5 * np.log(x) - 4 * x),
    "two gammas": (
        factors.GammaConvolution([1, 1], [2, 3]),
        lambda x: -2 * x + np.log(-np.expm1(-x)),
    ),
    "Levy": (factors.Levy(3), gig(3, 0, -1.5)),
    "inverse Gaussian": (factors.InverseGaussian(2, 8), gig(8, 1, -1.5)),
    "reciprocal inverse Gaussian": (factors.ReciprocalInverseGaussian(3, 2), gig(3, 2, -0.5)),
    "Pareto(1.4)": (factors.Pareto(1.4, 0.6), pareto(1.4, 0.6)),
    "Pareto(0.7)": (factors.Pareto(0.7, 2), pareto(0.7, 2)),
    "Pareto(3)": (factors.Pareto(3, 2), pareto(3, 2)),
    "Pareto(400)": (factors.Pareto(400, 399), pareto(400, 399)),
    "lognormal(0.05)": (factors.Lognormal(0, 0.05), lognormal(0, 0.05)),
    "lognormal(0.5)": (factors.Lognormal(-0.125, 0.5), lognormal(-0.125, 0.5)),
    "lognormal(3)": (factors.Lognormal(1, 3), lognormal(1, 3)),
    "Thorin atom": (factors.Thorin(lambda t: 2.5 * (t >= 4)), lambda x: 1.5 * np.log(x) - 4 * x),
    "Thorin Levy": (factors.Thorin(stable_measure(0.5, 3, 0)), gig(3, 0, -1.5)),
    "Thorin inverse Gaussian": (factors.Thorin(stable_measure(0.5, 8, 1)), gig(8, 1, -1.5)),
}
# These have no compound Poisson form.
TILTED = {
    "inverse gamma": (factors.InverseGamma(3.5, 2), gig(4, 0, -4.5)),
    "generalized inverse Gaussian": (factors.GeneralizedInverseGaussian(3, 2, 4), gig(3, 2, -5.5)),
    "reciprocal, m = 2": (factors.ReciprocalInverseGaussian(3, 2, 2), gig(3, 2, 1.5)),
}
