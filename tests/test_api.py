"""The API pages cover every public name, and the type stub is current."""

import inspect
import pkgutil

import pyactuar
from scripts import stub
from scripts.site import api

INTERNAL = {"cli", "grids", "lattice"}


def test_the_stub_is_current():
    assert stub.STUB.read_text(encoding="utf-8") == stub.stub(), "run python -m scripts.stub"


def own_docstring(value):
    """Return the docstring that a name has itself, not one that it inherits or is given."""
    text = (vars(value).get("__doc__") if inspect.isclass(value) else value.__doc__) or ""
    return "" if inspect.isclass(value) and text.startswith(f"{value.__name__}(") else text


def test_every_public_name_has_a_docstring():
    bare = []
    for page in api.pages().values():
        for name, value in page.names.items():
            named = {name: value}
            if inspect.isclass(value):
                members = api.members(value, list(page.names.values()))
                named |= {f"{name}.{member}": item for member, item in members.items()}
            bare += [label for label, item in named.items() if not own_docstring(item)]
    assert bare == []


def test_no_export_is_left_out():
    shown = {name for page in api.pages().values() for name in page.names}
    found = [x.name for x in pkgutil.iter_modules(pyactuar.__path__) if x.ispkg]
    packages = [f"pyactuar.{name}" for name in found if name[0] != "_" and name not in INTERNAL]
    assert {name for package in packages for name in api.exports(package)} - shown == set()
