"""Record what release 0.1.0 (commit 8eae7a7) offers and stores. The results are in this folder.

    git worktree add ../released 8eae7a7
    PYTHONPATH=../released python tests/released/record.py

``interface.txt`` lists its public signatures and flags. ``pickles.zip`` holds its pickles, each as
it is when new and after use, and ``answers.json`` what each object answered.
"""

import argparse
import inspect
import json
import pickle
import warnings
import zipfile
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.stats

import pyactuar

FOLDER = Path(__file__).parent
MODULES = """pyactuar pyactuar.actuar pyactuar.actuar.aggregate pyactuar.actuar.distributions
pyactuar.counts pyactuar.factors pyactuar.models pyactuar.models.portfolio pyactuar.results
pyactuar.severities r_compat r_compat.checked""".split()  # noqa: SIM905

SET_UP = """
from pyactuar import *
from pyactuar import counts as c, factors as f, severities as s
N, X, L, fx = c.Poisson(3), s.Gamma(2, 0.5), f.Gamma(2, 2), [0.2, 0.4, 0.4]
def S(): return compound(N, X, step=0.5)
def book(**more):
    return Portfolio({"a": 2, "b": 3}, [fx, [0, 1]], {"L": L}, [[0.5, 0.5], [0, 1]], **more)
loans = pd.DataFrame(
    {"exposure": [100, 250, 400], "pd": [0.02, 0.05, 0.01], "retail": [1, 0.5, 0]}, list("abc")
)
claims, numbers = [1.2, 3.4, 0.7, 9.1, 2.2, 5.3, 1.9], [0, 2, 1, 7, 3, 0, 0, 5]
"""

BASIC = "x.mean(); x.var(); x.cdf([0, 1, 3]); x.sf([1, 7]); x.ppf([0.6, 0.95])"
LOSS = f"{BASIC}; x.expected_shortfall(0.95); x.stop_loss(3); x.lev(3)"
LATTICE = f"{LOSS}; x.step; x.knots[:5]; x.probabilities[:5]; x.missing_mass; x.label"

