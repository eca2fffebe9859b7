"""The base of the parametric families: declared parameters, which may be arrays."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, Call, by_label, checks, is_labelled
from pyactuar._core.checks import common_shape, parameter
from pyactuar._numerics.special import log_of
from pyactuar.severities._continuous import Continuous

# The default rate. It is recognised by identity, so that a rate of 1 that was typed still counts.
ONE = float("1")


class Family(Continuous):
    """A distribution given by named parameters. Every array attribute broadcasts with them."""

    _parameters: dict[str, Any]

    def __init_subclass__(cls) -> None:
        if "__init__" in vars(cls):
            cls.__init__ = _keeping_labels(cls.__init__)  # type: ignore[method-assign]
        super().__init_subclass__()

    def _declare(self, **values: Any) -> None:
        """Record the checked parameters, under the names that the constructor takes."""
        self._parameters = values
        for name, value in values.items():
            if type(value) is not float:
                self._shape = common_shape(name, value.shape, self._shape)
                value.flags.writeable = False

    def _positive(self, **values: Any) -> Any:
        """Check and record parameters that must all be positive, and return them."""
        for name, value in values.items():
            values[name] = positive(name, value)
        self._declare(**values)
        return values.values()

    def _arguments(self) -> dict[str, Any]:
        return dict(self._parameters)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters by name; a rate is given as its scale where the family takes both."""
        return self._arguments()

    def _recipe(self) -> Call | None:
        call = super()._recipe()
        if call and self._labels is not None:
            for name, value in self._parameters.items():
                if np.shape(value) == self._shape:
                    call.arguments[name] = type(self._labels)(value, self._labels.index)
        return call

    def _select(self, pick: Callable[[Array], Any]) -> "Family":
        part = self._changed(_labels=None)
        for store in vars(part), (named := dict(self._parameters)):
            store.update({k: pick(v) for k, v in store.items() if isinstance(v, np.ndarray)})
        part._parameters = named
        part._shape = np.broadcast_shapes(*map(np.shape, named.values()))
        return part

    def _take(self, mask: Any) -> "Family":
        return self._select(lambda v: np.broadcast_to(v, mask.shape)[mask]) if self._shape else self

    def _each(self, kernel: Callable[..., Array], x: Array, k: Any) -> Array:
        if not self._shape:
            return super()._each(kernel, x, k)
        out = np.empty(x.shape)
        which = np.arange(np.prod(self._shape)).reshape(self._shape)
        for i in which.flat:
            part = self._select(lambda v, i=i: float(np.broadcast_to(v, self._shape).flat[i]))  # type: ignore[misc]
            mask = np.broadcast_to(which == i, x.shape)
            out[mask] = part._each(kernel, x[mask], np.broadcast_to(k, x.shape)[mask])
        return out

    def _verified(self, x: Array, p: Array, q: Array, always: bool = False) -> Array:
        """Redo by bisection the quantiles that scipy.special's inverses got wrong."""
        far = ~(np.isfinite(x) & (x != 0)) | (np.minimum(p, q) < 1e-10) | always
        if far.any():
            part, p, q, guess = self._take(far), p[far], q[far], x[far]
            ratio = np.where(p <= q, part._cdf(guess) / p, part._sf(guess) / q)
            wrong = ~(abs(ratio - 1) < 1e-11)
            guess[wrong] = part._take(wrong)._bisect(log_of(p, q)[wrong], log_of(q, p)[wrong])
            x[far] = guess
        return x

    def _describe(self) -> str:
        shown = (
            f"{name}={value:.10g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self._parameters.items()
        )
        return f"{type(self).__name__}({', '.join(shown)})"


def _keeping_labels(init: Callable[..., None]) -> Callable[..., None]:
    """Make a constructor pair parameters that are Series by label, and remember the labels."""

    @functools.wraps(init)
    def construct(self: Family, *args: Any, **kwargs: Any) -> None:
        if not any(map(is_labelled, (*args, *kwargs.values()))):
            return init(self, *args, **kwargs)
        by_label(init)(self, *args, **kwargs)
        given = inspect.signature(init).bind(self, *args, **kwargs).arguments.values()
        first = next(filter(is_labelled, given))
        if first.ndim == 1 and first.shape == self._shape:
            self._labels = type(first)(np.arange(len(first)), first.index)

    return construct


def positive(name: str, value: Any) -> Any:
    """Return a checked positive parameter."""
    if type(value) in (float, int) and 0 < value < 1e308:
        return float(value)
    return parameter(name, value, above=0)


def scale_of(rate: Any, scale: Any) -> Any:
    """Return the scale, given either it or its reciprocal."""
    if scale is None:
        return 1 / positive("rate", rate)
    if conflict(rate, scale):
        raise ValueError(
            f"rate={checks.show(rate)} and scale={checks.show(scale)} contradict each other: "
            "give only one of them."
        )
    return scale


def conflict(rate: Any, scale: Any, names: tuple[str, str] = ("rate", "scale")) -> bool:
    """Tell whether a rate and a scale were both given, and are not reciprocals."""
    if rate is ONE or scale is None:
        return False
    rate, scale = checks.floats(names[0], rate), checks.floats(names[1], scale)
    common_shape(names[1], rate.shape, scale.shape)
    with np.errstate(all="ignore"):
        return not np.all(abs(rate * scale - 1) < 1e-14)
