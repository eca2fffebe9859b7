"""How pyactuar's objects are stored by ``pickle``, and how older pickles keep opening.

A pickle of format 2 holds no private name and no internal state. It is a call of `rebuild`, with
the format version and the public call that makes the object again.

A pickle of format 1, from release 0.1.0, names the module and class of every part, and holds the
part's attributes. To keep such pickles opening:

- If a module or class is moved or renamed, add it to ``_MOVED``. If the old module still exists,
  end it with ``__getattr__ = pickles.moved_from(__name__)``.
- If a class gains, loses or renames an attribute, add a function to ``_UPGRADES``. A
  ``__setstate__`` applies them by calling `upgraded`, as that of ``_core.Value`` does.

Nothing named in these tables is imported until a pickle asks for it.
"""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

__all__ = ["FORMAT", "rebuild"]

FORMAT = 2

State = dict[str, Any]

# Parts that no public call makes, under names that never change. A value may follow its code.
_PARTS = {
    "atoms": "severities._discrete:computed_atoms",
    "attribute": "pickles:_attribute",
    "batches": "results:simulated",
    "comparison": "fitting._comparison:Comparison",
    "count": "counts:as_count",
    "extended count": "counts._extended:Extended",
    "figures": "data._figures:Figures",
    "given lattice": "results:given",
    "negated": "severities._linear:negated",
    "piece": "severities._piece:Piece",
    "recursion": "actuar.aggregate._lattice_methods:recursive",
    "sample": "results._empirical:counted",
    "severity": "severities:as_severity",
    "sum": "results._sum:total",
}

_R_FAMILY_MODULES = (
    "base_counts base_gamma base_normal burr feller first_passage inverse_gamma logistic modified "
    "pareto poisson_inverse_gaussian transformed truncated"
)
# Where things of format 1 are now: "module" for a whole module, or "module:name" for one name.
_MOVED = {
    "_checks": "_core.checks",
    "_types": "_core",
    "_warnings": "_core",
    "models._fit": "fitting",
    "models._fit_counts": "fitting._counts",
    "models._fit_optimize": "fitting._optimize",
    "models._fit_registry": "fitting._registry",
    "models._fit_result": "fitting",
    "models._fit_severities": "fitting._severities",
    "models.portfolio._tasks": "_core._tasks",
    "models._reinsurance": "models.reinsurance",
    "models._retained": "models.reinsurance._on_lattice",
    "models._retained:Terms": "models.reinsurance._on_lattice:Steps",
    "results._sum:DoubledModel": "results:DoubledModel",
    "results._sum:SumModel": "results._lattice_sum:SumModel",
    **{f"actuar.distributions._{m}": "actuar.distributions" for m in _R_FAMILY_MODULES.split()},
}


def _empirical(old: State) -> State:
    return old | {"_weights": old["_masses"]}


def _splice(old: State) -> State:
    # Only the pieces were kept, and none of weight 0. Cutting a piece again changes nothing.
    tops = [part.support()[1] for part in old["_parts"][:-1]]
    breaks = old["_breaks"][old["_breaks"].searchsorted(tops)]
    return old | {"_given": (tuple(old["_parts"]), breaks, old["_weights"])}


def _phase_type(old: State) -> State:
    if old["_chain"] is None:
        return old | {"_prob": [0.0], "_rates": [[-1.0]]}
    chain = vars(old["_chain"])
    return old | {"_prob": chain["_start"] * old["_weights"][-1], "_rates": chain["_matrix"]}


def _treaty(old: State) -> State:
    terms = {"aggregate_limit": old["_cover"]}
    if old["_reinstatements"]:
        terms = {"reinstatements": old["_reinstatements"], "reinstatement_rates": old["_rates"]}
    terms["aggregate_deductible"] = old["_deductible"]
    return old | {"_layer": _find("models:Layer")(old["_limit"], old["_attachment"], **terms)}


# From the attributes of format 1 to today's, by the present name of a class or of its base.
_UPGRADES: dict[str, Callable[[State], State]] = {
    "Empirical": _empirical,
    "ExcessOfLoss": _treaty,
    "Linked": lambda old: old | {"_given": (old["a"], old["b"])},
    "PhaseType": _phase_type,
    "Splice": _splice,
}


def rebuild(version: int, name: str, receiver: Any, arguments: dict[str, Any]) -> Any:
    """Make a pickled object again. ``pickle`` calls this; there is no need to.

    ``name`` is a method of ``receiver``, or without one a path such as "counts.Poisson".
    """
    if version > FORMAT:
        raise ValueError(
            f"This pickle has format {version}, and this pyactuar reads formats up to {FORMAT}: "
            "upgrade pyactuar."
        )
    path = _PARTS.get(name) or ":".join(name.rpartition(".")[::2])
    with _find("_core:collected_warnings")():  # they were given when the object was first made
        return (_find(path) if receiver is None else getattr(receiver, name))(**arguments)


def _attribute(owner: Any, name: str) -> Any:
    return getattr(owner, name)


def upgraded(cls: type, state: State) -> State:
    """Return the pickled attributes of an instance of ``cls`` in today's form."""
    state = dict(state)
    if state.pop("_format", 1) == 1:
        for base in reversed(cls.__mro__):
            if base.__module__.startswith("pyactuar.") and base.__name__ in _UPGRADES:
                state = _UPGRADES[base.__name__](state)
    return state


def moved_from(module: str) -> Callable[[str], Any]:
    """Return a ``__getattr__`` for a module, which finds the names that have left it."""
    old = module.removeprefix("pyactuar.")

    def find(name: str) -> Any:
        if f"{old}:{name}" in _MOVED:
            return _find(_MOVED[f"{old}:{name}"])
        if old in _MOVED and not name.startswith("__"):
            return _find(f"{_MOVED[old]}:{name}")
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _find(path: str) -> Any:
    module, name = path.split(":")
    return getattr(importlib.import_module(f"pyactuar.{module}".rstrip(".")), name)


class _OldModules:
    """The last resort of ``import``: stand-ins for the modules of format 1 that are gone."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        starts = (f"{old}.", f"{old}:")
        if package == "pyactuar" and any(f"{key}:".startswith(starts) for key in _MOVED):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved_from(module.__name__)


sys.meta_path.append(_OldModules())