# The questions, the relative error allowed in their answers, and the objects: one a line.
GROUPS = [
    (
        f"{BASIC}; x.pmf([0, 2]); x.pgf(0.5); compound(x, fx, nodes=6, tol=0.99).probabilities",
        1e-9,
        """
        N
        c.Binomial(9, 0.3)
        c.Geometric(0.3)
        c.NegativeBinomial(2, 0.4)
        c.NegativeBinomial(2, mu=3)
        c.Logarithmic(0.7)
        c.ExtNegBin(-1.5, 2, 0.3)
        c.ExtLog(3, 0.8)
        c.LaplaceHaag(3, 10, 0.5)
        c.NegativeHypergeometric(8, 2, 3)
        c.PoissonBeta(5, 2, 3)
        c.PoissonInverseGaussian(2, 3)
        c.MixedPoisson(2, L)
        c.MixedPoisson(2, f.Lognormal(0, 0.5))
        c.Mixture([N, c.Binomial(4, 0.5)], [0.3, 0.7])
        c.Sum([N, c.Geometric(0.5)])
        c.Nested(N, c.Logarithmic(0.5))
        c.Table([0.5, 0.3, 0.2])
        c.Linked([c.Poisson(2)], [0], [2], [math.exp(-2)])
        c.Combination([N.truncated(1), c.Geometric(0.5)], [1, 0], [0, 2], [0.2, 0.1])
        c.fackler(3, 2)
        c.panjer(0.5, -0.75, 1)
        c.panjer(0.5, -1.5, 3)
        N.truncated(2)
        N.modified([0.3])
        N.modified([0.1, 0.3]).thinned(0.5)
        c.ExtLog(3, 0.5).thinned(0.25)
        c.Sum([scipy.stats.planck(0.5), scipy.stats.poisson(2, loc=1)])
        """,
    ),
    (
        f"{BASIC}; x.pdf([0.5, 2]); x.pmf([0, 2]); x.lev(3); x.layer(2, 0.5).mean()",
        1e-9,
        """
        X
        s.Beta(2, 3)
        s.Burr(3, 2, scale=2)
        s.ChiSquared(3)
        s.Exponential(0.5)
        s.FellerPareto(0.5, 3, 2, 1.5, 0.5)
        s.GeneralizedBeta(2, 3, 1.5, scale=8)
        s.GeneralizedPareto(4, 2, scale=3)
        s.Gumbel(1, 2)
        s.InverseBurr(2, 4, scale=2)
        s.InverseExponential(0.5)
        s.InverseGamma(4, scale=5)
        s.InverseGaussian(2, 3)
        s.InverseParalogistic(4, scale=2)
        s.InversePareto(2, 3)
        s.InverseTransformedGamma(2, 3, scale=2)
        s.InverseWeibull(4, scale=2)
        s.Loggamma(2, 4)
        s.Loglogistic(4, scale=2)
        s.Lognormal(0.5, 0.8)
        s.NoncentralBeta(2, 3, 1)
        s.NoncentralChiSquared(3, 1)
        s.Normal(2, 1)
        s.Paralogistic(3, scale=2)
        s.Pareto(3, 4)
        s.Pareto1(3, 0.8)
        s.Pareto2(0.5, 3, scale=2)
        s.Pareto3(0.5, 3, scale=2)
        s.Pareto4(0.5, 3, 2, scale=2)
        s.TransformedBeta(3, 2, 1.5, scale=2)
        s.TransformedGamma(2, 1.5, scale=2)
        s.Uniform(0, 8)
        s.Weibull(1.5, 2)
        s.PhaseType([0.5, 0.4], [[-1, 0.5], [0, -2]])
        s.Empirical([0, 2, 2, 7.5], [1, 2, 3, 4])
        s.Empirical([1, 2, 7.5]).layer(4, 1.5)
        s.Mixture([X, s.Empirical([2])], [0.8, 0.2])
        s.Mixture([scipy.stats.rayleigh(), scipy.stats.gamma(2, loc=1), scipy.stats.poisson(2)])
        s.Splice([X, s.Pareto1(3, 4)], [4], [0.7, 0.3])
        X.coverage(deductible=1, limit=3)
        X.coverage(deductible=1, franchise=True, coinsurance=0.5, inflation=0.25, per_loss=True)
        X.layer(2, 1)
        X.retained(2, 2)
        """,
    ),
    ("x.mean(); x.cdf([1, 2])", 1e-9, "s.Gamma([2, 3], scale=[1, 2])"),
    ("x.mean(); x.cdf([1, 2]); x.pmf(2)", 1e-9, "s.Mixture([scipy.stats.zipf(4.5), X])"),
    (
        "x.mean(); x.var(); x.laplace([0.5, 2]); c.MixedPoisson(2, x).pmf([0, 3])",
        1e-9,
        """
        L
        3 * L
        f.Gamma(2 * L, 2)
        f.GammaConvolution([1, 2], [3, 4], drift=0.5)
        f.GeneralizedInverseGaussian(1, 2, 1)
        f.InverseGamma(3.5, 2)
        f.InverseGaussian(1, 2)
        f.Levy(1)
        f.Lognormal(0, 0.5)
        f.Pareto(3, 2)
        f.ReciprocalInverseGaussian(1, 2)
        f.TemperedStable(0.6, 1, 2)
        f.Thorin(functools.partial(np.interp, xp=[1, 2], fp=[0, 3]))
        """,
    ),
    (
        f"{LATTICE}; x.diagnostics.exact_mean; x.bounds(0.9); x.ppf(1 - 1e-9); (x + x).ppf(0.9)",
        1e-9,
        """
        S()
        S() + compound(c.Binomial(3, 0.5), s.Exponential(1), step=0.5)
        compound(scipy.stats.poisson(2), scipy.stats.gamma(2), step=0.5, discretization="rounding")
        """,
    ),
    (
        LATTICE,
        1e-9,
        """
        compound(N, fx)
        compound(N, fx, nodes=40, method="fft")
        results.LatticeDistribution([0.2, 0.5, 0.3], 2.5, label="Typed")
        aggregateDist("recursive", "poisson", fx, lambda_=3, x_scale=0.5)
        aggregateDist("recursive", "negative binomial", fx, size=2, prob=0.4, p0=0.2, convolve=1)
        aggregateDist("recursive", "poisson", fx, lambda_=3, stable=False)
        aggregateDist("convolution", [0.2, 0.5, 0.3], fx)
        book().distribution()
        book(periods=[0.5, 0.5]).given(2).distribution()
        book().joint().marginal("a")
        CreditRiskPlus(loans, {"retail": 0.25}, loss_unit=50).distribution()
        compound_paired([N, c.Poisson(1)], [fx, [0.6, 0.4]], [[[1, 0], [1, 2]]])
        ExcessOfLoss(N, X, 4, 2, reinstatements=1, step=0.5).gross
        """,
    ),
    (
        LOSS,
        1e-9,
        """
        S().layer(10, 2)
        S().retained(10, 2)
        results.LayerDistribution(S(), 5, 1)
        results.EmpiricalDistribution([0, 2, 2, 9.5], label="Sample")
        results.EmpiricalDistribution([0, 2, 2, 9.5]).layer(5, 1)
        results.NormalApproximation(2, 3)
        aggregateDist("simulation", N, X, nb_simul=50, seed=1)
        aggregateDist("normal", moments=[2, 3])
        ExcessOfLoss(N, X, 4, 2, reinstatements=1, step=0.5).ceded
        ExcessOfLoss(N, X, 4, 2, reinstatements=1, step=0.5).retained
        """,
    ),
    (
        "x.mean(); x.cdf([3, 6]); x.ppf(0.95); CTE(x, 0.95)",
        1e-9,
        """
        results.NormalPowerApproximation(2, 3, 0.5)
        aggregateDist("npower", moments=[2, 3, 0.5])
        """,
    ),
    # Here the release chose the step, and promised 1e-3. Later releases may answer more exactly.
    (
        "x.mean(); x.std(); x.ppf(0.995); x.expected_shortfall(0.995)",
        2e-3,
        """
        compound(N, s.Uniform(1, 2), tol=1e-5)
        Portfolio([2, 1], [X, s.Exponential(1)], [L], [[0.5, 0.5], [0, 1]]).distribution()
        CreditRiskPlus(loans, {"retail": 0.25}).distribution()
        """,
    ),
    ("x.premium; x.ceded.mean(); x.gross.ppf(0.995)", 2e-3, "ExcessOfLoss(N, X, 4, 2)"),
    ("x.mean(); x.contributions(0.995)", 2e-3, "Portfolio([2, 1], [X, X], [L], [[0, 1], [1, 0]])"),
    (
        "x.premium; x.reinstatement_premium; x.to_frame(0.99)",
        1e-9,
        "ExcessOfLoss(N, X, 4, 2, reinstatements=2, reinstatement_rates=[0.5, 1], step=0.5)",
    ),
    (
        "x.step; x.mean(); x.cov(); x.distribution().ppf(0.99); x.contributions(0.99)",
        1e-9,
        """
        book()
        book(periods=[0.5, 0.5])
        Portfolio([2, 1], [X, X], [L], [[0, 1], [1, 0]], step=0.5)
        Portfolio([2], [ByScenario([fx, [0, 1]])], [], [[1]], scenario_probabilities=[0.9, 0.1])
        Portfolio([2], [Components([fx, [0.6, 0.4]], {0: [1, 2]})], [L], [[0, 1]])
        Portfolio([2], [Payments([[0.1, 0.2], [0.3, 0.4]])], [L], [[0, 1]])
        """,
    ),
    (
        "Portfolio([2], [x], [], [[1]], scenario_probabilities=[0.9, 0.1]).mean()",
        1e-9,
        """
        ByScenario([fx, [0, 1]])
        Components([fx, [0.6, 0.4]], {0: [1, 2]})
        Payments([[0.1, 0.2], [0.3, 0.4]])
        """,
    ),
    (
        "x.mean(); x.distribution().ppf(0.99); x.contributions(0.99)",
        1e-9,
        "book(periods=[0.5, 0.5]).given(2)",
    ),
    (
        "x.mean(); x.corr(); x.pmf(1, 2); x.cdf(3, 3); x.marginal('a').ppf(0.9)",
        1e-9,
        "book().joint()",
    ),
    (
        "x.expected_loss; x.loss_unit; x.distribution().ppf(0.99); x.contributions(0.99)",
        1e-9,
        'CreditRiskPlus(loans, {"retail": 0.25}, loss_unit=50)',
    ),
    ("x.step; x.nodes; x.mean; x.exact_std", 1e-9, "S().diagnostics"),
    (
        "x.family; x.aic; x.converged; x.to_frame(); x.covariance; x.distribution.cdf(2)",
        1e-9,
        """
        fit_severity(claims, "gamma")
        fit_severity(claims, "lognormal", deductible=0.5, limit=9.1)
        fit_count(numbers, "negative binomial")
        fit_count(numbers, "zero-modified poisson")
        """,
    ),
    ("x(2, 3, 2)", 1e-9, "pgamma \n dburr \n levpareto \n ppig \n dlgompertz \n mpareto2"),
    ("x(2, 0.5)", 1e-9, "dpois \n dztgeom \n dlogarithmic \n pnorm \n dinvgauss \n pllogis"),
    ("x(2, 3, 0.5)", 1e-9, "dzmpois \n ptrgamma \n functools.partial(dgamma)"),
    ("x(X, 0, 4)", 1e-9, "discretize"),
    ("x(S())", 1e-9, "VaR \n CTE \n mean \n summary"),
    ("x(N, fx).mean()", 1e-9, "compound"),
    ("x(claims).aic", 1e-9, "fit_severity"),
    ("str(x); type(x).__name__", 0, 'AccuracyWarning("a") \n IncompleteWarning("b")'),
    ("x(2).mean()", 1e-9, "c.Poisson \n s.Exponential"),
]  # fmt: skip


