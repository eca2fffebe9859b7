import pickle

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar.models._lattice_model import solve
from pyactuar.results import EmpiricalDistribution, LatticeDistribution, NormalApproximation
from tests.results.models import Bracketed, geometric, poisson
from tests.support import assert_contract


def test_poissons_add_to_a_poisson_at_every_knot_and_beyond():
    S = sum(poisson(lam) for lam in (1, 2, 30))
    law = scipy.stats.poisson(33)
    assert_contract(S.probabilities, law.pmf(S.knots))
    assert S.missing_mass < 3e-6
    assert S.sf(150) == pytest.approx(law.sf(150), rel=1e-10, abs=0)
    assert S.diagnostics.exact_skewness == pytest.approx(33**-0.5)
    assert S._model.moment(4) == pytest.approx(law.moment(4))
    assert pickle.loads(pickle.dumps(S)).ppf(0.99) == law.ppf(0.99)


def test_steps_may_differ_by_a_whole_factor():
    S = LatticeDistribution([0.5, 0.5], step=0.3) + LatticeDistribution([0.25, 0.75], step=0.1)
    assert S.step == 0.1
    assert_allclose(S.probabilities, [0.125, 0.375, 0, 0.125, 0.375])


def test_what_cannot_be_added_says_why():
    with pytest.raises(TypeError, match="no model of a loss"):
        NormalApproximation(0, 1) + poisson(1)
    with pytest.raises(TypeError):
        poisson(1) + "5"


def test_bounds_pass_through_sums_and_layers():
    S = solve(Bracketed(0.125))
    lower, upper = (S + S).bounds(0.99)
    assert lower <= scipy.stats.gamma(2).ppf(0.99) <= upper == lower + 0.25
    lower, upper = S.layer(10, 1).bounds(0.99)
    assert lower <= np.log(100) - 1 <= upper == lower + 0.125
    assert (S.layer(10, 1) + LatticeDistribution([1])).bounds(0.99) == (lower, upper)


amounts = st.sampled_from([0, 0.1, 0.25, 0.3, 1, 2.05, 9, 40])


@given(amounts | st.just(np.inf), amounts, st.booleans(), st.sampled_from([0.05, 1e-8]))
def test_layers_match_a_direct_sum(limit, attachment, retained, tol):
    S = geometric(0.25, step=0.1, tol=tol)
    k = np.arange(2400)
    x, p = k / 10, 0.25 * 0.75**k
    ceded = np.clip(x - attachment, 0, limit)
    paid = np.round(x - ceded if retained else ceded, 9)
    part = (S.retained if retained else S.layer)(limit, attachment)
    assert part.mean() == pytest.approx(paid @ p, rel=1e-9, abs=0)
    assert part.stop_loss(0.17) == pytest.approx(np.maximum(paid - 0.17, 0) @ p, rel=1e-9, abs=0)
    assert_allclose(part.probabilities, [p[paid == y].sum() for y in part.knots.round(9)], 1e-9)
    y = np.array([0, 0.2, 0.25, 5])
    assert_allclose(part.sf(y), [p[paid > v].sum() for v in y], rtol=1e-9)
    if tol < 0.05:
        assert part.var() == pytest.approx((paid - paid @ p) ** 2 @ p, rel=1e-6, abs=1e-25)


def test_a_capped_layer_is_complete_however_short_its_source():
    ceded = geometric(0.25, tol=0.3).layer(10, attachment=20)
    assert ceded.missing_mass < 1e-14
    assert ceded.ppf(1) == 10


def test_layers_on_the_lattice_add():
    first, second, third = (geometric(0.25, step=0.5) for _ in range(3))
    total = first.layer(1, 2) + second.retained(1, 2) + third.layer(np.inf, 3).layer(2)
    k = np.arange(400)
    ceded = np.clip(k - 4, 0, 2)
    parts = [np.bincount(y, 0.25 * 0.75**k) for y in (ceded, k - ceded, np.clip(k - 6, 0, 4))]
    exact = np.convolve(np.convolve(parts[0], parts[1]), parts[2])
    assert_contract(total.probabilities, exact[: total.knots.size])
    assert total.mean() == pytest.approx(0.5 * np.arange(exact.size) @ exact)


def test_a_layer_of_a_sample():
    ceded = EmpiricalDistribution([0, 1.5, 2.5, 9]).layer(3, attachment=2)
    assert_allclose(ceded.knots, [0, 0.5, 3])
    assert ceded.mean() == 0.875
    with pytest.raises(ValueError, match="attachment=-1"):
        ceded.layer(1, -1)
