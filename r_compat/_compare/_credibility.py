"""cm, and predict and summary on its result. R gets the experience as a wide table."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyactuar import actuar, credibility
from pyactuar._core import Array, checks
from pyactuar.credibility import LIKELIHOODS, METHODS, CredibilityFit, RegressionFit
from r_compat import _session
from r_compat._compare import _figures
from r_compat._compare._values import flat
from r_compat._referee import _credibility
from r_compat._report import Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

_TABLE = ("formula", "data", "ratios", "weights", "subset", "period", "regdata")
_MOST_PREDICTIONS = 24


class _Sides(NamedTuple):
    """How to get R's figures and the referee's, each as a dict of vectors, and the call in R."""

    r: Callable[[], Outcome]
    referee: Callable[[], dict[str, list[float]]]
    call: str


def check(
    name: str,
    fit: CredibilityFit | RegressionFit,
    arguments: dict[str, Any],
    r: Outcome | None = None,
) -> Report:
    """Fit the same model in R, unless its outcome ``r`` is known.

    ``arguments`` are those of predict or summary, if it is one.
    """
    if fit._source is None:
        raise TypeError(
            "This model has lost its data, as it does in a pickle: check the call of cm."
        )
    source = {key: value for key, value in fit._source.items() if value is not None}
    newdata = arguments.get("newdata", arguments.get("levels"))
    if isinstance(fit, RegressionFit):
        sides, premiums = _regression(fit, source, newdata if hasattr(newdata, "keys") else None)
        ours = {"variances": flat(fit.variances[fit.levels[0]]), "premiums": flat(premiums)}
        nodes = [f"{fit.levels[0]} {label}" for label in fit.coefficients.index[:10_000]]
    else:
        sides = _bayes(source) if fit.model == "Linear Bayes" else _hierarchy(source)
        ours = {"variances": flat(fit.variances)}
        for key in "premiums", "factors", "weights", "means":
            ours[key] = np.concatenate([getattr(fit, key)[level] for level in fit.levels])
        nodes = [f"{k} {label}" for k in fit.levels for label in fit.premiums[k].index[:10_000]]
    # R's empty nodes have the mean 0, and its infinite prior variances are negative.
    compared = {key: ~np.isnan(values) for key, values in ours.items()}
    if name == "predict":
        compared = {"premiums": compared["premiums"]}
    elif fit.model == "Linear Bayes":
        compared["variances"] &= np.isfinite(ours["variances"])

    def joined(figures: dict[str, Any]) -> Array:
        whole = {k: flat(figures.get(k, np.full(at.size, np.nan))) for k, at in compared.items()}
        if fit.method == "iterative" and "variances" in whole:  # a negative estimate stands for 0
            whole["variances"] = np.maximum(whole["variances"], 0.0)
        fitting = all(whole[key].size == at.size for key, at in compared.items())
        return np.concatenate([whole[k][at] if fitting else whole[k] for k, at in compared.items()])

    places = [(key, i) for key, at in compared.items() for i in np.flatnonzero(at)[:10_000]]

    def name_of(position: int) -> str:
        if sum(at.sum() for at in compared.values()) > len(places):
            return f"figure {position + 1:,}"
        key, i = places[position]
        return (
            f"variance {i + 1}"
            if key == "variances"
            else f"the {key[:-1]} of {nodes[i % len(nodes)]}"
        )

    def referee() -> Array | None:
        figures = sides.referee()
        # For Bayes it has the premium alone, from which the rest follows.
        return joined((ours if fit.model == "Linear Bayes" else {}) | figures) if figures else None

    digits = 5 if fit.method == "iterative" else 9
    sizes = {k: np.full(v.size, np.abs(np.nan_to_num(v, posinf=0)).max()) for k, v in ours.items()}
    sizes["factors"] = np.ones(ours["premiums"].size)
    r = r or sides.r()
    r = r if r.error else Outcome(joined(r.value), None, r.warnings)
    atol = np.nan_to_num(joined(sizes)) * 1e-12
    report = _figures.judge(joined(ours), r, referee, name_of, digits=digits, atol=atol)
    report.r_call = sides.call if name == "cm" else f"{name}({sides.call})"
    return report


def _options(source: dict[str, Any]) -> dict[str, Any]:
    options = {"method": checks.choice("method", source["method"], METHODS)}
    return options | {
        r_name(k): source[k] for k in ("adj_intercept", "tol", "maxit") if k in source
    }


def _bayes(source: dict[str, Any]) -> _Sides:
    family = checks.choice("likelihood", source["likelihood"], LIKELIHOODS)
    given = {key: float(flat(source[key])[0]) for key in LIKELIHOODS[family] if key in source}
    x = flat(source.get("data", []))
    shown = {"likelihood": family, **{r_name(key): value for key, value in given.items()}}
    return _Sides(
        lambda: _session.call("bayes", x, shown),
        lambda: _credibility.bayes(x.tolist(), family, given),
        r_text("cm", {"formula": "bayes", "data": x, **shown}),
    )


def _wide(experience: credibility.Experience, slots: Any) -> tuple[Any, Array, Array, Any]:
    """Return each contract's labels, its ratios and weights by column, and each column's slot.

    Periods of different contracts share a column if they have the same slot.
    """
    import pandas as pd

    cells = pd.DataFrame({"contract": experience.contracts, "slot": slots})
    repeat = cells.groupby(["contract", "slot"]).cumcount().to_numpy()
    keys, column = np.unique(slots * (repeat.max() + 1) + repeat, return_inverse=True)
    index = experience.levels[-1].labels
    checks.lattice_size("The wide table for R", len(index) * keys.size, "check a part of the data")
    ratios, weights = np.full((2, keys.size, len(index)), np.nan)
    ratios[column, experience.contracts] = experience.ratios
    weights[column, experience.contracts] = experience.weights
    labels = {
        f"level{i + 1}": 1.0
        + pd.factorize(index.get_level_values(i), sort=i + 1 < index.nlevels)[0]
        for i in range(index.nlevels)
    }
    return labels, ratios, weights, keys // (repeat.max() + 1)


def _periods(ratios: Array, weights: Array, *more: Any) -> list[list[tuple[Any, ...]]]:
    """Return each contract's observed periods, for the referee."""
    pairs = zip(ratios.T.tolist(), weights.T.tolist(), strict=True)
    return [[c for c in zip(x, w, *more, strict=True) if c[0] == c[0]] for x, w in pairs]


