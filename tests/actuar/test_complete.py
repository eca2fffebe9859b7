"""Everything that the installed actuar offers has a counterpart here, or a reason why not."""

import inspect

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pyactuar
from pyactuar import aggregateDist, cm, counts, elev, gdental, hachemeister, ogive, severities
from r_compat._spelling import python_name

pytestmark = pytest.mark.r

EXCEPTIONS = {
    "simpf": "an old name of rcomphierarc, which later versions of actuar have dropped",
    "grouped.data(row.names)": "groups are labelled by their boundaries",
    "grouped.data(check.rows)": "it is an option of R's data frames",
    "grouped.data(check.names)": "it is an option of R's data frames",
}

STATES = (hachemeister.assign(cohort=[1, 2, 1, 2, 2]), "ratio.1:ratio.12", "weight.1:weight.12")
CLAIMS = [100, 300, 800, 2000, 7000]
# For each of R's classes, how to make such an object here.
OBJECTS = {
    "default": lambda: CLAIMS,
    "aggregateDist": lambda: aggregateDist("recursive", "poisson", [0, 1], lambda_=2),
    "grouped.data": lambda: pyactuar.grouped_data(x=[0, 10, 50], n=[3, 4]),
    "ogive": lambda: ogive(gdental),
    "elev": lambda: elev(CLAIMS),
    "mde": lambda: pyactuar.mde(CLAIMS, pyactuar.pexp, {"rate": 1e-3}),
    "ruin": lambda: pyactuar.ruin("e", {"rate": 2}, "e", {"rate": 1}),
    "adjCoef": lambda: pyactuar.adjCoef(
        h=lambda r, y: np.exp(r * (r - y)), upper_bound=3, reinsurance="p", from_=1, to=2, n=2
    ),
    "portfolio": lambda: pyactuar.simul({"y": 2}, counts.Poisson(2), severities.Gamma(2), 1),
    "cm": lambda: cm("~state", *STATES),
    "bstraub": lambda: cm("~state", *STATES),
    "hierarc": lambda: cm("~cohort/state", *STATES),
    "hache": lambda: cm("~state", *STATES, regformula="~t", regdata={"t": range(12)}),
    "bayes": lambda: cm("bayes", [1], likelihood="poisson", shape=1, rate=1),
}
OTHER_ARGUMENTS = {("predict", "hache"): {"newdata": {"t": 12}}}


def make(kind):
    if kind.startswith("summary."):
        return pyactuar.summary(make(kind.removeprefix("summary.")))
    return OBJECTS[kind]()


def apply(generic, kind):
    """Do what R's method does. Three generics are part of Python's syntax."""
    x = make(kind)
    if generic == "print":
        assert " object at 0x" not in repr(x)
    elif generic == "[":
        assert list(x["n"]) == [3, 4]
    elif generic == "[<-":
        x["n"] = [5, 6]
        assert list(x["n"]) == [5, 6]
    else:
        function = getattr(pyactuar, python_name(generic))
        assert function(x, **OTHER_ARGUMENTS.get((generic, kind), {})) is not None


def test_every_export_and_data_set(R):
    names = set(R('c(getNamespaceExports("actuar"), data(package="actuar")$results[, "Item"])'))
    assert len(names) > 250
    assert {name for name in names if python_name(name) not in pyactuar.__all__} == (
        names & set(EXCEPTIONS)
    )


def test_every_argument_of_an_export(R):
    pairs = R("""unlist(lapply(getNamespaceExports("actuar"), function(name)
        paste(name, names(formals(getExportedValue("actuar", name))))))""")
    lacking = []
    for name, argument in map(str.split, pairs):
        if name not in EXCEPTIONS and argument != "...":
            ours = inspect.signature(getattr(pyactuar, python_name(name))).parameters
            lacking += [f"{name}({argument})"] * (python_name(argument) not in ours)
    assert set(lacking) - set(EXCEPTIONS) == set()


def test_every_s3_method(R):
    methods = R('m <- getNamespaceInfo("actuar", "S3methods"); paste(m[, 1], m[, 2])')
    assert len(methods) > 45
    failed = {}
    for method in set(methods) - set(EXCEPTIONS):
        try:
            apply(*method.split())
        except (AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
            failed[method] = repr(error)
    plt.close("all")
    assert failed == {}
