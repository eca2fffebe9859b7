"""The three commands against closed forms, and their messages."""

import io
import math
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from pyactuar.cli import _main
from tests.support import ROOT

GEOMETRIC = "aggregate --count geometric prob=0.2 --severity exponential rate=0.01"
GAMMA = "--severity gamma shape=2"


def write_claims(name, years, amounts):
    rows = "".join(f"{y},{float(x)!r}\n" for y, x in zip(years, amounts, strict=True))
    Path(name).write_text("year,amount\n" + rows)


@pytest.fixture
def amounts(run):
    x = np.random.default_rng(1).lognormal(6, 0.8, 400)
    write_claims("claims.csv", np.repeat(range(2020, 2024), [70, 130, 95, 105]), x)
    return x


def test_geometric_exponential(summary):
    # P(S > x) = 0.8 exp(-x / 500)
    answer = summary(f"{GEOMETRIC} --levels 0.9 99.5%")
    assert answer["mean"] == pytest.approx(400)
    for row, level in zip(answer["risk"], (0.9, 0.995), strict=True):
        var = 500 * math.log(0.8 / (1 - level))
        assert row["level"] == level
        for name, true in ("var", var), ("expected_shortfall", var + 500):
            assert abs(row[name] - true) <= row[f"{name}_error"] <= 1e-4 * true


@pytest.mark.parametrize("flags", ["", "--rtol 1e-8", "--rtol 0.05", "--step 10"])
def test_the_table_shows_errors_that_cover_the_truth(run, flags):
    status, out, err = run(f"{GEOMETRIC} {flags}")
    assert (status, err) == (0, "")
    found = re.search(r"99\.5% +(\S+) ± (\S+) +(\S+) ± (\S+)", out.replace(",", ""))
    var, var_error, shortfall, shortfall_error = map(float, found.groups())
    true = 500 * math.log(0.8 / 0.005)
    assert abs(var - true) <= var_error <= (1e-8 * true if "1e-8" in flags else 10)
    assert abs(shortfall - true - 500) <= shortfall_error <= 10


def test_a_layer(summary):
    answer = summary(f"{GEOMETRIC} --attachment 50 --limit 100")
    assert answer["mean"] == pytest.approx(4 * 100 * (math.exp(-0.5) - math.exp(-1.5)))


@pytest.mark.parametrize(
    ("count", "mean"),
    [
        ("poisson 3", 3),
        ("Poisson(lambda = 3)", 3),
        ("negative binomial size=2 prob=0.4", 3),
        ("nbinom(size=2,mu=3)", 3),
        ("binom size=6 prob=0.5", 3),
        ("pig mean=3 shape=2", 3),
        ("ztpois lambda=3", 3 / -math.expm1(-3)),
        ("poisson lambda=3 p0=0.5", 1.5 / -math.expm1(-3)),
        ("logarithmic prob=0.5", 1 / math.log(2)),
    ],
)
def test_ways_to_name_a_count(summary, count, mean):
    assert summary(f"aggregate {GAMMA} --step 1 --count", count)["mean"] == pytest.approx(2 * mean)


@pytest.mark.parametrize(
    ("words", "mean"),
    [
        ("gamma shape=2 scale=3", 6),
        ("lnorm meanlog=1 sdlog=0.5", stats.lognorm(0.5, scale=math.e).mean()),
        ("inverse-gamma shape=5 rate=0.25", 1),
        ("pareto1(shape=5, min=4)", 5),
        ("unif min=1 max=2", 1.5),
    ],
)
def test_ways_to_name_a_severity(summary, words, mean):
    assert summary("discretize --to 9 --severity", words)["exact_mean"] == pytest.approx(mean)


def test_a_fit_has_the_closed_form(summary, amounts):
    answer = summary("aggregate --claims claims.csv --count poisson --severity lnorm")
    logs = np.log(amounts)
    assert answer["count"]["parameters"] == pytest.approx({"lambda": 100})
    assert answer["severity"]["parameters"] == pytest.approx(
        {"meanlog": logs.mean(), "sdlog": logs.std()}
    )
    assert answer["mean"] == pytest.approx(100 * math.exp(logs.mean() + logs.var() / 2))


