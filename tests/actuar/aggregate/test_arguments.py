import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar import (
    CTE,
    AccuracyWarning,
    IncompleteWarning,
    VaR,
    aggregateDist,
    counts,
    diff,
    diffinv,
    knots,
    mean,
    plot,
    quantile,
    sd,
    var,
)
from tests.actuar.aggregate.support import by_definition
from tests.support import assert_contract

FX = [0.25, 0.25, 0.5]
GOOD = {"method": "recursive", "model_freq": "poisson", "model_sev": FX, "lambda_": 2}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model_sev": [0.5, np.nan]}, r"model_sev\[1\] is nan"),
        ({"model_sev": [0.5, -0.01]}, r"model_sev\[1\].*negative"),
        ({"model_sev": [0.5, 0.6]}, "model_sev sums to 1.1"),
        ({"model_sev": []}, "model_sev has shape"),
        ({"model_sev": None}, "model_sev is missing"),
        ({"model_sev": scipy.stats.gamma(2)}, "discretize"),
        ({"model_freq": [0.5, 0.5]}, "convolution"),
        ({"model_freq": "zero-m"}, "model_freq='zero-m' is ambiguous"),
        ({"model_freq": "gamma"}, "model_freq='gamma' is unknown"),
        ({"model_freq": "geometric"}, "lambda_ is not a parameter.*prob"),
        ({"model_freq": counts.Poisson(2)}, "lambda_ cannot be used"),
        ({"method": "n"}, "method='n' is ambiguous"),
        ({"method": "convolution"}, "is no vector"),
        ({"method": "normal"}, "moments is missing"),
        ({"method": "npower", "moments": [1, 2]}, "skewness"),
        ({"method": "normal", "moments": [1, -2]}, r"moments\[1\]=-2"),
        ({"method": "simulation"}, "nb_simul is missing"),
        ({"method": "simulation", "nb_simul": 0}, "nb_simul=0"),
        ({"lambda_": -1}, "lambda_=-1"),
        ({"lambda_": np.nan}, "lambda_=nan"),
        ({"lambda_": None}, "lambda_ is missing"),
        ({"lambda_": 1e9}, r"2\^27"),
        ({"lambda": 2}, "lambda_"),
        ({"lamda": 2}, "did you mean lambda_"),
        ({"xscale": 2}, "did you mean x_scale"),
        ({"x_scale": 0}, "x_scale=0"),
        ({"p0": 1.5}, "p0=1.5"),
        ({"tol": -1}, "tol=-1"),
        ({"maxit": 2.5}, "maxit=2.5"),
        ({"convolve": 26}, r"convolve=26.*2\^27"),
        ({"stable": "no"}, "stable='no'"),
    ],
)
def test_bad_input_names_the_argument(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        aggregateDist(**{**GOOD, **change})


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("binomial", {"size": 3, "prob": 1.2}, "prob=1.2"),
        ("geometric", {"prob": 0}, "prob=0"),
        ("logarithmic", {"prob": 1}, "prob=1"),
        ("negative binomial", {"size": -0.5, "prob": 0.5}, "size=-0.5"),
        ("zero-truncated neg", {"size": -1.5, "prob": 0.5}, "size=-1.5"),
        ("extended neg", {"size": -2, "prob": 0.5}, "extended logarithmic"),
        ("extended neg", {"size": -1.5, "prob": 0.5, "k": 3}, "k=2"),
        ("extended log", {"k": 1, "prob": 0.5}, "k=1"),
    ],
)
def test_parameters_out_of_range(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        aggregateDist("recursive", name, FX, **arguments)


@pytest.mark.parametrize("make", [tuple, pd.Series, np.array, np.float32])
def test_any_kind_of_vector_works_and_is_left_alone(make):
    fx = make(FX)
    assert_array_equal(
        diff(aggregateDist(**{**GOOD, "model_sev": fx})), diff(aggregateDist(**GOOD))
    )
    assert list(fx) == FX
    if isinstance(fx, np.ndarray):
        assert fx.flags.writeable


def test_integers_and_r_spelling():
    spelt = {"model.freq": "pois", "model.sev": np.array([0, 1]), "x.scale": 2, "lambda": 3}
    Fs = aggregateDist(**spelt)
    assert_contract(diff(Fs), scipy.stats.poisson(3).pmf(knots(Fs) / 2))
    assert VaR(Fs, **{"conf.level": 0.9}) == 10


def test_extended_names_and_count_objects():
    n = np.arange(3, 600)
    terms = {
        "extended log": ({"k": 3, "prob": 0.9}, 0.9**n / (n * (n - 1) * (n - 2))),
        "extended neg": ({"size": -2.5, "prob": 0.1}, np.cumprod(0.9 * (n - 3.5) / n)),
    }
    for name, (arguments, weights) in terms.items():
        Fs = aggregateDist("recursive", name, FX, **arguments)
        exact = by_definition([0, 0, 0, *(weights / weights.sum())], FX, Fs.knots.size)
        assert_contract(diff(Fs), exact)
    named = diff(aggregateDist(**GOOD, p0=0.5))
    for count in (counts.Poisson(2), scipy.stats.poisson(2)):
        assert_allclose(diff(aggregateDist("recursive", count, FX, 0.5)), named, rtol=1e-13)


def test_a_tail_too_heavy_stops_at_the_default_length(monkeypatch):
    monkeypatch.setattr("pyactuar.models._lattice_model.HEAVY_TAIL_NODES", 2000)
    with pytest.warns(IncompleteWarning, match="too heavy.*2,008 knots.*maxit"):
        Fs = aggregateDist("recursive", "extended neg", [0, 1], size=-0.5, prob=0)
    assert Fs.expected_shortfall(0.9) == np.inf


@pytest.mark.parametrize("tol", [0, 1e-30, 1e-13])
def test_a_tol_below_rounding_is_met_in_the_tail(tol):
    Fs = aggregateDist("recursive", "poisson", [0, 1], lambda_=40, tol=tol)
    last, law = Fs.knots[-1], scipy.stats.poisson(40)
    assert law.sf(last) <= max(tol, 1e-300)
    assert law.sf(last - 1) > tol or (tol == 0 and last < 600)


@pytest.mark.parametrize("convolve", [0, 2])
def test_a_classical_recursion_that_explodes_warns_once_and_can_be_inspected(convolve):
    call = counts.Binomial(100, 0.95), [0, 0.5, *[0] * 8, 0.5]
    with pytest.warns(AccuracyWarning, match=r"run from -\d") as caught:
        Fs = aggregateDist("recursive", *call, stable=False, tol=0, maxit=1000, convolve=convolve)
    assert len(caught) == 1
    assert Fs.to_frame()["pmf"].min() < -1 and "Classical" in repr(Fs)


def test_convolve_does_not_spoil_the_survival_function():
    Fs = aggregateDist("recursive", "poisson", [0, 1], lambda_=25, convolve=2, tol=1e-3)
    law = scipy.stats.poisson(100)
    x = np.array([90, 125, 160, 300])
    assert_allclose(Fs.sf(x), law.sf(x), rtol=1e-10)
    assert Fs.pmf(125) == diff(Fs)[125] < law.pmf(125)
    assert Fs.diagnostics.exact_skewness == pytest.approx(0.1)


def test_exact_moments_of_a_compound():
    Fs = aggregateDist("recursive", "neg", FX, size=2, prob=0.3, x_scale=10, tol=1e-30)
    found = Fs.diagnostics
    assert_allclose(
        [found.exact_mean, found.exact_std, found.exact_skewness, Fs._model.moment(4)],
        [mean(Fs), sd(Fs), Fs.skewness(), Fs.moment(4)],
        rtol=1e-11,
    )
    assert var(Fs) == pytest.approx(100 * (14 / 3 * 11 / 16 + 140 / 9 * 25 / 16))


def test_a_short_table_of_counts_is_reported():
    with pytest.warns(IncompleteWarning, match="count's probabilities sum to 0.8"):
        assert aggregateDist("convolution", [0.5, 0.3], FX)(100) == pytest.approx(0.8)


def test_echo_prints_each_knot(capsys):
    Fs = aggregateDist(**GOOD, echo=True)
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    assert_allclose(np.array(rows, float), Fs.to_frame()[["x", "pmf", "cdf"]], rtol=1e-7)


def test_one_level_gives_a_float_and_several_a_series():
    Fs = aggregateDist(**GOOD)
    for measure in (quantile, VaR, CTE):
        assert type(measure(Fs, 0.9)) is float
        assert list(measure(Fs, [0.07, 0.995]).index) == ["7%", "99.5%"]
        assert type(measure(Fs, [0.9], names=False)) is np.ndarray
        with pytest.raises(ValueError, match="=99 is out of range"):
            measure(Fs, 99)
        with pytest.raises(TypeError, match="not a result"):
            measure(FX, 0.9) if measure is not quantile else knots(FX)
        with pytest.raises(ValueError, match="NaN"):
            measure(Fs, np.nan)
        assert measure(scipy.stats.expon(), 0.9) == pytest.approx(np.log(10) + (measure is CTE))
    with pytest.raises(TypeError, match="no knots"):
        knots(aggregateDist("normal", moments=[0, 1]))
    with pytest.raises(ValueError, match="xi has 1 values"):
        diffinv(FX, lag=2, xi=[0])


def test_plots_take_r_arguments():
    ax = plot(aggregateDist(**GOOD), xlim=(0, 60), main="Losses", **{"do.points": False})
    assert plot(aggregateDist("normal", moments=[2.5, 4.5]), add=True, col="red", lty=2) is ax
    assert ax.get_title() == "Losses\nRecursive method"
    assert ax.get_xlim() == (0, 60)
    assert ax.lines[0].get_xydata()[-1].tolist() == [60, 1]
    assert (ax.lines[1].get_color(), ax.lines[1].get_linestyle()) == ("red", "--")
    plt.close(ax.figure)


def test_plots_take_r_symbols_and_colours():
    Fs = aggregateDist(**GOOD)
    ax = plot(Fs, ylim=(0, 2), col=2, pch=17, cex=0.5, do_points=True, **{"col.01line": "gray"})
    line = ax.lines[0]
    assert (line.get_color(), line.get_marker(), line.get_markersize()) == ("tab:red", "^", 3)
    assert ax.get_ylim() == (0, 2)
    plt.close(ax.figure)
    with pytest.raises(TypeError, match="did you mean ylim"):
        plot(Fs, ylimit=(0, 1))
    with pytest.raises(TypeError, match="did you mean conf_level"):
        VaR(Fs, conf=0.9)


def test_a_series_from_value_counts_warns_that_its_index_is_ignored():
    shares = pd.Series([5, 5, 2]).value_counts(normalize=True)
    with pytest.warns(UserWarning, match="model_sev is a Series with the index"):
        aggregateDist("recursive", "poisson", shares, lambda_=1)
