"""Every public name, argument and flag of release 0.1.0 is still there, and means the same."""

import functools
import inspect
from importlib import import_module

import pytest

from tests.released import record

LINES = (record.FOLDER / "interface.txt").read_text(encoding="utf-8").splitlines()


def faults(old, new):
    """Yield the ways in which a call that suited the old signature fails with the new one."""
    now = new.parameters
    positional = [p for p in now.values() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    kinds = {p.kind for p in now.values()}
    reached = set()
    for i, p in enumerate(old.parameters.values()):
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            if p.kind not in kinds:
                yield f"{p} is gone"
            continue
        by_name, successor = now.get(p.name), now.get(p.name)
        if p.kind != p.KEYWORD_ONLY:
            successor = positional[i] if i < len(positional) else None
        if successor is None or (by_name is None and p.kind != p.POSITIONAL_ONLY):
            yield f"{p.name} is gone"
            continue
        # An argument may have a new name if the old one is kept as a keyword.
        if successor is not by_name and (by_name in positional or successor.name in old.parameters):
            yield f"{p.name} has moved"
        reached.add(successor.name)
        if p.default is not p.empty and successor.default is p.empty:
            yield f"{p.name} has lost its default"
        elif p.default not in (p.empty, ..., successor.default):
            yield f"the default of {p.name} has changed from {p.default} to {successor.default}"
    for p in now.values():
        is_many = p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        if p.default is p.empty and not is_many and p.name not in reached:
            yield f"{p.name} is new and has no default"


def parsed(text):
    return inspect.signature(eval(f"lambda {text[1:-1]}: 0", {"inf": float("inf")}))


def test_every_name_and_signature():
    broken = []
    for line in (line for line in LINES if not line.startswith("$")):
        path, rest = line.split(" ", 1)
        module, (name, bracket, arguments) = import_module(path), rest.partition("(")
        for dotted in name.removeprefix("also ").split():
            value = functools.reduce(getattr, dotted.split("."), module)
            assert dotted.split(".")[0] in module.__all__, line
        if bracket and not inspect.isabstract(value):
            found = faults(parsed(bracket + arguments), inspect.signature(value))
            broken += [f"{path}.{name}: {fault}" for fault in found]
    assert broken == []


def test_every_flag():
    parsers = record.flags()
    for line in (line for line in LINES if line.startswith("$")):
        *command, flag, nargs, choices = line[2:].split(" ")
        action = parsers[" ".join(command)]._option_string_actions[flag]
        assert nargs == f"nargs={action.nargs}", line
        offered = set(choices.removeprefix("choices=").split("|")) - {""}
        assert action.choices is None or (offered and offered <= set(map(str, action.choices))), (
            line
        )


@pytest.mark.parametrize(
    "new",
    ["(x)", "(b, x=1)", "(x, b=2)", "(x, b)", "(x, *, b=1)", "(y, b=1)", "(x, b=1, *, c)"],
)
def test_a_break_is_seen(new):
    assert list(faults(parsed("(x, b=1)"), parsed(new)))
