"""The true quantile and stop-loss premium of many models, by methods that use no pyactuar code.

An oracle is a function of a level and a rough quantile. It returns a `Truth`.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.fft
import scipy.optimize
import scipy.special as sp
import scipy.stats


class Truth(NamedTuple):
    """The quantile and the expected shortfall, and how far the oracle itself may be off."""

    quantile: float
    quantile_error: float
    shortfall: float
    shortfall_error: float


# Exact series, for claims whose sums have a formula.


class Gamma(NamedTuple):
    shape: float
    scale: float

    def sf(self, n, x):
        return sp.gammaincc(n * self.shape, np.maximum(x, 0) / self.scale)

    def cdf(self, n, x):
        return sp.gammainc(n * self.shape, np.maximum(x, 0) / self.scale)

    def excess(self, n, x):
        a = n * self.shape
        return a * self.scale * sp.gammaincc(a + 1, np.maximum(x, 0) / self.scale) - x * self.sf(
            n, x
        )


class Levy(NamedTuple):
    scale: float

    def sf(self, n, x):
        return sp.erf(n * np.sqrt(self.scale / (2 * np.maximum(x, 1e-200))))

    def cdf(self, n, x):
        return sp.erfc(n * np.sqrt(self.scale / (2 * np.maximum(x, 1e-200))))

    def excess(self, n, x):
        return np.full(np.broadcast(n, x).shape, np.inf)


def table(law):
    """Return the numbers of claims that matter, and their probabilities."""
    low = max(math.floor(law.mean() - 9 * law.std()), 0)
    n = np.arange(low, max(law.isf(1e-15), law.mean() + 9 * law.std()) + 12)
    p = law.pmf(n)
    return n, p / p.sum()


def series(count, claim, shifts=(0.0,), chances=(1.0,)):
    """Return the oracle of a random sum plus an independent amount with finitely many values."""
    n, p = table(count)
    none = p[0] if n[0] == 0 else 0.0
    n, p = n[n > 0, None], p[n > 0]
    shifts, chances = np.asarray(shifts), np.asarray(chances)

    def gap(x, level):
        y = x - shifts
        if level < 0.5:
            return (p @ claim.cdf(n, y) + none * (y >= 0)) @ chances - level
        return 1 - level - (p @ claim.sf(n, y) + none * (y < 0)) @ chances

    def oracle(level, guess):
        x = _root(lambda x: gap(x, level), guess)
        y = x - shifts
        with np.errstate(invalid="ignore"):
            excess = (p @ claim.excess(n, y) + none * np.maximum(-y, 0)) @ chances
        shortfall = x + np.nan_to_num(excess, nan=np.inf, posinf=np.inf) / (1 - level)
        return Truth(x, 1e-10 * x, shortfall, 1e-9 * shortfall)

    return oracle


def two_scales(small_count, small, large_count, large):
    """Return the oracle of two independent sums of gamma claims, by quadrature over the first."""
    n, p = table(small_count)
    top = scipy.stats.gamma.isf(1e-17, n[-1] * small.shape, scale=small.scale)
    bottom = scipy.stats.gamma.ppf(1e-17, n[0] * small.shape, scale=small.scale) if n[0] else 0.0
    m, q = table(large_count)
    none, alone = q[0] if m[0] == 0 else 0.0, series(small_count, small)
    m, q = m[m > 0, None], q[m > 0]
    zero, n, p = p[0] if n[0] == 0 else 0.0, n[n > 0, None], p[n > 0]
    nodes, weights = np.polynomial.legendre.leggauss(160)

    def average(function, x):
        """Return the mean of function(x - the small sum), with the kink at x between two rules."""
        total, cut = zero * function(np.array([x]))[0], min(max(x, bottom), top)
        for a, b in (bottom, cut), (cut, top):
            y = a + (b - a) * (nodes + 1) / 2
            if b > a:
                density = p @ scipy.stats.gamma.pdf(y, n * small.shape, scale=small.scale)
                total += (b - a) / 2 * (weights * density) @ function(x - y)
        return total

    def oracle(level, guess):
        def gap(x):
            tail = none * (p @ small.sf(n, x))[0] + average(lambda y: q @ large.sf(m, y), x)
            return 1 - level - tail

        x = _root(gap, guess)
        excess = none * (p @ small.excess(n, x))[0] + average(lambda y: q @ large.excess(m, y), x)
        shortfall = x + excess / (1 - level)
        return Truth(x, 1e-7 * x, shortfall, 1e-7 * shortfall)

    return oracle if q.size else alone


def _root(gap, guess):
    """Return the first x at which a rising function reaches 0."""
    if gap(0.0) >= 0:
        return 0.0
    low = high = guess or 1.0
    for stride in 1 + 1e-6 * 8.0 ** np.arange(40):
        if gap(low) < 0 <= gap(high):
            break
        low, high = low / stride, high * stride
    return scipy.optimize.brentq(gap, low, high, xtol=1e-300, rtol=1e-13)


# A fine tilted FFT for each level, for any claims with a formula for their limited mean.


class Claim(NamedTuple):
    """A claim size, by E[min(X, u)] and by E[max(X - u, 0)] if that is finite."""

    lev: object
    excess: object = None

    def mean(self):
        return float(self.excess(np.zeros(1))[0]) if self.excess else math.inf

    def masses(self, step, n):
        u = step * np.arange(n + 1.0)
        slopes = np.diff(self.lev(u)) / step
        if self.excess:  # in the tail these have more digits
            far = self.excess(u)
            slopes = np.where(far[:-1] < far[0] / 2, -np.diff(far) / step, slopes)
        return -np.diff(slopes, prepend=1.0)

    def layer(self, limit, attachment=0.0):
        def part(low, high):
            return self.lev(attachment + high) - self.lev(attachment + low)

        return Claim(
            lambda u: part(0 * u, np.minimum(u, limit)),
            lambda u: part(np.minimum(u, limit), 0 * u + limit),
        )


def lognormal(mu, sigma):
    def parts(u, side):
        z = (np.log(np.maximum(u, 1e-300)) - mu) / sigma
        return math.exp(mu + sigma**2 / 2) * sp.ndtr(side * (z - sigma)) + side * u * sp.ndtr(-z)

    return Claim(lambda u: parts(u, 1), lambda u: parts(u, -1))


def lomax(shape, scale):
    def lev(u):
        return scale * -np.expm1((1 - shape) * np.log1p(u / scale)) / (shape - 1)

    return Claim(
        lev, (lambda u: scale * (1 + u / scale) ** (1 - shape) / (shape - 1)) if shape > 1 else None
    )


def weibull(shape, scale):
    mean = scale * math.gamma(1 + 1 / shape)
    return Claim(
        lambda u: mean * sp.gammainc(1 / shape, (u / scale) ** shape),
        lambda u: mean * sp.gammaincc(1 / shape, (u / scale) ** shape),
    )


def points(amounts, chances):
    order = np.argsort(amounts)
    x, p = np.asarray(amounts)[order], np.asarray(chances)[order]
    mass, moment = (np.append(np.cumsum(v[::-1])[::-1], 0.0) for v in (p, p * x))

    def excess(u):
        k = np.searchsorted(x, u)
        return moment[k] - u * mass[k]

    def lev(u):
        k = np.searchsorted(x, u)
        return np.append(0.0, np.cumsum(p * x))[k] + u * mass[k]

    return Claim(lev, excess)


def mixture(claims, weights):
    def mixed(name):
        return lambda u: sum(w * getattr(c, name)(u) for c, w in zip(claims, weights, strict=True))

    return Claim(mixed("lev"), mixed("excess") if all(c.excess for c in claims) else None)


def _lattice(claims, generating, step, n):
    """Return n probabilities. ``generating`` takes each claim's transform less 1."""
    tilt = np.exp(-7.0 / n * np.arange(n))
    transforms = [scipy.fft.rfft(claim.masses(step, n) * tilt, 4 * n) - 1 for claim in claims]
    return scipy.fft.irfft(generating(*transforms), 4 * n)[:n] / tilt


