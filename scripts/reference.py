"""Build the API reference in docs/reference, and the type stub of R's distribution functions.

python scripts/reference.py
"""

import functools
import importlib
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "docs" / "reference"
STUB = ROOT / "pyactuar" / "actuar" / "distributions" / "_families.pyi"

_STAMP = "<!-- Built from the docstrings by scripts/reference.py: edit those, not this page. -->"
_STUB_HEAD = """\
# Built from _families.py by scripts/reference.py: edit that, not this file.
# fmt: off
# ruff: noqa
# mypy: disable-error-code="overload-overlap"
from typing import overload
import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyactuar._core import Array, Seed
"""
_LISTS = ("Parameters", "Attributes", "Returns", "Raises", "Warns", "Yields")
_FAMILY_FUNCTION = re.compile(r"(mgf|lev|[dpqrm])(\w+)")
_KINDS = {
    "d": "density or probability",
    "p": "distribution function",
    "q": "quantile",
    "r": "random draws",
    "m": "raw moment",
    "lev": "limited moment",
    "mgf": "moment generating function",
}
# A data set has no docstring of its own.
_DATA_SETS = {
    "dental": "Ten dental claims, from Klugman, Panjer and Willmot, *Loss Models* (1998).",
    "gdental": "378 dental claims in ten groups, from the same book.",
    "hachemeister": "Average claims and their numbers in five states, from Hachemeister (1975).",
}


class Page(NamedTuple):
    """The names on one page, and the module that they are imported from."""

    title: str
    module: str
    names: dict[str, Any]
    note: str = ""


def _exports(module: str) -> dict[str, Any]:
    found = importlib.import_module(module)
    names = {name: getattr(found, name) for name in found.__all__}
    return {
        name: value
        for name, value in names.items()
        if not inspect.ismodule(value) and name not in _DATA_SETS
    }


def pages() -> dict[str, Page]:
    """Return every public name, by the page that it goes on."""
    flat, models = _exports("pyactuar"), _exports("pyactuar.models")
    # In pyactuar.actuar, the name aggregate is that of a package.
    actuar = _exports("pyactuar.actuar") | {"aggregate": flat["aggregate"]}
    families = {
        name: value
        for name, value in _exports("pyactuar.actuar.distributions").items()
        if (parts := _FAMILY_FUNCTION.fullmatch(name)) and f"q{parts[2]}" in actuar
    }
    returned = {k: v for k, v in _exports("pyactuar.models.portfolio").items() if k not in flat}
    files = _exports("pyactuar.io")
    base = {k: v for k, v in _exports("pyactuar.rbase").items() if k not in actuar}
    ruin = _exports("pyactuar.risk")
    data, fits = _exports("pyactuar.data"), _exports("pyactuar.actuar.fitdistrplus")
    others = {
        k: v
        for k, v in flat.items()
        if k not in models | actuar | files | base | data | fits | ruin
    }
    note = (
        f"{_code_list(returned)} are returned by methods, and live in `pyactuar.models.portfolio`."
    )
    return {
        "models": Page("Models and fitting", "pyactuar", models | returned, note),
        "actuar": Page(
            "R's interface", "pyactuar", {k: v for k, v in actuar.items() if k not in families}
        ),
        "distribution-functions": Page("R's distribution functions", "pyactuar", families),
        "rbase": Page("Base R", "pyactuar.rbase", base),
        "fitdistrplus": Page("R's fitdistrplus", "pyactuar", fits),
        "data": Page("Data", "pyactuar.data", data),
        "results": Page("Results", "pyactuar.results", _exports("pyactuar.results")),
        "counts": Page("Counts", "pyactuar.counts", _exports("pyactuar.counts")),
        "severities": Page("Severities", "pyactuar.severities", _exports("pyactuar.severities")),
        "factors": Page("Risk factors", "pyactuar.factors", _exports("pyactuar.factors")),
        "distortions": Page("Prices", "pyactuar.distortions", _exports("pyactuar.distortions")),
        "risk": Page("Ruin", "pyactuar.risk", ruin, "The functions are also in `pyactuar` itself."),
        "credibility": Page(
            "Credibility", "pyactuar.credibility", _exports("pyactuar.credibility")
        ),
        "io": Page("Reading files", "pyactuar.io", files),
        "r_compat": Page("The bridge to R", "r_compat", _exports("r_compat")),
        "warnings": Page("Warnings", "pyactuar", others),
    }