def test_families_are_chosen_by_aic(summary, amounts):
    answer = summary("aggregate --claims claims.csv --tol 1e-4")
    assert answer["count"]["family"] == "negative-binomial"
    assert answer["claims"]["yearly_numbers"] == [70, 130, 95, 105]
    aic = {row["family"]: row["aic"] for row in answer["severity_comparison"]}
    lognormal = stats.lognorm(*stats.lognorm.fit(amounts, floc=0))
    assert aic["lognormal"] == pytest.approx(4 - 2 * lognormal.logpdf(amounts).sum())
    assert answer["severity"]["family"] == min(aic, key=aic.get)


def test_a_given_parameter_is_held(summary, amounts):
    answer = summary("aggregate --claims claims.csv --count poisson 5 --severity lnorm meanlog=6")
    sdlog = math.sqrt(np.mean((np.log(amounts) - 6) ** 2))
    assert answer["severity"]["parameters"] == pytest.approx({"meanlog": 6, "sdlog": sdlog})


def test_threshold_and_cap(summary):
    write_claims("c.csv", [1] * 5, [300, 450, 800, 1000, 1000])
    flags = "--years 2.5 --threshold 250 --cap 1000"
    answer = summary(f"aggregate --claims c.csv --severity exp {flags}")
    assert answer["mean"] == pytest.approx(2 * (250 + 2300 / 3))


def test_observed_claims_from_standard_input(summary, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"100\n0\n250\n")))
    answer = summary("aggregate --claims - --years 2 --severity empirical")
    assert (answer["mean"], answer["std"]) == pytest.approx((175, math.sqrt(72500 / 2)))


@pytest.mark.parametrize(
    ("method", "edges"),
    [("upper", [0, 1, 2, 3]), ("lower", [0, 0, 1, 2, 3]), ("rounding", [0, 0.5, 1.5, 2.5])],
)
def test_discretize(run, method, edges):
    status, _, err = run(f"discretize {GAMMA} --to 3 --method {method} -o f.csv --plot f.png")
    assert (status, err) == (0, "")
    table = np.genfromtxt("f.csv", delimiter=",", names=True)
    np.testing.assert_allclose(table["pmf"], np.diff(stats.gamma(2).cdf(edges)), rtol=1e-12)
    assert table["x"].tolist() == list(range(len(edges) - 1))


def test_creditrisk_in_one_sector_is_negative_binomial(summary):
    Path("loans.csv").write_text("name,exposure,pd,retail\nA,100,0.1,1\nB,100,0.3,1\n")
    flags = "--loss-unit 100 --levels 0.9 0.99 -o s.csv --contributions c.csv"
    answer = summary(f"creditrisk loans.csv --sector retail=0.5 {flags}")
    pmf = np.genfromtxt("s.csv", delimiter=",", names=True)["pmf"]
    np.testing.assert_allclose(pmf, stats.nbinom(2, 1 / 1.2).pmf(range(pmf.size)), rtol=1e-12)
    parts = np.genfromtxt("c.csv", delimiter=",", skip_header=1)[:, 1:]
    totals = [40, *(row["expected_shortfall"] for row in answer["risk"])]
    np.testing.assert_allclose(parts, np.outer([0.25, 0.75], totals), rtol=1e-9)
    assert summary(f"creditrisk loans.csv --variance 0.5 {flags}")["risk"] == answer["risk"]


def test_a_forgotten_sector_is_shown(run):
    Path("loans.csv").write_text("exposure,pd,a,b\n100,0.1,0.5,0.5\n")
    assert re.search("Not used +column 'b'", run("creditrisk loans.csv --sector a=1").out)


def test_a_warning_is_one_line_in_the_words_of_the_command(run):
    status, out, err = run(f"{GEOMETRIC} --step 10 --nodes 50")
    assert status == 0 and re.search(r"99\.5% +- +-", out)
    assert all(line.startswith("pyactuar: warning: ") for line in err.splitlines())
    assert "ends at --nodes 50" in err and "raise --nodes or --step" in err


def test_the_step_of_creditrisk_is_its_loss_unit(run):
    Path("loans.csv").write_text("exposure,pd\n100,0.1\n")
    err = run("creditrisk loans.csv --variance 1 --loss-unit 100 --nodes 2").err
    assert "raise --nodes or --loss-unit" in err


