"""Seeded models of every kind, each with an oracle. The benchmark runs many, the tests a few."""

import math
import time
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.stats

from pyactuar import (
    CreditRiskPlus,
    ExcessOfLoss,
    Portfolio,
    compound,
    counts,
    factors,
    severities,
)
from tests.grids import oracles

LEVELS = (0.001, 0.1, 0.5, 0.9, 0.995, 0.9999, 1 - 1e-6)


def spread(rng, low, high):
    """Draw a number whose logarithm is uniform."""
    return float(np.exp(rng.uniform(math.log(low), math.log(high))))


def any_count(rng, most):
    """Return a count, the same in scipy.stats, and its generating function at 1 + z."""
    mean, kind = spread(rng, 1e-4, most), rng.integers(3)
    if kind == 0:
        return counts.Poisson(mean), scipy.stats.poisson(mean), lambda z: np.exp(mean * z)
    if kind == 1:
        size = spread(rng, max(0.3, mean / 1e3), 1e6)
        law = scipy.stats.nbinom(size, size / (size + mean))
        mean = law.mean()  # which has lost digits
        return counts.NegativeBinomial(size, mu=mean), law, lambda z: power(-mean / size * z, -size)
    size = math.ceil(mean * spread(rng, 1, 30))
    law = scipy.stats.binom(size, mean / size)
    return counts.Binomial(size, mean / size), law, lambda z: power(mean / size * z, size)


def power(z, exponent):
    """Return (1 + z)^exponent, also for a tiny complex z."""
    log = np.log1p(z.real * (2 + z.real) + z.imag**2) / 2 + 1j * np.arctan2(z.imag, 1 + z.real)
    return np.exp(exponent * log)


def any_claim(rng, scale):
    """Return a severity, from light to without a mean, and the same for the oracles."""
    kind = rng.integers(3)
    if kind == 0:
        mu, sigma = math.log(scale), rng.uniform(0.3, 3)
        return severities.Lognormal(mu, sigma), oracles.lognormal(mu, sigma)
    if kind == 1:
        shape = spread(rng, 0.5, 6)
        return severities.Pareto(shape, scale), oracles.lomax(shape, scale)
    shape = spread(rng, 0.3, 3)
    return severities.Weibull(shape, scale), oracles.weibull(shape, scale)


def unit(rng):
    return spread(rng, 1e-3, 1e9)


def by_fourier(law, pgf, claim, zero=0.0, smooth=True):
    none = pgf(np.array([zero - 1 + 0j])).real[0]
    return oracles.fourier([claim], pgf, law.mean() * claim.mean(), none, smooth)


def many_claims(rng):
    count, law, _ = any_count(rng, 1e6)
    scale, shape = unit(rng), spread(rng, 0.05, 500)
    if rng.random() < 0.25:
        return compound(count, severities.InverseGamma(0.5, scale=scale / 2)), oracles.series(
            law, oracles.Levy(scale)
        )
    return compound(count, severities.Gamma(shape, scale=scale)), oracles.series(
        law, oracles.Gamma(shape, scale)
    )


def any_tail(rng):
    (count, law, pgf), (severity, claim) = any_count(rng, 300), any_claim(rng, unit(rng))
    return compound(count, severity), by_fourier(law, pgf, claim)


def mixed_claims(rng):
    count, law, pgf = any_count(rng, 300)
    scale, rare = unit(rng), spread(rng, 1e-6, 0.1)
    (a, first), (b, second) = any_claim(rng, scale), any_claim(rng, scale * spread(rng, 10, 1e6))
    weights = [1 - rare, rare]
    result = compound(count, severities.Mixture([a, b], weights))
    return result, by_fourier(law, pgf, oracles.mixture([first, second], weights))


def two_scales(rng):
    scale, shapes = unit(rng), (float(rng.integers(1, 6)), float(rng.integers(1, 40)))
    small, large = (
        oracles.Gamma(shapes[0], scale),
        oracles.Gamma(shapes[1], scale * spread(rng, 10, 1e6)),
    )
    (first, first_law, _), mean = any_count(rng, 1e5), spread(rng, 1e-4, 10)
    while first_law.std() > 500 or first_law.var() > 4 * first_law.mean():
        first, first_law, _ = any_count(rng, 1e5)
    result = compound(first, severities.Gamma(small.shape, scale=small.scale))
    result += compound(counts.Poisson(mean), severities.Gamma(large.shape, scale=large.scale))
    return result, oracles.two_scales(first_law, small, scipy.stats.poisson(mean), large)


