"""Giving the port R's random draws, once it has asked for them with R's parameters."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

import pyactuar
from r_compat._port._proof._compare import Comparison, DifferenceError
from r_compat._spelling import python_name

# So many calls in each statement are also made for real, to see that they work.
_REAL_CALLS = 2


class Stream:
    """What one generator drew during a statement, and with which parameters."""

    def __init__(self, recorded: dict[str, Any]) -> None:
        self.values = recorded["values"].flat()
        self.sizes = recorded["sizes"].astype(int)
        self.used = self.calls = 0
        self._by_call = {
            python_name(name): np.split(
                part["values"].flat(), np.cumsum(part["sizes"]).astype(int)[:-1]
            )
            for name, part in (recorded["parameters"] or {}).items()
        }

    def of_call(self) -> dict[str, Any]:
        """Return the parameters of the next call, each as a whole."""
        return {k: v[self.calls] for k, v in self._by_call.items() if v[self.calls].size}

    @functools.cached_property
    def parameters(self) -> dict[str, Any]:
        """Each parameter for each draw. NaN where a call did not give it."""
        return {
            name: np.concatenate(
                [
                    np.resize(p if p.size else np.nan, n)
                    for p, n in zip(parts, self.sizes, strict=True)
                ]
            ).astype(float)
            for name, parts in self._by_call.items()
        }

    def take(self, name: str, n: int) -> slice:
        if self.used + n > self.values.size:
            raise DifferenceError(
                f"Python asks {name} for more than the {self.values.size:,} values that R drew"
            )
        self.used += n
        self.calls += 1
        return slice(self.used - n, self.used)


class Draws:
    """The streams of the present statement."""

    def __init__(self) -> None:
        self._streams: dict[str, Stream] = {}
        self._comparison = Comparison()

    def begin(self, recorded: dict[str, Any], comparison: Comparison) -> None:
        self._streams = {name: Stream(stream) for name, stream in recorded.items()}
        self._comparison = comparison

    def _stream(self, name: str) -> Stream:
        if name not in self._streams:
            raise DifferenceError(f"Python calls {name}, and R does not")
        self._comparison.notes.add("The check was given R's random draws.")
        return self._streams[name]

    def _check(self, name: str, theirs: dict[str, Any], ours: dict[str, Any]) -> None:
        if theirs.keys() != ours.keys():
            raise DifferenceError(
                f"{name} is given {sorted(ours)} in Python and {sorted(theirs)} in R"
            )
        for key, values in theirs.items():
            if values.dtype != object:
                self._comparison.numbers(
                    f"{name}'s {key}", values, np.asarray(ours[key], dtype=float).ravel(order="F")
                )
            elif values.tolist() != np.ravel(ours[key]).tolist():
                raise DifferenceError(f"{name}'s {key} is not R's")

    def generator(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Return a stand-in for a function such as rpois."""
        name, signature = function.__name__, inspect.signature(function)
        names = list(signature.parameters)

        @functools.wraps(function)
        def draw(*args: Any, **kwargs: Any) -> Any:
            given = dict(zip(names, args, strict=False)) | kwargs
            given.pop("seed", None)
            n = given.pop("n")
            n = int(np.ravel(n)[0]) if np.size(n) == 1 else np.size(n)
            if not n:
                return function(*args, **kwargs)
            stream = self._stream(name)
            if stream.calls < _REAL_CALLS:
                function(*args, **kwargs | {"seed": 1})
            if name.endswith("phtype"):
                self._check(name, stream.of_call(), given)
                return stream.values[stream.take(name, n)].copy()
            part = stream.take(name, n)
            theirs = {
                k: v[part] for k, v in stream.parameters.items() if v[part.start] == v[part.start]
            }
            self._check(name, theirs, {k: np.broadcast_to(v, n) for k, v in given.items()})
            return stream.values[part].copy()

        return draw

    def rcomppois(self, n: Any, lambda_: Any, model_sev: Any, *args: Any, **kwargs: Any) -> Any:
        count = self.generator(pyactuar.rpois)
        return pyactuar.rcompound(
            n, lambda n, rng: count(n, lambda_, seed=rng), model_sev, *args, **kwargs
        )

    def rmixture(self, n: Any, probs: Any, models: Any, shuffle: bool = True, *, seed: Any) -> Any:
        """R chooses among the models itself. Each is called for as many values as R drew of it."""
        stream = self._stream("rmixture")
        theirs = stream.of_call()
        self._check(
            "rmixture",
            {"probs": theirs["probs"], "shuffle": theirs.get("shuffle", np.ones(1))},
            {"probs": probs, "shuffle": shuffle},
        )
        values = stream.values[stream.take("rmixture", int(n))]
        counts = self._stream("rmultinom")
        number = max(np.size(probs), len(models))
        sizes = counts.values[counts.take("rmultinom", number)]
        drawn = np.concatenate([models[i % len(models)](int(k), seed) for i, k in enumerate(sizes)])
        self._comparison.numbers("rmixture's values", np.sort(values), np.sort(drawn))
        return values.copy()

    def default_rng(self, seed: Any = None) -> np.random.Generator:
        """Return a generator whose ``choice`` and ``standard_t`` are R's ``sample`` and ``rt``."""
        draws = self

        class Generator(np.random.Generator):
            def standard_t(self, df: Any, size: Any = None) -> Any:  # type: ignore[override]
                stream = draws._stream("rt")
                part = stream.take("rt", size)
                draws._check(
                    "rt", {"df": stream.parameters["df"][part]}, {"df": np.broadcast_to(df, size)}
                )
                return stream.values[part].copy()

            def choice(self, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:  # type: ignore[override]
                real = super().choice(a, size, replace, p)
                stream = draws._stream("sample")
                if stream.calls >= stream.sizes.size:
                    raise DifferenceError("Python samples more often than R")
                theirs = {"replace": np.zeros(1), **stream.of_call()}
                if theirs["x"].size == 1 and np.size(a) > 1:
                    theirs["x"] = np.arange(1, float(theirs["x"][0]) + 1)
                if "prob" in theirs:
                    theirs["prob"] = theirs["prob"] / theirs["prob"].sum()
                draws._check(
                    "sample",
                    theirs,
                    {"x": a, "replace": replace} | ({} if p is None else {"prob": p}),
                )
                return stream.values[stream.take("sample", size)].astype(real.dtype)

        return Generator(np.random.PCG64(seed))
