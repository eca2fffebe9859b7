"""The table that compares several fits. Importing this module loads pandas."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from pyactuar._core import Call
from pyactuar.fitting._plot import KINDS
from pyactuar.fitting._result import Fit

_MOST_DRAWN = 4


class _Plots(pd.plotting.PlotAccessor):  # type: ignore[misc]
    """pandas' plots, and in place of its default one the fits beside their data."""

    def __call__(self, *args: Any, **options: Any) -> Any:
        table, kind = self._parent, options.get("kind")
        columns = args or "x" in options or "y" in options
        if "fit" not in table or columns or kind not in (None, *KINDS):
            return super().__call__(*args, **options)
        first, *others = table["fit"].iloc[: options.pop("best", _MOST_DRAWN)]
        return first.plot(others=others, **options)


class Comparison(pd.DataFrame):  # type: ignore[misc]
    """A DataFrame whose ``plot()`` draws the first fits in its column "fit"."""

    @property
    def _constructor(self) -> type:
        return Comparison

    @property
    def plot(self) -> _Plots:
        """Draw the ``best`` fits, four by default, as `Fit.plot` does."""
        return _Plots(self)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Call("comparison", {"data": pd.DataFrame(self)}).reduced()


def table(fits: Iterable[Fit]) -> Comparison:
    """Return one row a fit, the lowest AIC first."""
    ranked = sorted(fits, key=lambda fit: fit.aic)
    columns = {
        "aic": [fit.aic for fit in ranked],
        "delta_aic": [fit.aic - ranked[0].aic for fit in ranked],
        **{
            name: [getattr(fit, name) for fit in ranked]
            for name in ("bic", "log_likelihood", "n_parameters", "status")
        },
        "fit": ranked,
    }
    return Comparison(columns, index=pd.Index([fit.family for fit in ranked], name="family"))