def _text(source: dict[str, Any]) -> str:
    formulas = {k: Code(source[k]) for k in ("formula", "regformula") if k in source}
    return r_text("cm", formulas | {"data": Code("<the wide table>")} | _options(source))


def _hierarchy(source: dict[str, Any]) -> _Sides:
    experience = actuar.read_experience(**{k: source[k] for k in _TABLE if k in source}).experience
    labels, ratios, weights, _ = _wide(experience, 0 * experience.contracts)
    options = {k: v for k, v in _options(source).items() if k != "adj.intercept"}
    return _Sides(
        lambda: _session.call("credibility", labels, ratios, weights, None, options),
        lambda: _credibility.hierarchical(
            list(zip(*labels.values(), strict=True)), _periods(ratios, weights), options["method"]
        ),
        _text(source),
    )


def _regression(fit: RegressionFit, source: dict[str, Any], newdata: Any) -> tuple[_Sides, Any]:
    """Compare the premiums at ``newdata``, or else at the periods of the experience."""
    given = {key: source[key] for key in _TABLE if key in source}
    experience, regressors, rows = actuar.read_experience(**given, regression=True)
    assert regressors is not None
    design = credibility.Design(fit.regformula, fit.classes)
    x, terms = design.matrix(regressors, "regdata")
    distinct, first, slots = np.unique(x, axis=0, return_index=True, return_inverse=True)
    labels, ratios, weights, columns = _wide(experience, slots.ravel()[rows])
    if newdata is None:
        newdata = regressors.iloc[first[-_MOST_PREDICTIONS:]]
    known, wanted = distinct[columns], design.matrix(credibility.as_table(newdata), "newdata")[0]
    intercept = terms[0] == "(Intercept)" and len(terms) > 1
    for_r: dict[str, Any] = {"intercept": intercept}
    for key, values in ("known", known), ("wanted", wanted):
        for_r[key] = {f"x{i}": values[:, i] for i in range(intercept, len(terms))}
    options = _options(source)
    sides = _Sides(
        lambda: _session.call("credibility", labels, ratios, weights, for_r, options),
        lambda: _credibility.regression(
            _periods(ratios, weights, known.tolist()),
            wanted.tolist(),
            "adj.intercept" in options,
            options["method"],
        ),
        _text(source),
    )
    return sides, fit.predict(newdata=newdata)
