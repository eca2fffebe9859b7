"""The public names, and the API pages on which Sphinx shows their docstrings."""

import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

_FAMILY_FUNCTION = re.compile(r"(mgf|lev|[dpqrm])(\w+)")
# A name goes on the first page whose package exports it.
_PAGES = {
    "counts": ("Counts", "pyactuar.counts"),
    "severities": ("Severities", "pyactuar.severities"),
    "factors": ("Risk factors", "pyactuar.factors"),
    "results": ("Results", "pyactuar.results"),
    "distortions": ("Distortions", "pyactuar.distortions"),
    "portfolios": ("Portfolios", "pyactuar.models.portfolio"),
    "data": ("Data", "pyactuar.data"),
    "rbase": ("Base R", "pyactuar.rbase"),
    "fitdistrplus": ("R's fitdistrplus", "pyactuar.actuar.fitdistrplus"),
    "fitting": ("Fitting", "pyactuar.fitting"),
    "models": ("Models", "pyactuar.models"),
    "risk": ("Ruin", "pyactuar.risk"),
    "credibility": ("Credibility", "pyactuar.credibility"),
    "io": ("Files and reports", "pyactuar.io"),
    "distribution-functions": ("R's distribution functions", "pyactuar.actuar.distributions"),
    "actuar": ("R's interface", "pyactuar.actuar"),
    "other": ("Other names", "pyactuar"),
    "r_compat": ("The bridge to R", "r_compat"),
}
_DATA_SETS = {
    "dental": "Ten dental claims, from Klugman, Panjer and Willmot, *Loss Models* (1998).",
    "gdental": "378 dental claims in ten groups, from the same book as `dental`.",
    "hachemeister": "Average claims and their numbers in five states, from Hachemeister (1975).",
}


class Page(NamedTuple):
    """The names on one page, and the package that exports them."""

    title: str
    module: str
    names: dict[str, Any]


def exports(module: str) -> dict[str, Any]:
    """Return the public names of a package, without its subpackages."""
    found = importlib.import_module(module)
    names = {name: getattr(found, name) for name in found.__all__}
    return {name: value for name, value in names.items() if not inspect.ismodule(value)}


def pages() -> dict[str, Page]:
    """Return every public name, by the page that it goes on."""
    found, seen = {}, set()
    for stem, (title, module) in _PAGES.items():
        names = {k: v for k, v in exports(module).items() if (k, id(v)) not in seen}
        if stem == "distribution-functions":
            parts = {name: _FAMILY_FUNCTION.fullmatch(name) for name in names}
            families = sorted((m[2], k) for k, m in parts.items() if m and f"q{m[2]}" in names)
            names = {name: names[name] for _, name in families}
        else:
            names = dict(sorted(names.items(), key=lambda item: _order(*item, names)))
        seen |= {(name, id(value)) for name, value in names.items()}
        found[stem] = Page(title, module, names)
    return found


def _order(name: str, value: Any, names: dict[str, Any]) -> tuple[bool, str]:
    """Put the root of a class hierarchy first, and the rest in the order of the alphabet."""
    classes = [other for other in names.values() if inspect.isclass(other)]
    is_root = inspect.isclass(value) and not _public_base(value, classes)
    return not (is_root and any(value in other.__mro__[1:] for other in classes)), name.lower()


def _public_base(cls: type, public: list[Any]) -> type | None:
    return next((base for base in cls.__mro__[1:] if any(base is x for x in public)), None)


def members(cls: type, public: list[Any]) -> dict[str, Any]:
    """Return the public methods and properties that a class adds to its nearest public base."""
    base, found = _public_base(cls, public), {}
    for owner in reversed(cls.__mro__):
        if owner.__module__.split(".")[0] not in ("pyactuar", "r_compat"):
            continue
        for name, value in vars(owner).items():
            value = getattr(cls, name) if isinstance(value, classmethod | staticmethod) else value
            is_property = isinstance(value, property | functools.cached_property)
            wanted = name[0] != "_" and (is_property or inspect.isroutine(value))
            if wanted and not hasattr(base, name) and (name not in found or value.__doc__):
                found[name] = value
    return found


def _entries(page: Page, flat: dict[str, Any]) -> Iterator[str]:
    public = list(page.names.values())
    for name, value in page.names.items():
        yield f".. currentmodule:: {'pyactuar' if flat.get(name) is value else page.module}"
        own = getattr(value, "__name__", name)
        if name in _DATA_SETS:
            yield f".. py:data:: {name}\n\n   {_DATA_SETS[name]}"
        elif own != name and page.names.get(own) is value:
            yield f".. py:function:: {name}\n\n   Another name for :py:obj:`{own}`."
        elif inspect.isclass(value):
            # Results are returned by functions, so their constructors are not shown.
            built = "Parameters\n" in inspect.getdoc(value) or page.module != "pyactuar.results"
            yield f".. autoclass:: {name}{'' if built else '()'}"
            if base := _public_base(value, public):
                yield f"   It also has everything that :py:class:`{base.__name__}` has."
            for member, item in members(value, public).items():
                yield f"   .. auto{'method' if callable(item) else 'property'}:: {member}"
        else:
            yield f".. autofunction:: {name}"


def write(folder: Path) -> list[str]:
    """Write the pages, and return their names."""
    folder.mkdir()
    flat, every = exports("pyactuar"), pages()
    for stem, page in every.items():
        blocks = [f"{page.title}\n{'=' * len(page.title)}", *_entries(page, flat)]
        (folder / f"{stem}.rst").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
    return list(every)