def fourier(claims, generating, mean, zero, smooth=True):
    """Return the oracle of a loss with this generating function, mean and P(S = 0)."""

    def figures(level, step, n):
        cdf = np.cumsum(_lattice(claims, generating, step, n))
        k = int(np.argmax(cdf >= level))
        x = step * (k + 0.5 - (cdf[k] - level) / (cdf[k] - cdf[k - 1]))
        limited = np.interp(x, step * np.arange(n + 1), np.append(0, step * np.cumsum(1 - cdf)))
        density = (cdf[k] - cdf[k - 1]) / step
        return np.array([x, x + (mean - limited) / (1 - level) if mean < math.inf else 0]), density

    def oracle(level, guess):
        if zero >= level:
            return Truth(0.0, 0.0, mean / (1 - level), 1e-9 * mean / (1 - level))
        n = 2**15 if smooth else 2**17
        step = 1.1 * guess / n
        (coarse, _), (fine, density) = figures(level, 2 * step, n // 2), figures(level, step, n)
        best, error = fine + smooth * (fine - coarse) / 3, np.abs(fine - coarse)
        noise = 3e-12  # of the cdf, which the tilt has magnified
        error += [noise / density + 3 * step * (not smooth), noise * guess / (1 - level)]
        error[1] += (not smooth) * step * min(8 * step * density / (1 - level), 3)
        return Truth(best[0], error[0], best[1] if mean < math.inf else mean, error[1])

    return oracle


def layered(oracle, excess_over, limit, attachment):
    """Return the oracle of a layer. ``excess_over`` is the loss's stop-loss premium and error."""

    def of_layer(level, guess):
        x, off, *_ = oracle(level, guess + attachment)
        paid = min(max(x - attachment, 0.0), limit)
        (start, a), (end, b) = excess_over(attachment + paid), excess_over(attachment + limit)
        shortfall = paid + (start - end) / (1 - level)
        return Truth(paid, off, shortfall, (a + b) / (1 - level) + off * (0 < paid < limit))

    return of_layer


def stop_loss(claims, generating, mean):
    """Return a function that gives E[max(S - d, 0)] and its error."""

    def premium(d):
        values = []
        for n in 2**15, 2**16:
            values.append(
                mean - d / n * (1 - np.cumsum(_lattice(claims, generating, d / n, n))).sum()
            )
        return values[1] + (values[1] - values[0]) / 3, abs(values[1] - values[0]) + 3e-12 * d

    return premium


def retained(lam, scale, attachment, limit, deductible, cover):
    """Return the oracle of a treaty's retained loss, for Poisson numbers of exponential claims.

    The terms are whole numbers. The joint distribution of the gross loss and the total in the
    layer comes from a two-dimensional FFT, at two steps.
    """

    def cdf_on(step, end):
        x = step * np.arange(int(end / step))
        f = weibull(1.0, scale).masses(step, len(x))
        shape = [scipy.fft.next_fast_len(int(1.2 * len(x)))] * 2
        joint = np.zeros(shape)
        paid = np.rint(np.clip(x - attachment, 0, limit) / step).astype(int)
        np.add.at(joint, (np.arange(len(x)) - paid, paid), f)
        p = scipy.fft.irfft2(np.exp(lam * (scipy.fft.rfft2(joint) - 1)), shape)
        y = step * np.arange(shape[1])
        kept = np.rint((y - np.clip(y - deductible, 0, cover)) / step).astype(int)
        return np.cumsum(np.bincount((np.arange(shape[0])[:, None] + kept).ravel(), p.ravel()))

    end = scale * (lam + 10 * math.sqrt(lam) + 28)
    lattices = [(step, cdf_on(step, end)) for step in (1.0, 0.5)]

    def oracle(level, guess):
        each = []
        for step, cdf in lattices:
            k = int(np.argmax(cdf >= level))
            x = step * (k + 0.5 - (cdf[k] - level) / (cdf[k] - cdf[k - 1])) if k else 0.0
            rest = np.append(np.cumsum((cdf[-1] - cdf)[::-1])[::-1], 0.0) * step
            each.append(
                np.array([x, x + np.interp(x, step * np.arange(len(rest)), rest) / (1 - level)])
            )
        error = np.abs(each[1] - each[0]) + np.array([0.5, 0.02])
        best = each[1] + (each[1] - each[0]) / 3
        return Truth(best[0], error[0], best[1], error[1])

    return oracle
