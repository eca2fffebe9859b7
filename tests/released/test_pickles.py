"""Pickles of release 0.1.0 open whole, and new pickles name only public paths."""

import copy
import importlib
import inspect
import json
import pickle
import pickletools
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from packaging.version import Version

import pyactuar
from pyactuar import counts, coverage, dgamma, pgamma, pickles, severities
from tests.released import record
from tests.support import ROOT

RECORDED = json.loads((record.FOLDER / "answers.json").read_text(encoding="utf-8"))
each_object = pytest.mark.parametrize("case", RECORDED["objects"], ids=lambda case: case["code"])


def stored(file):
    with zipfile.ZipFile(record.FOLDER / "pickles.zip") as archive:
        data = archive.read(file)
    for library, version in RECORDED["written_with"].items():
        installed = importlib.import_module(library).__version__
        if library.encode() in data and Version(installed).major < Version(version).major:
            pytest.skip(f"this {library} cannot open what a newer one has pickled")
    return data


def assert_answers(x, case):
    known = record.names()
    for question, expected in case["answers"].items():
        given = record.answer(question, x, known)
        if isinstance(expected, str):
            assert given == expected, question
        else:
            # The release lumped a treaty's retained tail on one amount, which lowered its variance.
            lumped = "reinstatements" in case["code"] and question in (
                "x.var()",
                "x.to_frame(0.99)",
            )
            rtol = 1e-6 if lumped else case["rtol"]
            np.testing.assert_allclose(given, expected, rtol, 1e-14, err_msg=question)


@each_object
def test_an_old_pickle_gives_the_old_answers_also_when_stored_again(case):
    for file in case["files"]:
        x = pickle.loads(stored(file))
        assert_answers(x, case)
    assert_answers(pickle.loads(pickle.dumps(x)), case)


@each_object
def test_a_new_pickle_is_the_same_value_and_names_nothing_private(case):
    x = eval(case["code"], record.names())
    data = pickle.dumps(x)
    texts = [arg for _, arg, _ in pickletools.genops(data) if isinstance(arg, str)]
    private = [text for text in texts if text.startswith("pyactuar") and "._" in text]
    if not (inspect.isclass(x) or inspect.isfunction(x)):  # pickle stores where these are defined
        assert private == []
    if isinstance(x, (counts.Count, severities.Severity, pyactuar.factors.Factor)):
        twins = [pickle.loads(data), copy.deepcopy(x)]
        if "partial" not in case["code"]:  # a function is equal only to itself
            assert all(twin == x and hash(twin) == hash(x) for twin in twins)
        assert {repr(twin) for twin in twins} == {repr(x)}
        assert repr(pickle.loads(stored(case["files"][0]))) == repr(x)


def test_old_pickles_open_before_anything_is_imported():
    program = """
import pickle, sys, zipfile
archive = zipfile.ZipFile(sys.argv[1])
print([pickle.loads(archive.read(file)) for file in sys.argv[2:]][-1].__name__)
"""
    by_code = {case["code"]: case["files"][0] for case in RECORDED["objects"]}
    files = [by_code['AccuracyWarning("a")'], by_code["dburr"]]
    command = [sys.executable, "-c", program, record.FOLDER / "pickles.zip", *files]
    assert subprocess.run(command, capture_output=True, cwd=ROOT).stdout.strip() == b"dburr"


def test_a_pickle_of_a_later_format_is_refused_with_the_cure(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(pickles, "FORMAT", pickles.FORMAT + 1)
        data = pickle.dumps(counts.Poisson(2))
    with pytest.raises(ValueError, match="upgrade pyactuar"):
        pickle.loads(data)


@pytest.mark.parametrize("loss", [(dgamma, pgamma), ("dgamma", "pgamma"), (severities.Gamma(2),)])
def test_what_coverage_returns_pickles(loss):
    density = pickle.loads(pickle.dumps(coverage(*loss, deductible=1, limit=4, per_loss=True)))
    shape = [2] * (len(loss) - 1)
    exact = [1 - 2 / np.e, 2 * np.exp(-2), 5 * np.exp(-4)]
    np.testing.assert_allclose(density([0, 1, 3], *shape), exact, rtol=1e-13)
