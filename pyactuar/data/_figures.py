"""A Series that prints amounts in full. Importing this module loads pandas."""

import re
from typing import Any

import pandas as pd

from pyactuar._core import Call


def _in_full(x: float) -> str:
    return f"{x:.0f}" if 1e6 <= abs(x) < 1e15 else f"{x:.7g}"


class Figures(pd.Series):  # type: ignore[misc]
    """A Series that prints 434850, as R does, where pandas would print 4.3485e+05."""

    def __repr__(self) -> str:
        usual = super().__repr__()
        if not re.search(r"\de\+\d", usual) or pd.get_option("display.float_format"):
            return usual
        rows = pd.get_option("display.max_rows")
        return self.to_string(float_format=_in_full, name=True, dtype=True, max_rows=rows)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Call("figures", {"data": pd.Series(self)}).reduced()