def names():
    """Return the names that the objects and the questions use."""
    found = {"np": np, "pd": pd, "scipy": scipy}
    exec(f"import functools, math\n{SET_UP}", found)
    return found


def answer(question, x, known):
    """Return an object's answer as JSON holds it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pyactuar.PyactuarWarning)
        value = eval(question, known | {"x": x})
    value = value() if inspect.ismethod(value) else value
    return value if isinstance(value, str) else np.asarray(value, dtype=float).tolist()


def write_pickles():
    objects = []
    with zipfile.ZipFile(FOLDER / "pickles.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for questions, rtol, lines in GROUPS:
            for code in filter(None, map(str.strip, lines.splitlines())):
                known = names()
                x = eval(code, known)
                stored = {"new": pickle.dumps(x, 4)}
                answers = {q: answer(q, x, known) for q in questions.split("; ")}
                if (used := pickle.dumps(x, 4)) != stored["new"] and len(used) < 100_000:
                    stored["used"] = used
                files = [f"{len(objects):03}-{state}.pickle" for state in stored]
                for file, data in zip(files, stored.values(), strict=True):
                    archive.writestr(zipfile.ZipInfo(file), data, zipfile.ZIP_DEFLATED)
                objects.append({"code": code, "files": files, "rtol": rtol, "answers": answers})
    versions = {library.__name__: library.__version__ for library in (np, scipy, pd)}
    rows = ",\n".join(map(json.dumps, objects))
    text = f'{{"written_with": {json.dumps(versions)}, "objects": [\n{rows}\n]}}\n'
    (FOLDER / "answers.json").write_text(text, encoding="utf-8")


def signature(function):
    """Return a signature without annotations, and with ... for a default that is an object."""
    try:
        given = inspect.signature(function).parameters.values()
    except ValueError:
        return ""
    plain = (type(None), bool, int, float, str, tuple, type)
    bare = [
        p.replace(annotation=p.empty, default=p.default if isinstance(p.default, plain) else ...)
        for p in given
    ]
    return str(inspect.Signature(bare))


def flags():
    """Return the parser of each command, by the words that start it."""
    from pyactuar.cli._main import parsers
    from r_compat.__main__ import _parser

    found = {"pyactuar": parsers()[0], "r_compat": _parser()}
    for name, parser in list(found.items()):
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                found |= {f"{name} {command}": sub for command, sub in action.choices.items()}
    return found


def interface():
    """Yield a line for each public name, member and flag. A signature stands once."""
    seen = set()
    for module in map(import_module, MODULES):
        fresh = [name for name in module.__all__ if id(getattr(module, name)) not in seen]
        if module.__name__ == "r_compat.checked":
            fresh = []
        if again := [name for name in module.__all__ if name not in fresh]:
            yield f"{module.__name__} also {' '.join(again)}"
        for name in fresh:
            value = getattr(module, name)
            seen.add(id(value))
            yield f"{module.__name__} {name}{signature(value) if callable(value) else ''}"
            if inspect.isclass(value) and not issubclass(value, Exception):
                for member in dir(value):
                    item = getattr(value, member)
                    if member[0] != "_" or member in ("__add__", "__mul__", "__rmul__"):
                        shown = signature(item) if inspect.isfunction(item) else ""
                        yield f"{module.__name__} {name}.{member}{shown}"
    for command, parser in flags().items():
        for action in parser._actions:
            for flag in action.option_strings:
                choices = "|".join(map(str, action.choices or ()))
                yield f"$ {command} {flag} nargs={action.nargs} choices={choices}"


if __name__ == "__main__":
    (FOLDER / "interface.txt").write_text("\n".join(interface()) + "\n", encoding="utf-8")
    write_pickles()