def test_a_coarse_step_is_named(run):
    err = run("aggregate --count poisson 100 --severity lnorm meanlog=8 sdlog=1 --step 1e6").err
    assert "With --step 1e+06" in err and "the model's own is 736,196" in err


def test_a_heavy_tail_warns_only_of_a_table_that_is_written(run):
    command = "aggregate --count poisson 1 --severity pareto shape=0.7 scale=1 --nodes 1000"
    assert run(command).err == run(f"{command} --json").err == ""
    assert "leave out a probability" in run(f"{command} -o loss.csv").err


def test_an_infinite_mean(summary):
    flags = "--severity pareto shape=0.9 scale=1 --step 10 --tol 1e-3"
    answer = summary(f"aggregate --count poisson 1 {flags}")
    assert (answer["mean"], answer["skewness"]) == ("Infinity", None)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("agregate", "invalid choice"),
        ("aggregate", "Give --count"),
        ("aggregate --count poisson 2", "Give --severity"),
        ("aggregate claims.csv", "needs --claims"),
        (f"aggregate --count poison 2 {GAMMA}", "did you mean poisson?"),
        (f"aggregate --count poisson {GAMMA}", "add lambda=VALUE"),
        (f"aggregate --count poisson lambda=-1 {GAMMA}", "--count poisson: lambda=-1"),
        (f"aggregate --count poisson lambda=1,500 {GAMMA}", "has a comma"),
        (f"aggregate --count poisson mean=2 {GAMMA}", "poisson takes lambda"),
        ("aggregate --count poisson 2 --severity gamma 2 3", "NAME=VALUE"),
        ("aggregate --count poisson 2 --severity gamma shape=nan", "shape=nan"),
        ("aggregate --count poisson 2 --severity normal --step 0.1", "negative"),
        (f"{GEOMETRIC} --levels 99.5", "0.995 or 99.5%"),
        (f"{GEOMETRIC} --step 0", "--step: 0 is out of range"),
        (f"{GEOMETRIC} --step 1e-9 --nodes 1e12", "limit"),
        (f"{GEOMETRIC} --tol 2", "--tol 2"),
        (f"{GEOMETRIC} --level 0.9", "there is --levels"),
        (f"{GEOMETRIC} --years 3", "give --claims"),
        (f"{GEOMETRIC} --claims claims.csv", "nothing to fit"),
        ("aggregate --claims none.csv", "Cannot read none.csv"),
        ("aggregate --claims claims.csv --years 2024", "2015:2024"),
        ("aggregate --claims claims.csv --column Gross", "ROLE=NAME"),
        ("aggregate --claims claims.csv --threshold 500", "below --threshold"),
        ("aggregate --claims claims.csv --severity pareto4", "cannot be fitted"),
        ("aggregate --claims claims.csv --encoding klingon", "--encoding klingon"),
        (f"discretize {GAMMA}", "--to"),
        (f"discretize {GAMMA} --to 0.5", "give a --to at least one step above --from"),
        ("creditrisk claims.csv --variance 1", "--column exposure=NAME"),
        ("creditrisk claims.csv --sector retail", "NAME=VARIANCE"),
    ],
)
def test_a_mistake_gets_one_line(refusal, amounts, words, message):
    assert message in refusal(words)


def test_a_fault_of_the_program_has_no_traceback(run, monkeypatch):
    monkeypatch.delenv("PYACTUAR_DEBUG")
    monkeypatch.setattr(_main._aggregate, "run", lambda args: 1 / 0)
    status, _, err = run(GEOMETRIC)
    assert status == 1 and err.count("\n") == 1 and "ZeroDivisionError" in err


def test_the_examples_in_the_help_parse():
    parser, commands = _main.parsers()
    for command in parser, *commands.values():
        text = command.format_help().replace("\\\n", " ")
        examples = re.findall(r"^  pyactuar (.*)", text, re.MULTILINE)
        assert len(examples) >= 2
        for example in examples:
            assert parser.parse_args(shlex.split(example)).command in commands


def test_the_manual_has_every_flag():
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    for command in _main.parsers()[1].values():
        flags = set(command._option_string_actions) - {"-h", "--help"}
        assert {flag for flag in flags if not re.search(f"`{flag}[ `]", manual)} == set()


def test_python_dash_m():
    command = [sys.executable, "-m", "pyactuar", *GEOMETRIC.split()]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert re.search(r"Mean +400\n", done.stdout)
