"""Fitting from the command: the fit command, tails, scipy's families and intervals."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from pyactuar import compound_interval, fit_count, fit_severity

X = np.random.default_rng(3).lognormal(8, 1, 120).round(2)
FIT, NUMBERS = "fit --claims claims.csv", [30, 50, 40]


@pytest.fixture(autouse=True)
def claims(run):
    table = pd.DataFrame({"year": np.repeat([2021, 2022, 2023], NUMBERS), "amount": X})
    table.to_csv("claims.csv", index=False)


def test_both_parts_are_fitted_tested_and_written(summary):
    found = summary(f"{FIT} --count poisson --severity lnorm --gof 9 --bootstrap 10 -o fit.csv")
    logs = np.log(X)
    table = pd.read_csv("fit.csv")
    assert list(table["estimate"]) == pytest.approx([40, logs.mean(), logs.std()])
    assert list(table["upper"][1:]) == list(
        map(pytest.approx, found["severity"]["bootstrap"]["upper"].values())
    )
    ks = scipy.stats.kstest(logs, scipy.stats.norm(logs.mean(), logs.std()).cdf).statistic
    assert found["severity"]["gof"]["ks"]["statistic"] == pytest.approx(ks)


def test_a_tail_is_fitted_and_drawn(summary):
    shape, _, scale = scipy.stats.genpareto.fit(X[X > 5000], floc=5000)
    alone = summary(f"{FIT} --severity gpd --tail-from 5000 --plot t.svg --panels qq hill")
    assert list(alone["severity"]["parameters"].values()) == pytest.approx(
        [shape, scale, 5000], 1e-3
    )
    assert "Hill plot" in Path("t.svg").read_text(encoding="utf-8")
    joined = summary(f"{FIT} --severity gamma --tail-from 5000")["severity"]["parameters"]
    assert joined["tail_probability"] == pytest.approx((X > 5000).mean())


def test_scipys_families_and_other_methods(summary):
    found = summary(f"{FIT} --severity scipy.stats.rayleigh --fit-method mme")["severity"]
    assert found["parameters"] == pytest.approx({"loc": 0, "scale": X.mean() / (np.pi / 2) ** 0.5})
    typed = "--count scipy.stats.poisson mu=3 --severity scipy.stats.fisk c=2 scale=10 --levels 0.5"
    assert summary(f"aggregate {typed}")["mean"] == pytest.approx(15 * np.pi)


def test_the_interval_allows_for_the_threshold_and_the_layer(summary):
    model = "--count poisson --severity exp --threshold 50 --limit 9000 --levels 0.99"
    (row,) = summary(f"aggregate --claims claims.csv {model} --bootstrap 4 --seed 5")["risk"]
    table = compound_interval(
        fit_count(NUMBERS),
        fit_severity(X, "exponential", deductible=50),
        0.99,
        per_claim=lambda loss: (loss + 50).layer(9000, 0),  # an exponential has no memory
        replicates=4,
        seed=5,
    )
    ours = [row[f"{k}_{end}"] for k in ("var", "expected_shortfall") for end in ("lower", "upper")]
    assert ours == pytest.approx(table[["lower", "upper"]].to_numpy().ravel(), rel=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fit", "--claims FILE"),
        (f"{FIT} --severity exp rate=1", "nothing to fit"),
        (f"{FIT} --fit-method mme", "name one with --severity"),
        (f"{FIT} --tail-from 1e9", "--tail-from 1e+09 leaves 0 claims"),
        (f"{FIT} --count --cap 5000", "add --severity"),
        (f"{FIT} --panels hill", "--plot"),
        (f"{FIT} --panels hill --plot a.png --cap 5000", "--cap hides"),
        (f"{FIT} --confidence 0.9", "--bootstrap"),
        (f"{FIT} --bootstrap 1", "2 or more"),
        ("aggregate --claims claims.csv --severity gpd --tail-from 5000", "only the large claims"),
        ("aggregate --count poisson 3 --severity exp rate=1 --bootstrap 9", "nothing is fitted"),
    ],
)
def test_a_mistake_gets_one_line(refusal, words, message):
    assert message in refusal(words)