def _code_list(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _parameters(function: Any) -> list[str]:
    """Return the parameters as they are written in a call, without annotations or self."""
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    text = str(inspect.Signature(bare))[1:-1].replace("'", '"')
    text = re.sub(r"<(?:built-in )?function (\w+)[^>]*>", r"\1", text)
    return re.split(r", (?![^(]*\))", text) if text else []


def _call(name: str, function: Any) -> str:
    return f"{name}({', '.join(_parameters(function))})"


def _signature_block(name: str, function: Any) -> str:
    lines = textwrap.fill(_call(name, function), 100, subsequent_indent="    ")
    return f"```text\n{lines}\n```"


def _inline(text: str) -> str:
    """Turn reStructuredText's code into Markdown's, and keep formulas from being read as markup."""
    text = re.sub(r":\w+:`~?", "`", text).replace("``", "`")
    parts = re.split("(`[^`]*`)", text)
    parts[::2] = (
        re.sub(r"\*(?! )|(?<! )\*|<(?=[A-Za-z/])|\](?=\()", r"\\\g<0>", p) for p in parts[::2]
    )
    return "".join(parts)


def _prose(text: str) -> str:
    blocks = []
    for paragraph in filter(None, re.split(r"\n{2,}", text.strip("\n"))):
        if paragraph.startswith(">>>"):
            blocks.append(f"```pycon\n{paragraph}\n```")
        elif paragraph.startswith("  "):
            blocks.append(f"```text\n{textwrap.dedent(paragraph)}\n```")
        else:
            blocks.append(_inline(re.sub("::$", ":", paragraph)))
    return "\n\n".join(blocks)


def _items(section: str, text: str) -> str:
    lines = []
    for entry in re.split(r"\n(?=\S)", text.strip()):
        head, _, body = entry.partition("\n")
        name, _, kind = head.partition(" : ")
        named = kind or section in ("Parameters", "Attributes")
        label = _code_list(name.split(", ")) if named else _inline(name)
        label += f" ({_inline(kind)})" if kind else ""
        lines.append(f"- {label}" + (f": {_inline(' '.join(body.split()))}" if body else ""))
    return "\n".join(lines)


def _sections(docstring: str) -> tuple[str, dict[str, str]]:
    lead, *rest = re.split(r"(?m)^([A-Z][A-Za-z ]+)\n-{3,}\n", docstring)
    return lead, dict(zip(rest[::2], rest[1::2], strict=True))


def markdown(docstring: str) -> str:
    """Return a numpydoc docstring as Markdown."""
    lead, sections = _sections(docstring)
    blocks = [_prose(lead)]
    for section, text in sections.items():
        blocks += [f"**{section}**", _items(section, text) if section in _LISTS else _prose(text)]
    return "\n\n".join(blocks)


def docstring(value: Any) -> str:
    """Return the docstring that a name has itself, not one that it inherits."""
    text = vars(value).get("__doc__") if inspect.isclass(value) else value.__doc__
    made_up = inspect.isclass(value) and (text or "").startswith(f"{value.__name__}(")
    return "" if made_up else inspect.cleandoc(text or "")


def _is_ours(cls: type) -> bool:
    return cls.__module__.split(".")[0] in ("pyactuar", "r_compat")


def _public_base(cls: type, public: list[Any]) -> type | None:
    return next((base for base in cls.__mro__[1:] if base in public), None)


def members(cls: type, public: list[Any]) -> Iterator[tuple[str, Any]]:
    """Yield the public methods and properties that a class adds to its nearest public base."""
    base = _public_base(cls, public)
    found: dict[str, Any] = {}
    for owner in filter(_is_ours, reversed(cls.__mro__)):
        for name, value in vars(owner).items():
            if isinstance(value, (classmethod, staticmethod)):
                value = getattr(cls, name)
            is_property = isinstance(value, (property, functools.cached_property))
            if (
                name[0] == "_"
                or hasattr(base, name)
                or not (is_property or inspect.isroutine(value))
            ):
                continue
            if name not in found or value.__doc__:
                found[name] = value
    yield from found.items()


def _class(name: str, cls: type, public: list[Any]) -> Iterator[str]:
    # Users build a class if its docstring explains parameters, or if it is a distribution family.
    is_family = (base := _public_base(cls, public)) and "__init__" in vars(cls)
    if "\nParameters\n" in docstring(cls) or (is_family and not issubclass(cls, BaseException)):
        yield _signature_block(name, cls)
    yield markdown(docstring(cls))
    if fields := getattr(cls, "_fields", None) if issubclass(cls, tuple) else None:
        yield f"Fields: {_code_list(fields)}."
    if base:
        yield f"Extends [`{base.__name__}`](#{base.__name__.lower()})."
    short, long = [], []
    for member, value in members(cls, public):
        text = docstring(value)
        if "\n\n" in text:
            block = [_signature_block(member, value)] if callable(value) else []
            long += [f"### {name}.{member}", *block, markdown(text)]
        else:
            shown = _call(member, value) if callable(value) else member
            short.append(_row(f"`{shown}`", _inline(" ".join(text.split()))))
    if short:
        yield "\n".join(["| Member | |", "|---|---|", *short])
    yield from long


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _ordered(page: Page) -> list[tuple[str, Any]]:
    """Put the root of a class hierarchy first, and the rest in the order of the alphabet."""
    public = list(page.names.values())
    bases = [_public_base(value, public) for value in public if inspect.isclass(value)]
    roots = [base for base in bases if base and not _public_base(base, public)]
    return sorted(page.names.items(), key=lambda item: (item[1] not in roots, item[0].lower()))


def _contents(names: list[str]) -> str:
    """Link to each heading. One that repeats but for its case has a number in its anchor."""
    anchors = [name.lower() for name in names]
    repeats = (anchors[:i].count(anchor) for i, anchor in enumerate(anchors))
    return ", ".join(
        f"[`{name}`](#{name.lower()}{f'-{n}' if n else ''})"
        for name, n in zip(names, repeats, strict=True)
    )


def _entries(page: Page) -> Iterator[str]:
    public, ordered = list(page.names.values()), _ordered(page)
    yield _contents([name for name, _ in ordered])
    for name, value in ordered:
        yield f"## {name}"
        if value.__name__ != name and value.__name__ in page.names:
            yield f"Another name for [`{value.__name__}`](#{value.__name__.lower()})."
        elif inspect.isclass(value):
            yield from _class(name, value, public)
        else:
            yield from (_signature_block(name, value), markdown(docstring(value)))


def _families(page: Page) -> Iterator[str]:
    """Yield the arguments that these functions share, and then one block of calls a family."""
    yield "\n".join(
        ["| Prefix | Gives |", "|---|---|", *(_row(f"`{k}`", v) for k, v in _KINDS.items())]
    )
    families = sorted(name[1:] for name in page.names if name.startswith("q"))
    yield _contents(families)
    meanings: dict[str, set[str]] = {}
    for function in page.names.values():
        listed = _sections(docstring(function))[1].get("Parameters", "")
        for head, body in re.findall(r"(?m)^(\w+) : .*\n((?: .*\n?)+)", listed):
            meanings.setdefault(head, set()).add(" ".join(body.split()))
    rows = [_row(f"`{k}`", _inline(" Or: ".join(sorted(v)))) for k, v in sorted(meanings.items())]
    yield "## Arguments"
    yield "Each function returns a number or an array. Its arguments broadcast as in NumPy."
    yield "\n".join(["| Argument | Meaning |", "|---|---|", *rows])
    for family in families:
        names = [prefix + family for prefix in _KINDS if prefix + family in page.names]
        yield f"## {family}"
        yield _inline(docstring(page.names[names[0]]).split("\n\n")[0])
        yield "```text\n" + "\n".join(_call(name, page.names[name]) for name in names) + "\n```"
        for name in names:
            lead, sections = _sections(docstring(page.names[name]))
            if page.names[name].__name__ == name:
                if remark := lead.partition("\n\n")[2].strip():
                    yield f"`{name}`: {_prose(remark)}"
                yield from (_prose(text) for title, text in sections.items() if title not in _LISTS)


def build() -> dict[str, str]:
    """Return the text of each file of the reference."""
    files, rows = {}, []
    for stem, page in pages().items():
        body = _families(page) if stem == "distribution-functions" else _entries(page)
        if stem == "data":
            body = iter([*body, *(f"## {name}\n\n{text}" for name, text in _DATA_SETS.items())])
        source = f"Import these names from `{page.module}`. {page.note}".strip()
        files[f"{stem}.md"] = "\n\n".join([_STAMP, f"# {page.title}", source, *body]) + "\n"
        names = [name for name, _ in _ordered(page)]
        shown = _code_list(names[:24]) + (f" and {len(names) - 24} more" if names[24:] else "")
        if stem == "distribution-functions":
            shown = f"`dgamma`, `ppareto`, `levlnorm` and {len(names) - 3} more"
        rows.append(_row(f"[{page.title}]({stem}.md)", f"`{page.module}`", shown))
    intro = "Every public name. The examples are run as doctests."
    table = "\n".join(["| Page | Import from | Names |", "|---|---|---|", *rows])
    files["README.md"] = "\n\n".join([_STAMP, "# API reference", intro, table]) + "\n"
    return files


def _declaration(name: str, function: Any, numbers: bool) -> str:
    """Return one line of the stub: for ``numbers`` alone, or for any arguments."""
    signature, shown = inspect.signature(function), []
    for p in signature.parameters.values():
        is_vector = name.endswith("phtype") and p.name in ("prob", "rates")
        kind = p.annotation.replace(
            "ArrayLike", "float" if numbers and not is_vector else "ArrayLike"
        )
        default = "" if p.default is p.empty else f" = {p.default!r}"
        shown.append(f"{'*, ' * (p.kind is p.KEYWORD_ONLY)}{p.name}: {kind}{default}")
    result = signature.return_annotation.split(" | ")[0 if numbers else -1]
    return (
        f'def {name}({", ".join(shown)}) -> {result}: """{docstring(function).splitlines()[0]}"""'
    )


def stub() -> str:
    """Return the stub that shows editors and type checkers the functions made from a table."""
    functions = _exports("pyactuar.actuar.distributions._families")
    lines = [f"__all__ = {list(functions)!r}"]
    for name, function in sorted(functions.items(), key=lambda item: item[0] != item[1].__name__):
        if name != function.__name__:
            lines.append(f"{name} = {function.__name__}")
            continue
        if "|" in function.__annotations__["return"]:
            lines += ["@overload", _declaration(name, function, True), "@overload"]
        lines.append(_declaration(name, function, False))
    return _STUB_HEAD + "\n".join(lines) + "\n"


def main() -> None:
    sys.path.insert(0, str(ROOT))
    files = build()
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.md"):
        old.unlink()
    for name, text in files.items():
        (FOLDER / name).write_text(text, encoding="utf-8")
    STUB.write_text(stub(), encoding="utf-8")
    print(f"Wrote {len(files)} pages to {FOLDER.relative_to(ROOT)}, and {STUB.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
