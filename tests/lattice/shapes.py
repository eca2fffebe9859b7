"""Severities that are hard for the FFT."""

import numpy as np


def _points(n, positions):
    x = np.zeros(n)
    x[positions] = 1.0
    return x


SHAPES = {
    "power law": lambda j, rng: (1 + j) ** -2.05,
    "lognormal": lambda j, rng: np.exp(-(np.log(j + 0.5) ** 2) / 8) / (j + 0.5),
    "exponential to 1e-300": lambda j, rng: np.exp(-690 * j / len(j)),
    "stretched to 1e-300": lambda j, rng: np.exp(-690 * np.sqrt(j / len(j))),
    "bell to 1e-300": lambda j, rng: np.exp(-690 * (2 * j / len(j) - 1) ** 2),
    "tempered power law": lambda j, rng: (1 + j) ** -4.0 * np.exp(-200 * j / len(j)),
    "uniform": lambda j, rng: 1.0 * (j < len(j) // 3),
    "noise": lambda j, rng: rng.random(len(j)),
    "wild noise": lambda j, rng: 10 ** (-200 * rng.random(len(j))),
    "spikes": lambda j, rng: 1e-30 + _points(len(j), rng.integers(1, len(j), 5)),
    "comb": lambda j, rng: np.where(j % 7, 1e-18, 1.0) / (1 + j),
    "period 3": lambda j, rng: (j % 3 == 0) / (1 + j) ** 2,
    "odd": lambda j, rng: (j % 2) / (1 + j) ** 2,
    "band": lambda j, rng: 1.0 * ((j > 0.2 * len(j)) & (j < 0.23 * len(j))),
    "two bands": lambda j, rng: 1.0 * ((j < 30) | (abs(j - 0.4 * len(j)) < 200)),
    "few points": lambda j, rng: _points(len(j), rng.integers(1, len(j) // 2, 6)),
    "atom at a limit": lambda j, rng: np.exp(-j / 40) * (j < 3000) + 0.01 * (j == 3000),
}


def shape(name, n, seed=0):
    x = SHAPES[name](np.arange(n, dtype=float), np.random.default_rng(seed))
    return x / x.sum()
