import time
import tracemalloc
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_array_equal

from pyactuar import PyactuarWarning, aggregateDist, counts, rgamma, severities

simulate = partial(aggregateDist, "simulation", nb_simul=40_000, seed=1)
POISSON, GAMMA = scipy.stats.poisson(3), scipy.stats.gamma(2)


def poisson_gamma_cdf(x):
    n = np.arange(1, 40)
    return POISSON.pmf(0) + scipy.stats.gamma(2 * n).cdf(x[:, None]) @ POISSON.pmf(n)


SOURCES = {
    "scipy": lambda: (POISSON, GAMMA),
    "own": lambda: (counts.Poisson(3), severities.Gamma(2)),
    "n, rng": lambda: (lambda n, rng: rng.poisson(3, n), lambda n, g: g.gamma(2, size=n)),
    "rng, n": lambda: (lambda rng, n: rng.poisson(3, n), lambda rng, size: rng.gamma(2, size=size)),
    "partial": lambda: (POISSON.pmf(np.arange(40)), partial(rgamma, shape=2)),
    "new scipy": lambda: (POISSON, scipy.stats.make_distribution(scipy.stats.gamma)(a=2)),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_each_kind_of_source_gives_the_distribution_and_obeys_the_seed(kind):
    if kind == "new scipy" and not hasattr(scipy.stats, "make_distribution"):
        pytest.skip("needs scipy 1.15")
    sources = SOURCES[kind]()
    Fs = simulate(*sources)
    x = np.linspace(0, 30, 61)
    # By the Dvoretzky-Kiefer-Wolfowitz inequality, a correct sampler fails once in 1,000 seeds.
    assert np.abs(Fs(x) - poisson_gamma_cdf(x)).max() < np.sqrt(np.log(2000) / 80_000)
    assert_array_equal(Fs.knots, simulate(*sources).knots)
    assert Fs.mean() != simulate(*sources, seed=2).mean()


def test_named_counts_vectors_and_none():
    Fs = simulate("poisson", [0, 0.5, 0.5], lambda_=3, p0=0.5, x_scale=10)
    assert Fs(0) == pytest.approx(0.5, abs=0.01)
    assert_array_equal(Fs.knots[:3], [0, 10, 20])
    assert simulate(POISSON, None).pmf(2) == pytest.approx(POISSON.pmf(2), abs=0.01)
    assert simulate(None, scipy.stats.norm())(0) == pytest.approx(0.5, abs=0.01)
    assert simulate(counts.Poisson(0), GAMMA)(0) == 1


def test_claims_are_dealt_to_the_right_years_in_bounded_memory():
    numbers = np.array([0, 3, 2**16 - 3, 0, 0, 2**16, 1, 5_000_000, 7, 0])
    tracemalloc.start()
    Fs = simulate(lambda n, rng: numbers, lambda n, rng: np.ones(n), nb_simul=10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_array_equal(Fs.knots, np.unique(numbers))
    assert peak < 5e6


def test_the_result_does_not_depend_on_the_workers():
    alone = simulate(POISSON, GAMMA)
    for workers in (1, 3):
        with ThreadPoolExecutor(workers) as pool:
            assert_array_equal(simulate(POISSON, GAMMA, executor=pool).knots, alone.knots)


def test_dask_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    local = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with local, distributed.Client(local) as client:
        Fs = simulate(POISSON, GAMMA, executor=client.get_executor())
    assert_array_equal(Fs.knots, simulate(POISSON, GAMMA).knots)


def test_a_function_without_a_generator():
    rng = np.random.default_rng(1)

    def claims(n):
        return rng.gamma(2, size=n)

    assert simulate(counts.Binomial(3, 1), claims, seed=None).mean() == pytest.approx(6, abs=0.1)
    with pytest.warns(PyactuarWarning, match="seed has no effect on model_sev"):
        simulate(POISSON, claims)
    with ThreadPoolExecutor(1) as pool, pytest.raises(TypeError, match="same draws"):
        simulate(POISSON, claims, executor=pool)


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ((GAMMA, POISSON), "model_freq drew .* claims: give a distribution on 0, 1, 2"),
        ((POISSON, lambda n, rng: 1.0), "model_sev drew shape"),
        ((POISSON, lambda n, rng: np.full(n, np.nan)), "model_sev drew nan"),
        ((POISSON, lambda: 1), "wrong arguments"),
        ((POISSON, [0.5, 0.4]), "model_sev sums to 0.9"),
        ((counts.Poisson(1e12), GAMMA), r"2\^34"),
        ((None, None), "model_freq is missing"),
    ],
)
def test_bad_sources(sources, message):
    with pytest.raises((TypeError, ValueError), match=message):
        simulate(*sources)


@pytest.mark.parametrize(
    "count", [counts.Poisson(1e5), scipy.stats.poisson(1e5), lambda n, rng: rng.poisson(1e5, n)]
)
def test_too_many_claims_are_refused_before_any_is_drawn(count):
    with pytest.raises(ValueError, match=r"1,000,000 years needs about 1e\+11 claims.*2\^34"):
        simulate(count, lambda n, rng: pytest.fail("a claim was drawn"), nb_simul=1e6)


def test_a_count_without_a_mean_is_not_refused():
    assert simulate(counts.ExtNegBin(-0.99, 1, 0), GAMMA, nb_simul=100).mean() > 0


def test_an_interrupt_stops_every_thread(monkeypatch):
    batches = []

    class Claims:
        def rvs(self, size, seed):
            batches.append(size)
            return seed.random(size)

    def interrupted(future, timeout=None):
        while not batches:
            time.sleep(0.001)
        raise KeyboardInterrupt

    monkeypatch.setattr(Future, "result", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simulate(counts.Poisson(1e5), Claims())
    assert len(batches) < 5000  # one chunk alone has 25,000


def test_echo_shows_progress(capsys):
    simulate(POISSON, GAMMA, echo=True)
    assert "3/3" in capsys.readouterr().err