def fixed_and_small(rng):
    scale, shape, small, large = (
        unit(rng),
        spread(rng, 0.3, 10),
        spread(rng, 1e-2, 1e4),
        spread(rng, 1e-3, 20),
    )
    amount, weights = scale * spread(rng, 1, 1e6), [small, large]
    claim = severities.Mixture(
        [severities.Gamma(shape, scale=scale), severities.Empirical([amount])], weights
    )
    numbers, chances = oracles.table(scipy.stats.poisson(large))
    oracle = oracles.series(
        scipy.stats.poisson(small), oracles.Gamma(shape, scale), amount * numbers, chances
    )
    return compound(counts.Poisson(small + large), claim), oracle


def policy_terms(rng):
    (count, law, pgf), scale = any_count(rng, 100), unit(rng)
    severity, claim = any_claim(rng, scale)
    limit, attachment = scale * spread(rng, 0.3, 1e3), scale * spread(rng, 1e-2, 1)
    oracle = by_fourier(law, pgf, claim.layer(limit, attachment), severity.cdf(attachment), False)
    return compound(count, severity.layer(limit, attachment)), oracle


def observed_claims(rng):
    count, law, pgf = any_count(rng, 100)
    amounts = unit(rng) * rng.lognormal(0, rng.uniform(0.1, 2.5), round(spread(rng, 1, 3000)))
    if rng.random() < 0.5:
        amounts = np.array([float(f"{x:.2g}") for x in amounts])
    claim = oracles.points(amounts, np.full(amounts.size, 1 / amounts.size))
    return compound(count, severities.Empirical(amounts)), by_fourier(law, pgf, claim, 0.0, False)


def sums(rng):
    scale, terms = unit(rng), rng.integers(2, 6)
    numbers = [any_count(rng, 100) for _ in range(terms)]
    sizes = [any_claim(rng, scale * spread(rng, 1, 1e6)) for _ in range(terms)]
    pairs = list(zip(numbers, sizes, strict=True))

    def generating(*transforms):
        return math.prod(n[2](z) for n, z in zip(numbers, transforms, strict=True))

    mean = sum(n[1].mean() * size[1].mean() for n, size in pairs)
    zero = math.prod(n[1].pmf(0) for n in numbers)
    oracle = oracles.fourier([size[1] for size in sizes], generating, mean, zero)
    return sum(compound(n[0], size[0]) for n, size in pairs), oracle


def finite_claim(rng, scale):
    while math.isinf((pair := any_claim(rng, scale))[1].mean()):
        pass
    return pair


def layers(rng):
    (count, law, pgf), scale = any_count(rng, 100), unit(rng)
    severity, claim = finite_claim(rng, scale)
    mean, usual = law.mean() * claim.mean(), scale * max(law.mean(), 1)
    limit, attachment = usual * spread(rng, 0.01, 30), usual * spread(rng, 0.1, 3)
    whole, excess = by_fourier(law, pgf, claim), oracles.stop_loss([claim], pgf, mean)
    loss = compound(count, severity)
    layer = oracles.layered(
        lambda level, _: whole(level, loss.ppf(level)), excess, limit, attachment
    )
    return loss.layer(limit, attachment), layer


def ceded(rng):
    (count, law, pgf), scale = any_count(rng, 50), unit(rng)
    severity, claim = any_claim(rng, scale)
    limit, attachment, more = (
        scale * spread(rng, 0.3, 30),
        scale * spread(rng, 0.1, 1.5),
        int(rng.integers(4)),
    )
    deductible, claim = limit * spread(rng, 0.05, 2), claim.layer(limit, attachment)
    terms = {"reinstatements": more, "aggregate_deductible": deductible}
    total = compound(count, severity.layer(limit, attachment))
    whole = by_fourier(law, pgf, claim, severity.cdf(attachment), False)
    excess = oracles.stop_loss([claim], pgf, law.mean() * claim.mean())
    oracle = oracles.layered(
        lambda level, _: whole(level, total.ppf(level)), excess, (more + 1) * limit, deductible
    )
    return ExcessOfLoss(count, severity, limit, attachment, **terms).ceded, oracle


def retained(rng):
    lam, scale = spread(rng, 0.1, 6), rng.uniform(6, 10)
    attachment, limit, deductible = (float(rng.integers(low, 20)) for low in (0, 2, 0))
    cover = limit * float(rng.integers(1, 4)) if rng.random() < 0.8 or not deductible else math.inf
    terms = {"aggregate_deductible": deductible, "aggregate_limit": cover}
    treaty = ExcessOfLoss(
        counts.Poisson(lam), severities.Exponential(1 / scale), limit, attachment, **terms
    )
    return treaty.retained, oracles.retained(lam, scale, attachment, limit, deductible, cover)


