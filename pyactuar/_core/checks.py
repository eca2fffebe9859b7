"""Argument checks. Every error names the argument, its value and the cure."""

import math
import numbers
import reprlib
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyactuar._core._types import Array, Seed
from pyactuar._core._warnings import warn

MAX_NODES = 2**27

# Differences of a cdf or of a limited expected value carry noise of about this size.
_NEGATIVE_NOISE = 1e-10
# A vector typed to six digits, or kept in single precision, can sum to this much above 1.
_EXCESS_NOISE = 1e-6


def show(value: Any) -> str:
    """Return a short text of any value, for a message."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def number(
    name: str,
    value: Any,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    infinite: bool = False,
) -> float:
    """Return ``value`` as a float within the bounds given, finite unless ``infinite``."""
    if not isinstance(value, (float, int)):
        if isinstance(value, np.ndarray) and value.size == 1:
            unmasked(name, value)
            value = value.item()
        if not isinstance(value, numbers.Real):
            raise TypeError(f"{name}={show(value)} is not a number: give a single real number.")
    x = float(value)
    if (
        (math.isfinite(x) or (infinite and not math.isnan(x)))
        and (above is None or x > above)
        and (at_least is None or x >= at_least)
        and (below is None or x < below)
        and (at_most is None or x <= at_most)
    ):
        return x
    bounds = {">": above, ">=": at_least, "<": below, "<=": at_most}
    limits = " and ".join(f"{sign} {b:.15g}" for sign, b in bounds.items() if b is not None)
    wanted = f"a {'' if infinite else 'finite '}number {limits}".rstrip()
    raise ValueError(f"{name}={show(value)} is out of range: give {wanted}.")


def whole(name: str, value: Any, *, at_least: int = 0, at_most: int | None = None) -> int:
    """Return ``value`` as an int. A float such as ``1e6`` will do, as it does in R."""
    x = number(name, value, at_least=at_least, at_most=at_most)
    if not x.is_integer():
        raise ValueError(f"{name}={show(value)} is not a whole number: round it.")
    return int(value) if isinstance(value, int) else int(x)


def spread(mean: float, **given: Any) -> tuple[float, str] | None:
    """Return the standard deviation from one of ``cv``, ``std`` and ``variance``, and its text."""
    given = {name: value for name, value in given.items() if value is not None}
    text = " and ".join(f"{name}={show(value)}" for name, value in given.items())
    if len(given) > 1:
        raise TypeError(f"{text} each set the spread: give only one of them.")
    for name, value in given.items():
        x = number(name, value, above=0)
        if name == "cv" and mean <= 0:
            raise ValueError(f"{text} has no meaning with mean={mean:g}: give std or variance.")
        return {"cv": x * mean, "std": x, "variance": math.sqrt(x)}[name], text
    return None


def lattice_size(what: str, nodes: float, cure: str = "use a larger step") -> int:
    """Refuse a lattice above the limit. ``what`` names the arguments that ask for it."""
    if not nodes <= MAX_NODES:
        raise ValueError(
            f"{what} needs a lattice of {nodes:,.0f} knots, above the limit of "
            f"2^27 = {MAX_NODES:,}: {cure}."
        )
    return int(nodes)


def unmasked(name: str, values: Any) -> None:
    """Refuse masked values, also in a list of arrays. NumPy would read what lies under the mask."""
    masked = getattr(sys.modules.get("numpy.ma"), "MaskedArray", None)
    if masked is None:
        return
    if isinstance(values, masked):
        if hidden := int(np.ma.count_masked(values)):
            raise ValueError(
                f"{name} has {hidden:,} masked value{'s' * (hidden > 1)}: leave them out with "
                ".compressed(), or replace them with .filled(value)."
            )
    elif isinstance(values, (list, tuple)) and not set(map(type, values)) <= {float, int}:
        for item in values:
            if isinstance(item, (masked, list, tuple)):
                unmasked(name, item)


def floats(name: str, values: Any) -> Array:
    """Return ``values`` as a float array of any shape. It may share memory: do not write to it."""
    if type(values) not in (float, int, np.ndarray):
        unmasked(name, values)
    try:
        raw = np.asarray(values)
        if values is not None and raw.dtype.kind in "biufO":
            return raw.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name}={show(values)} is not numeric: give real numbers.")


def real_or_complex(name: str, values: Any) -> NDArray[Any]:
    """Return ``values`` as an array of floats, or of complex numbers if there are any."""
    unmasked(name, values)
    return np.asarray(values, dtype=complex) if np.iscomplexobj(values) else floats(name, values)


def vector(name: str, values: Any) -> Array:
    """Return a private copy of a non-empty, one-dimensional, finite array."""
    x = np.array(floats(name, values), ndmin=1)
    if x.ndim != 1 or x.size == 0:
        raise ValueError(f"{name} has shape {x.shape}: give a flat list of at least one number.")
    finite = np.isfinite(x)
    i = int(finite.argmin())
    if not finite[i]:
        raise ValueError(f"{name}[{i}] is {x[i]}: replace it with a finite number.")
    return x


def probabilities(name: str, values: Any) -> Array:
    """Return a private copy of a probability vector, which may sum to less than 1.

    Negative entries the size of rounding noise become 0.
    """
    p = vector(name, values)
    i = int(p.argmin())
    if p[i] < -_NEGATIVE_NOISE:
        raise ValueError(
            f"{name}[{i}] is {p[i]:.6g}, a negative probability: give values of 0 or more."
        )
    if p[i] < 0:
        np.maximum(p, 0.0, out=p)
    total = float(np.add.reduce(p))
    if total > 1 + _EXCESS_NOISE:
        raise ValueError(
            f"{name} sums to {total:.10g}, more than 1: give probabilities, not a cdf, a density "
            "or counts, or divide them by their sum."
        )
    return p


def normalized(weights: Array) -> Array:
    """Return weights scaled to sum to 1. Doing so a second time changes no digit."""
    total = math.fsum(weights)
    return weights if abs(total - 1) <= 2.3e-16 else weights / total


def by_position(name: str, values: Any) -> Array:
    """Return the checked probabilities of 0, 1, 2, ... steps.

    A Series from ``value_counts`` holds its amounts in the index, which is not read.
    """
    p = probabilities(name, values)
    index = getattr(values, "index", None)
    if index is not None and getattr(getattr(index, "dtype", None), "kind", "O") in "iuf":
        x = np.asarray(index, dtype=float)
        if x[0] or not np.allclose(np.diff(x), x[-1] / max(len(x) - 1, 1), rtol=1e-6, atol=0):
            warn(
                f"{name} is a Series with the index {show(x[:10].tolist())}, which is ignored: "
                "its entries are taken as the probabilities of 0, 1, 2, ... steps. Use reindex to "
                "put them there, or to_numpy if they are.",
            )
    return p


def flag(name: str, value: Any) -> bool:
    """Return a switch as a bool. Text such as ``"FALSE"`` is refused, since it would be true."""
    if value is True or value is False:
        return value
    if isinstance(value, (np.bool_, np.integer, int, float)) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name}={show(value)} is not a switch: give True or False.")


def choice(name: str, value: Any, choices: Iterable[str]) -> str:
    """Return the choice that ``value`` is, or is the unique prefix of, as R's ``match.arg``."""
    options = choices if isinstance(choices, tuple) else list(choices)
    if isinstance(value, str) and value in options:
        return value
    hits = [c for c in options if isinstance(value, str) and value and c.startswith(value)]
    if len(hits) == 1:
        return hits[0]
    problem = "is ambiguous" if hits else "is unknown"
    listed = ", ".join(map(repr, hits or options))
    raise ValueError(f"{name}={show(value)} {problem}: choose one of {listed}.")


