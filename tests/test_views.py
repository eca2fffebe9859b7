"""Every public object has a notebook view, which holds users' text as text and never fails."""

import importlib
import inspect
import pkgutil
import re
import warnings
from html import unescape

import pytest
import scipy.stats

import pyactuar as pa
from pyactuar import counts, severities
from pyactuar._core import _view
from tests.released import record

NAME = "<i>$x$</i>"
KNOWN = record.names() | {"NAME": NAME}
exec("import pyactuar as pa; from r_compat import Report", KNOWN)

# Objects that carry a name of the user's.
NAMED = """
    results.EmpiricalDistribution([0, 2, 9.5], label=NAME)
    Portfolio({NAME: 2}, [fx], {NAME: L}, [[0.5, 0.5]])
    Portfolio({NAME: 2}, [fx], [L], [[0.5, 0.5]], periods=[0.5, 0.5]).given(2)
    Portfolio({NAME: 2, "b": 1}, [fx, fx], [L], [[0.5, 0.5], [0, 1]]).joint()
    CreditRiskPlus(loans.rename(index={"a": NAME}, columns={"retail": NAME}), {NAME: 0.25})
    Lines({NAME: compound(N, fx), "b": compound(N, fx)})
    Programme(N, X, {NAME: Layer(4, 2)})
    grouped_data(x=[0, 25, 50], **{NAME: [30, 31]})
    cm("~state", pa.hachemeister.assign(state=[NAME, *"bcde"]), "ratio.1:ratio.12")
    pa.risk.AdjustmentCurve([0, 1], [0.1, 0.2], NAME)
    Report("agree", NAME, notes=[NAME], r_call=NAME, risk_measures={NAME: (1.0, 2.0)})
"""
# The objects of the first release are in `record.GROUPS`.
OTHERS = """
    s.GPD(0.2, 1)
    s.MBBEFD.swiss_re(3)
    c.Fixed(3)
    Layer(100, 150, reinstatements=2, share=0.8)
    LimitProfile({"limit": [1000], "premium": [40_000]}, s.Pareto(2, 1000), loss_ratio=0.5)
    individual_model([100, 200], [0.1, 0.2])
    compound(N, fx).approximate("gamma")
    compound(N, fx).approximate("lognormal")
    distortions.Wang(0.3)
    distortions.ProportionalHazard(0.8)
    distortions.DualPower(2)
    distortions.TVaR(0.9)
    distortions.CostOfCapital(0.06, 0.99)
    results.simulated(np.arange(400.0).reshape(4, 100), "Simulation")
    ecdf(claims)
    stepfun([1, 2], [0, 5, 7])
    ogive(gdental)
    elev(claims)
    pa.data.Histogram(*map(np.array, ([0, 2], [4], [0.5], [1])))
    MinimumDistance(pd.Series({"rate": 2.0}), 0.1)
    fitdist(claims, "lnorm")
    gofstat(fitdist(claims, "lnorm"))
    fit_count(numbers).gof(3)
    fit_count(numbers).bootstrap(3, seed=1)
    ruin("e", {"rate": 5}, "e", {"rate": 3})
    cm("~state", pa.hachemeister, "ratio.1:ratio.12", regformula="~t", regdata={"t": range(12)})
    rcomphierarc({"year": 3}, {"year": N}, {"year": X}, seed=1)
"""
# Left out of the release's: an object without quantiles, and one whose errors take seconds.
ODD = ("zipf", "step=0.5).retained")


def lines(*texts):
    return [line.strip() for text in texts for line in text.splitlines() if line.strip()]


def words(view):
    return unescape(re.sub(r"(<.*?>|\s)+", " ", view)).strip()


def public_classes():
    packages = [m.name for m in pkgutil.walk_packages(pa.__path__, "pyactuar.") if m.ispkg]
    internal = re.compile(r"\.(_|lattice|grids|cli)")
    for name in ["pyactuar", "r_compat", *packages]:
        module = importlib.import_module(name)
        for member in [] if internal.search(name) else getattr(module, "__all__", []):
            found = getattr(module, member)
            # A session of R is a running process, and holds no figures of its own.
            if inspect.isclass(found) and not issubclass(found, Exception) and member != "RSession":
                yield found


@pytest.fixture(scope="module")
def examples():
    codes = lines(NAMED, OTHERS, *(group[2] for group in record.GROUPS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pa.PyactuarWarning)
        return {code: eval(code, KNOWN) for code in codes if not any(w in code for w in ODD)}


@pytest.mark.parametrize("cls", dict.fromkeys(public_classes()), ids=lambda cls: cls.__name__)
def test_a_public_class_has_a_view_with_figures(cls, examples, monkeypatch):
    monkeypatch.setattr(_view, "_PATIENCE", 1e6)
    found = [x for x in examples.values() if isinstance(x, cls)]
    assert found, f"Add a {cls.__name__} to OTHERS."
    view = next((x for x in found if type(x) is cls), found[0])._repr_html_()
    assert re.search("<table|<pre", view) and re.search(r"\d", words(view))
    assert "cannot be shown" not in view


@pytest.mark.parametrize("code", lines(NAMED))
def test_names_stay_text(code, examples):
    view = examples[code]._repr_html_()
    assert "<i>" not in view and NAME in words(view) and "tex2jax_ignore" in view


def test_the_figures_are_scipys():
    same, shown = scipy.stats.gamma(2, scale=500), severities.Gamma(2, scale=500)._repr_html_()
    assert "Range 0 to infinity Mean 1,000 Std. dev. 707.107 Skewness 1.41421" in words(shown)
    assert words(shown).endswith(f"{same.ppf(0.95):,.2f} {same.ppf(0.995):,.2f}")
    assert "Mean infinite" in words(severities.Pareto(0.5, 1)._repr_html_())
    assert "mean 2, 3" in words(severities.Gamma([2, 3])._repr_html_())


def test_a_warning_or_an_error_becomes_a_line_of_the_view():
    coarse = pa.compound(counts.Poisson(3), severities.Gamma(2), step=20)
    with pytest.warns(pa.AccuracyWarning):
        coarse.ppf(0.9)
    assert "Warning: " in coarse._repr_html_()

    class Broken(severities.Gamma):
        def mean(self):
            warnings.warn("From SciPy.", UserWarning, stacklevel=1)
            raise ValueError(NAME)

    assert words(Broken(2)._repr_html_()).endswith(f"cannot be shown: {NAME} Warning: From SciPy.")


def test_a_slow_view_stops_and_leaves_the_result_whole(monkeypatch):
    def make():
        return pa.compound(counts.Poisson(3), severities.Gamma(2))

    S = make()
    monkeypatch.setattr(_view, "_PATIENCE", -1e-9)
    assert re.search("mean 6 .* take longer", words(S._repr_html_()))
    assert S.ppf(0.9) == make().ppf(0.9)
