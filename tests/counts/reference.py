"""Counts beside their definitions in mpmath, and compounding by the definition."""

from functools import cache

import mpmath
import numpy as np

from pyactuar import counts

mp = mpmath.mp.clone()
mp.dps = 60
mpf = mp.mpf


def extended(values):
    """Return mpmath numbers as long doubles, which reach 1e-4900 on x86, or else as doubles."""
    out = np.zeros(len(values), dtype=np.longdouble)
    for i, value in enumerate(values):
        mantissa, exponent = mp.frexp(value)
        if exponent > min(np.finfo(np.longdouble).minexp + 100, -1100):
            high = float(mantissa)
            out[i] = np.ldexp(np.longdouble(high) + float(mantissa - high), int(exponent))
    return out


def compound(pmf, f, n, terms=None):
    """Sum P(N = k) times the k-fold convolution. With f[0] = 0, n terms are all that count."""
    f = np.asarray(f, dtype=np.longdouble)
    power, out = np.ones(1, dtype=np.longdouble), np.zeros(n, dtype=np.longdouble)
    for weight in extended([pmf(k) for k in range(terms or n)]):
        out[: len(power)] += weight * power
        power = np.convolve(power, f)[:n]
    return out


def poisson(lam):
    return cache(lambda n: mp.exp(-mpf(lam)) * mpf(lam) ** n / mp.factorial(n))


def binomial(size, p):
    p = mpf(p)
    return cache(lambda n: mp.binomial(size, n) * p**n * (1 - p) ** (size - n) if n <= size else 0)


def negative_binomial(size, p):
    size, p = mpf(size), mpf(p)
    return cache(lambda n: mp.rf(size, n) / mp.factorial(n) * p**size * (1 - p) ** n)


def ext_neg_bin(alpha, k, p):
    """GSW (2.1), whose denominator cancels to as many as 2,000 digits."""
    with mp.workdps(2500):
        alpha, q = mpf(alpha), 1 - mpf(p)
        total, term = mpf(p) ** -alpha, mpf(1)
        for j in range(k):
            total, term = total - term, term * (alpha + j) / (j + 1) * q
    return cache(lambda n: mp.binomial(alpha + n - 1, n) * q**n / total if n >= k else 0)


def ext_log(k, q):
    """GSW (2.4), with the closed form (2.5) of its denominator."""
    with mp.workdps(int(100 + k * (1 - np.log10(q)))):
        q = mpf(q)
        chi = (1 - q) ** (k - 1) * mp.log(1 - q) if q < 1 else 0
        signed = [(-1) ** j * mp.binomial(k - 1, j) for j in range(k)]
        for i in range(1, k):
            chi += q**i * mp.fsum(signed[j] / (i - j) for j in range(i))
        total = (-1) ** k * k * chi
    return cache(lambda n: q**n / mp.binomial(n, k) / total if n >= k else 0)


def truncated(pmf, k):
    kept = 1 - mp.fsum(map(pmf, range(k)))
    if kept < 1e-30:
        kept = mp.fsum(map(pmf, range(k, k + 600)))
    return lambda n: pmf(n) / kept if n >= k else 0


def modified(pmf, first):
    tail = truncated(pmf, len(first))
    return lambda n: mpf(first[n]) if n < len(first) else (1 - mp.fsum(first)) * tail(n)


def table(p):
    return lambda n: mpf(p[n]) if n < len(p) else 0


def thinned(pmf, keep, terms=500):
    values = compound(pmf, [1 - keep, keep], terms, 3 * terms)
    return lambda n: mpf(str(values[n])) if n < terms else 0


def nested(events, claims, terms=500):
    values = compound(events, extended([claims(k) for k in range(terms)]), terms, 400)
    return lambda n: mpf(str(values[n])) if n < terms else 0


def summed(first, second):
    return cache(lambda n: mp.fdot((first(j), second(n - j)) for j in range(n + 1)))


def linked(pmfs, a, b, head):
    """GSW (6.1) and (6.2), by summing the light tail."""

    @cache
    def weight(n):
        terms = enumerate(zip(pmfs, a, b, strict=True), start=1)
        return mp.fsum((x + mpf(y) / n) * pmf(n - i) for i, (pmf, x, y) in terms)

    scale = (1 - mp.fsum(head)) / mp.fsum(map(weight, range(len(head), 400)))
    return lambda n: mpf(head[n]) if n < len(head) else scale * weight(n)


def poisson_beta(lam, a, b):
    """The integral of GSW Example 7.3, which is Kummer's function."""
    lam, a, b = mpf(lam), mpf(a), mpf(b)
    return cache(
        lambda n: (
            lam**n
            / mp.factorial(n)
            * mp.rf(a, n)
            / mp.rf(a + b, n)
            * mp.hyp1f1(a + n, a + b + n, -lam)
        )
    )