def mixed_poisson(rates, variances, chances):
    """Return the generating function of lines with rates by scenario, line and column."""

    def generating(*transforms):
        total = 0.0
        for chance, own in zip(chances, rates, strict=True):
            constant, *driven = own.T @ np.array(transforms)
            terms = (power(-v * z, -1 / v) for z, v in zip(driven, variances, strict=True))
            total = total + chance * np.exp(constant) * math.prod(terms)
        return total

    return generating


def portfolios(rng):
    scale, lines, scenarios = unit(rng), rng.integers(1, 4), rng.integers(1, 3)
    sizes = [any_claim(rng, scale * spread(rng, 1, 1e6)) for _ in range(lines)]
    intensities = np.array([spread(rng, 1e-3, 100) for _ in range(lines)])
    variances = [spread(rng, 0.01, 2) for _ in range(rng.integers(3))]
    loadings = rng.uniform(0.01, 1, (scenarios, lines, 1 + len(variances)))
    chances, drivers = (
        rng.dirichlet(np.ones(scenarios)),
        [factors.Gamma(1 / v, 1 / v) for v in variances],
    )
    book = Portfolio(intensities, [size[0] for size in sizes], drivers, loadings, chances)
    rates = intensities[:, None] * loadings
    generating = mixed_poisson(rates, variances, chances)
    mean = chances @ rates.sum(axis=2) @ [size[1].mean() for size in sizes]
    zero = generating(*np.full((lines, 1), -1 + 0j)).real[0]
    return book.distribution(), oracles.fourier([size[1] for size in sizes], generating, mean, zero)


def credit(rng):
    n, sectors = round(spread(rng, 3, 3000)), ["a", "b"][: rng.integers(1, 3)]
    exposure = unit(rng) * rng.lognormal(0, rng.uniform(0.2, 2), n)
    exposure[0] *= spread(rng, 1, 1e4)
    chance, weights = rng.uniform(1e-4, 0.03, n), rng.dirichlet(np.ones(1 + len(sectors)), n)
    variances = [spread(rng, 0.05, 2) for _ in sectors]
    loans = pd.DataFrame(
        {"exposure": exposure, "pd": chance} | dict(zip(sectors, weights.T[1:], strict=True))
    )
    each = chance * weights.T
    claims = [oracles.points(exposure, own / own.sum()) for own in each]
    generating = mixed_poisson([np.diag(each.sum(axis=1))], variances, [1.0])
    zero = generating(*np.full((len(claims), 1), -1 + 0j)).real[0]
    model = CreditRiskPlus(loans, dict(zip(sectors, variances, strict=True)))
    return model.distribution(), oracles.fourier(claims, generating, chance @ exposure, zero, False)


KINDS = (
    many_claims,
    any_tail,
    mixed_claims,
    two_scales,
    fixed_and_small,
    policy_terms,
    observed_claims,
    sums,
    layers,
    ceded,
    retained,
    portfolios,
    credit,
)


class Verdict(NamedTuple):
    """One figure of one model. Errors are relative, and the true one is net of the oracle's own."""

    seed: int
    kind: str
    level: float
    figure: str
    true_error: float
    stated_error: float
    oracle_error: float
    warned: bool
    seconds: float


def judge(seed, levels=3):
    """Make the model with this seed, and compare its VaR and shortfall at some levels."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    result, oracle = kind(rng)
    verdicts = []
    for level in rng.choice(LEVELS, levels, replace=False).tolist():
        start = time.process_time()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            row = result.accuracy([level]).iloc[0]
        seconds = time.process_time() - start
        truth = oracle(level, row["VaR"])
        for figure, (true, slack) in zip(
            ("VaR", "expected_shortfall"), (truth[:2], truth[2:]), strict=True
        ):
            value, stated = row[figure], row[f"{figure}_error"]
            size = max(true, value) if 0 < max(true, value) < math.inf else 1.0
            off = 0.0 if value == true else max(abs(value - true) - np.nan_to_num(slack), 0.0)
            errors = off / size, stated / size, slack / size
            verdicts.append(
                Verdict(seed, kind.__name__, level, figure, *errors, bool(caught), seconds)
            )
    return verdicts
