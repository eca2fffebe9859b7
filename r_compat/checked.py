"""pyactuar's names, with every result that R can compute checked against R.

Change ``from pyactuar import ...`` to ``from r_compat.checked import ...``. A disagreement raises
`DisagreementError`, and a fault of R's gives an `RFaultWarning`. Names that R lacks, such as
``compound``, are pyactuar's own.

>>> from r_compat.checked import VaR, aggregateDist
>>> VaR(aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=10), 0.99)
28.0
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pyactuar
from pyactuar._core import warn
from pyactuar.actuar import distributions
from r_compat import _check
from r_compat._report import AGREE, DISAGREE, UNCHECKED
from r_compat._spelling import python_name

if TYPE_CHECKING:
    from pyactuar import *  # noqa: F403
else:
    __all__ = list(pyactuar.__all__)
    globals().update({name: getattr(pyactuar, name) for name in __all__})


def _checked(function: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(function)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        if function.__name__ in ("mean", "var", "sd") and _is_foreign(*args, *kwargs.values()):
            return function(*args, **kwargs)
        report, caught = _check.compare(function, args, kwargs)
        for warning in caught:
            warn(str(warning), type(warning))
        if report.verdict == DISAGREE:
            raise _check.DisagreementError(report)
        if report.verdict == UNCHECKED:
            warn(f"{report.function} is not checked. {report.explanation}")
        elif report.verdict != AGREE:
            warn(f"{report.function}: {report.verdict}. {report.explanation}", _check.RFaultWarning)
        return report.result

    wrapper._unchecked = function  # type: ignore[attr-defined]
    wrapper.__module__ = __name__  # so that it pickles as this module's
    wrapper.__doc__ = f"As pyactuar.{function.__name__}, with the result checked against R."
    return wrapper


def _is_foreign(x: Any = None, *_: Any) -> bool:
    """Whether this is a distribution that R has no object for."""
    return hasattr(x, "cdf") and not isinstance(x, pyactuar.results.Distribution)


def _plain(value: Any) -> Any:
    return getattr(value, "_unchecked", value)


@functools.wraps(distributions.coverage)
def _coverage(*args: Any, **kwargs: Any) -> Callable[..., Any]:
    named = {python_name(k): _plain(v) for k, v in kwargs.items()}
    covered: Any = distributions.coverage(*map(_plain, args), **named)
    if not _check.coverage_terms(covered):
        warn("coverage is not checked, as R has no counterpart of its pdf or cdf.")
        return covered
    return _CheckedCoverage(covered)


class _CheckedCoverage:
    """A function from ``coverage``, whose values are checked. It pickles as that call."""

    def __init__(self, covered: Any) -> None:
        self._unchecked, self._coverage = covered, covered._coverage

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return _checked(self._unchecked)(*args, **kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(_coverage, **self._coverage), ()


_coverage.__module__ = __name__
globals()["coverage"] = _coverage
globals().update({name: _checked(getattr(pyactuar, name)) for name in _check.MIRRORED})
for _name in _check.MIRRORED:
    globals()[_name].__qualname__ = _name