def negative_hypergeometric(m, a, b):
    a, b = mpf(a), mpf(b)
    return cache(
        lambda n: mp.binomial(m, n) * mp.beta(a + n, b + m - n) / mp.beta(a, b) if n <= m else 0
    )


def laplace_haag(m, big, lam):
    """GSW (7.8)."""

    @cache
    def pmf(n):
        terms = [
            (-mpf(lam)) ** k / mp.factorial(k) * mp.ff(m, n + k) / mp.ff(big, n + k)
            for k in range(m - n + 1)
        ]
        total = mp.fsum(terms)
        return mpf(lam) ** n / mp.factorial(n) * total if n <= m and total > 1e-50 * terms[0] else 0

    return pmf


P, B, NB = counts.Poisson, counts.Binomial, counts.NegativeBinomial
ENB, EL = counts.ExtNegBin, counts.ExtLog

# Each entry is a count and a function that makes its definition. These have next to no mass
# past 500.
LIGHT = [
    (P(3.7), lambda: poisson(3.7)),
    (P(1e-9), lambda: poisson(1e-9)),
    (B(40, 0.95), lambda: binomial(40, 0.95)),
    (B(25, 0.02), lambda: binomial(25, 0.02)),
    (B(7, 1), lambda: binomial(7, 1)),
    (NB(2.5, 0.4), lambda: negative_binomial(2.5, 0.4)),
    (NB(1e-7, 0.4), lambda: negative_binomial(1e-7, 0.4)),
    (NB(1e9, mu=4), lambda: negative_binomial(1e9, mpf(1e9) / (1e9 + 4))),
    (counts.Geometric(0.3), lambda: negative_binomial(1, 0.3)),
    (counts.Logarithmic(0.6), lambda: ext_log(1, 0.6)),
    (counts.Logarithmic(1e-8), lambda: ext_log(1, 1e-8)),
    (ENB(-0.5, 1, 0.3), lambda: ext_neg_bin(-0.5, 1, 0.3)),
    (ENB(-2.3, 3, 0.18), lambda: ext_neg_bin(-2.3, 3, 0.18)),
    (ENB(-3 + 1e-12, 3, 0.3), lambda: ext_neg_bin(-3 + 1e-12, 3, 0.3)),
    (ENB(-2 - 1e-12, 3, 0.3), lambda: ext_neg_bin(-2 - 1e-12, 3, 0.3)),
    (ENB(-1e-12, 1, 0.3), lambda: ext_neg_bin(-1e-12, 1, 0.3)),
    (ENB(-119.5, 120, 0.1), lambda: ext_neg_bin(-119.5, 120, 0.1)),
    (ENB(-199.25, 200, 1 - 1e-8), lambda: ext_neg_bin(-199.25, 200, 1 - 1e-8)),
    (ENB(-199.25, 200, 0), lambda: ext_neg_bin(-199.25, 200, 0)),
    (EL(3, 0.82), lambda: ext_log(3, 0.82)),
    (EL(120, 1e-8), lambda: ext_log(120, 1e-8)),
    (EL(200, 1), lambda: ext_log(200, 1)),
    (P(3.7).truncated(1), lambda: truncated(poisson(3.7), 1)),
    (P(1e-9).truncated(1), lambda: truncated(poisson(1e-9), 1)),
    (P(60).truncated(45), lambda: truncated(poisson(60), 45)),
    (P(1).truncated(166), lambda: truncated(poisson(1), 166)),
    (NB(2.5, 0.4).truncated(4), lambda: truncated(negative_binomial(2.5, 0.4), 4)),
    (NB(1e-7, 0.4).truncated(1), lambda: truncated(negative_binomial(1e-7, 0.4), 1)),
    (NB(3, 0.99).truncated(152), lambda: truncated(negative_binomial(3, 0.99), 152)),
    (B(40, 0.95).truncated(1), lambda: truncated(binomial(40, 0.95), 1)),
    (B(40, 0.1).truncated(9), lambda: truncated(binomial(40, 0.1), 9)),
    (B(200, 0.003).truncated(142), lambda: truncated(binomial(200, 0.003), 142)),
    (B(20, 1e-30).truncated(10), lambda: truncated(binomial(20, 1e-30), 10)),
    (counts.Logarithmic(0.6).truncated(5), lambda: truncated(ext_log(1, 0.6), 5)),
    (ENB(-1.5, 2, 0.3).truncated(7), lambda: truncated(ext_neg_bin(-1.5, 2, 0.3), 7)),
    (P(50).modified([0.3]), lambda: modified(poisson(50), [0.3])),
    (B(30, 0.9).modified([0.1, 0, 0.2]), lambda: modified(binomial(30, 0.9), [0.1, 0, 0.2])),
    (ENB(-0.5, 1, 0.3).modified([0.4]), lambda: modified(ext_neg_bin(-0.5, 1, 0.3), [0.4])),
    (
        P(4).modified([0.1, 0.5]).truncated(1),
        lambda: truncated(modified(poisson(4), [0.1, 0.5]), 1),
    ),
    (counts.Table([0.125, 0, 0.5, 0.375]), lambda: table([0.125, 0, 0.5, 0.375])),
    (NB(2.5, 0.4).thinned(0.25), lambda: thinned(negative_binomial(2.5, 0.4), 0.25)),
    (ENB(-0.5, 1, 0.4).thinned(0.25), lambda: thinned(ext_neg_bin(-0.5, 1, 0.4), 0.25)),
    (
        B(9, 0.5).modified([0.3]).thinned(0.5),
        lambda: thinned(modified(binomial(9, 0.5), [0.3]), 0.5),
    ),
    (NB(1e-300, 0.4).truncated(1), lambda: truncated(negative_binomial(1e-300, 0.4), 1)),
    (EL(3, 0.5).thinned(0.25), lambda: thinned(ext_log(3, 0.5), 0.25)),
    (
        P(5).modified([0.3]).thinned(2.0**-30),
        lambda: thinned(modified(poisson(5), [0.3]), 2.0**-30),
    ),
    (
        counts.Mixture([P(2), B(9, 0.5)], [0.25, 0.75]),
        lambda: lambda n: poisson(2)(n) / 4 + 3 * binomial(9, 0.5)(n) / 4,
    ),
    (counts.Sum([P(2), EL(2, 0.5)]), lambda: summed(poisson(2), ext_log(2, 0.5))),
    (counts.Sum([P(2), P(1)]).truncated(3), lambda: truncated(poisson(3), 3)),
    (counts.Nested(P(2), P(3)), lambda: nested(poisson(2), poisson(3))),
    (counts.Nested(EL(2, 0.4), B(3, 0.5)), lambda: nested(ext_log(2, 0.4), binomial(3, 0.5))),
    (
        counts.Combination([P(3).truncated(2), EL(2, 0.5)], [1, 0.5], [-1, 2], [0.1, 0.2, 0.05]),
        lambda: linked(
            [truncated(poisson(3), 2), ext_log(2, 0.5)], [1, 0.5], [-1, 2], [0.1, 0.2, 0.05]
        ),
    ),
    (
        counts.Combination([B(9, 0.5)], [-1], [12], [0.25]),
        lambda: linked([binomial(9, 0.5)], [-1], [12], [0.25]),
    ),
    (counts.PoissonBeta(20, 2, 3), lambda: poisson_beta(20, 2, 3)),
    (counts.PoissonBeta(90, 0.01, 0.02), lambda: poisson_beta(90, 0.01, 0.02)),
    (counts.NegativeHypergeometric(50, 0.5, 7), lambda: negative_hypergeometric(50, 0.5, 7)),
    (counts.LaplaceHaag(12, 12, 1), lambda: laplace_haag(12, 12, 1)),
    (counts.LaplaceHaag(30, 50, 19.5), lambda: laplace_haag(30, 50, 19.5)),
]
HEAVY = [
    (ENB(-0.5, 1, 0), lambda: ext_neg_bin(-0.5, 1, 0)),
    (ENB(-1e-12, 1, 0), lambda: ext_neg_bin(-1e-12, 1, 0)),
    (ENB(-1 + 1e-12, 1, 0), lambda: ext_neg_bin(-1 + 1e-12, 1, 0)),
    (ENB(-3.5, 4, 1e-12), lambda: ext_neg_bin(-3.5, 4, 1e-12)),
    (ENB(-0.5, 1, 0).truncated(6), lambda: truncated(ext_neg_bin(-0.5, 1, 0), 6)),
    (EL(2, 1), lambda: ext_log(2, 1)),
    (EL(5, 1 - 1e-9), lambda: ext_log(5, 1 - 1e-9)),
    (counts.Logarithmic(1 - 1e-12), lambda: ext_log(1, 1 - 1e-12)),
    (NB(0.3, 1e-9), lambda: negative_binomial(0.3, 1e-9)),
    (NB(0.3, 1e-9).truncated(3), lambda: truncated(negative_binomial(0.3, 1e-9), 3)),
    (counts.Sum([P(2), EL(2, 1)]), lambda: summed(poisson(2), ext_log(2, 1))),
]
LIGHT, HEAVY = ([(count, cache(make)) for count, make in cases] for cases in (LIGHT, HEAVY))
