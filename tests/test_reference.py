"""The API reference is current, and covers every public name."""

import inspect
import re

import pyactuar
import r_compat
from scripts import reference


def test_the_reference_is_current():
    on_disk = {p.name: p.read_text(encoding="utf-8") for p in reference.FOLDER.glob("*.md")}
    built = reference.build()
    stale = sorted(name for name in {*on_disk, *built} if on_disk.get(name) != built.get(name))
    assert stale == [], "run python scripts/reference.py"
    assert reference.STUB.read_text(encoding="utf-8") == reference.stub(), "run it again"


def test_every_public_name_has_a_docstring():
    bare = []
    for page in reference.pages().values():
        for name, value in page.names.items():
            named = {name: value}
            if inspect.isclass(value):
                members = reference.members(value, list(page.names.values()))
                named |= {f"{name}.{member}": item for member, item in members}
            bare += [label for label, item in named.items() if not reference.docstring(item)]
    assert bare == []


def test_no_export_is_left_out():
    text = "\n".join(reference.build().values())
    shown = set(re.findall(r"^(?:## (?=\w+$)|(?=\w+\())(\w+)", text, re.MULTILINE))
    packages = [pyactuar, r_compat, pyactuar.counts, pyactuar.severities, pyactuar.factors]
    for package in [*packages, pyactuar.results]:
        names = {name for name in package.__all__ if not inspect.ismodule(getattr(package, name))}
        assert names - shown == set()


def test_numpydoc_becomes_markdown():
    docstring = (
        "Return ``a*b``, or a*b.\n\nParameters\n----------\na, b : float\n    The two\n"
        "    factors.\n\nExamples\n--------\n>>> 2 * 3\n6"
    )
    assert reference.markdown(docstring) == (
        "Return `a*b`, or a\\*b.\n\n**Parameters**\n\n- `a`, `b` (float): The two factors.\n\n"
        "**Examples**\n\n```pycon\n>>> 2 * 3\n6\n```"
    )
