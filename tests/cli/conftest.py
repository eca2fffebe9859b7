import json
from typing import NamedTuple

import pytest

from pyactuar.cli._main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder. Words in one string are split at spaces."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYACTUAR_DEBUG", "1")

    def command(words, *more):
        status = main([*words.split(), *more])
        return Outcome(status, *capsys.readouterr())

    return command


@pytest.fixture
def summary(run):
    """Run a command that must succeed, and return its JSON summary."""

    def command(words, *more):
        outcome = run(words, *more, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    return command


@pytest.fixture
def refusal(run):
    """Run a command that must be refused in one line, and return that line."""

    def command(words, *more):
        status, out, err = run(words, *more)
        errors = [line for line in err.splitlines() if not line.startswith("pyactuar: note: ")]
        assert (status, out, len(errors)) == (2, "", 1), err
        assert errors[0].startswith("pyactuar: error: ")
        return errors[0]

    return command
