"""Results are the same to the last bit wherever the sectors and scenarios run."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from pyactuar import factors
from pyactuar.models.portfolio import CreditRiskPlus, Portfolio


def figures(executor):
    rng = np.random.default_rng(0)
    shape = factors.Gamma(3, 3)
    risks = [factors.Gamma(shape, 2), factors.Gamma(shape, 3), factors.Gamma(2, 2)]
    sizes, loadings = rng.dirichlet(np.ones(4), 2), rng.random((3, 2, 4))
    book = Portfolio([1, 2], sizes, risks, loadings, [0.2, 0.3, 0.5], periods=[0.5, 0.5])
    frame = pd.DataFrame(rng.dirichlet(np.ones(5), 300), columns=list("abcde"))
    frame = frame.assign(exposure=rng.lognormal(8, 1, 300), pd=0.02)
    credit = CreditRiskPlus(frame, dict.fromkeys("abcd", 0.7))
    out = [book.joint(nodes=15, tol=0.9, executor=executor).probabilities]
    for model in book, book.given(2), credit:
        loss = model.distribution(executor=executor)
        out += [pickle.loads(pickle.dumps(loss)).probabilities]
        out += [model.contributions(0.99, executor=executor)]
    return np.concatenate([np.ravel(values) for values in out])


@pytest.fixture(scope="module")
def alone():
    return figures(None)


@pytest.mark.parametrize("workers", [1, 3])
def test_threads(alone, workers):
    with ThreadPoolExecutor(workers) as executor:
        np.testing.assert_array_equal(figures(executor), alone)


@pytest.mark.slow
def test_processes(alone):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        np.testing.assert_array_equal(figures(executor), alone)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.slow
def test_dask_on_a_local_cluster(alone, workers):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, processes=False, **options
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        # Dask delivers arrays unaligned, and NumPy adds those up in another order.
        np.testing.assert_allclose(figures(client.get_executor()), alone, rtol=1e-12)


def test_each_factor_and_each_scenario_is_a_task_and_the_result_outlives_them():
    class Counting(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *args):
            self.tasks += 1
            return super().submit(*args)

    book = Portfolio([2], [0, 1], [factors.Gamma(2, 2)] * 40, np.ones((2, 1, 41)) / 41, [0.5, 0.5])
    with Counting(2) as executor:
        loss = book.distribution(nodes=30, executor=executor)
    assert executor.tasks == 2 * 40 + 2
    assert 0 < loss.sf(100) < 1e-50