def generator(seed: Seed, name: str = "seed") -> "np.random.Generator":
    """Return the random generator for an integer seed, a generator or ``None``."""
    if seed is None or isinstance(seed, (np.random.Generator, np.random.SeedSequence)):
        return np.random.default_rng(seed)
    if isinstance(seed, np.random.RandomState):
        return np.random.default_rng(seed.randint(2**31 - 1, size=4))
    if not isinstance(seed, numbers.Real):
        raise TypeError(f"{name}={show(seed)} is no seed: give an integer or a NumPy Generator.")
    return np.random.default_rng(whole(name, seed))


def common_shape(name: str, *shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Return the broadcast of the shapes, or say which argument does not fit."""
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(str(shape) for shape in shapes if shape)
        raise ValueError(
            f"{name} does not broadcast with the other arguments (shapes {listed}): give equal "
            "lengths or single numbers. Short vectors are not recycled as they are in R."
        ) from None


def parameter(name: str, value: Any, **bounds: Any) -> Any:
    """Return a float, or a private copy of an array, within the bounds of `number`."""
    if isinstance(value, (float, int)):
        return number(name, value, **bounds)
    x = np.array(floats(name, value))
    if x.size:
        number(name, x.min(), **bounds)
        number(name, x.max(), **bounds)
    return x if x.ndim else float(x)


def levels(name: str, values: Any, *, below_one: bool = False, log: bool = False) -> Array:
    """Return probabilities, or with ``log`` their logarithms, in their own shape. NaN passes."""
    q = floats(name, values)
    wrong = q > 0 if log else (q < 0) | (q >= 1 if below_one else q > 1)
    if wrong.any():
        top = "up to but excluding 1" if below_one else "to 1"
        wanted = f"a probability from 0 {top}, such as 0.99 for 99%"
        wanted = "a log probability, 0 or less" if log else wanted
        raise ValueError(f"{name}={q[wrong][0]:.15g} is out of range: give {wanted}.")
    return q


def sample_size(n: Any, *shapes: tuple[int, ...]) -> int:
    """Return how many variates R's ``n`` asks for, given the shapes of the parameters."""
    size = len(n) if np.size(n) != 1 else whole("n", np.ravel(n)[0] if np.ndim(n) else n)
    if common_shape("n", (size,), *shapes) != (size,):
        raise ValueError(f"n={size} does not match the parameters: give one value of each, or n.")
    return size
