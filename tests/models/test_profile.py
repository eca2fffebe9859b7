import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from pyactuar import LimitProfile, compound, severities

LOSS = severities.Exponential(1 / 100)


def test_exponential_losses_forget_the_deductible():
    limits, premiums = np.array([50, 300, np.inf]), np.array([1000, 4000, 500])
    table = pd.DataFrame(
        {"Limit": limits, "deductible": [0, 20, 70], "premium": premiums, "notes": "x"},
        index=list("abc"),
    )
    book = LimitProfile(table, LOSS, loss_ratio=0.6)
    claims = 0.6 * premiums / (-100 * np.expm1(-limits / 100))
    rated = book.to_frame(100, 80)
    assert list(rated.index) == list("abc")
    assert_allclose(rated["claims"], claims)
    assert_allclose(rated["layer_loss"], claims * [0, 1, 1] * 100 * (np.exp(-0.8) - np.exp(-1.8)))
    assert book.severity.pmf(300) == pytest.approx(claims[1] / claims.sum() * np.exp(-3))
    assert compound(book.count, book.severity).mean() == pytest.approx(0.6 * 5500)
    assert pickle.loads(pickle.dumps(book)) == book


def test_exposure_rating_reads_the_curve():
    curves = [severities.MBBEFD.swiss_re(c) for c in (2, 4)]
    table = {"sum_insured": [1e6, 8e6], "premium": [5e4, 9e4], "loss_ratio": [0.5, 0.7]}
    rated = LimitProfile({**table, "severity": curves}).to_frame(2e6, 5e5)
    ceded = 1 - curves[0].exposure_curve(0.5), *np.diff(curves[1].exposure_curve([1 / 16, 5 / 16]))
    assert_allclose(rated["layer_loss"], np.multiply([2.5e4, 6.3e4], ceded), 1e-9)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ({"limit": [1], "claims": [1], "deductibles": [1]}, {}, "rename it to 'deductible'"),
        ({"limit": [1], "claims": [1], "attachment": [1]}, {}, "rename it to 'deductible'"),
        ({"limit": [1, np.nan], "claims": [1, 1]}, {}, r"table\['limit'\]\[1\]=nan"),
        ({"limit": ["1,000"], "claims": [1]}, {}, "not a number"),
        ({"limit": [1]}, {}, "'claims' or 'premium'"),
        ({"limit": [1], "premium": [1]}, {}, "needs one loss_ratio"),
        ({"limit": [1], "premium": [1]}, {"loss_ratio": 65}, "loss_ratio=65"),
        ({"limit": [1], "claims": [1]}, {"loss_ratio": 1}, "both set the volume"),
        ({"sum_insured": [9], "claims": [1]}, {}, "no share"),
        ({"limit": [9], "claims": [1]}, {"severity": severities.MBBEFD(2, 9)}, "'sum_insured'"),
        ({"limit": [9], "claims": [0]}, {}, "no claim at all"),
    ],
)
def test_bad_tables(table, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        LimitProfile(table, **{"severity": LOSS, **options})
