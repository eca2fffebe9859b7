"""The terms of a policy."""

import math
from typing import Any, NamedTuple

from pyactuar._core import AMOUNT_ROUNDING, checks, tidy


class Terms(NamedTuple):
    """The terms of a policy, as in R's ``coverage``."""

    deductible: float = 0.0
    franchise: bool = False
    limit: float = math.inf
    coinsurance: float = 1.0
    inflation: float = 0.0
    per_loss: bool = False

    @classmethod
    def checked(
        cls,
        deductible: Any,
        franchise: Any,
        limit: Any,
        coinsurance: Any,
        inflation: Any,
        per_loss: Any,
    ) -> "Terms":
        """Return the terms, or say which is wrong."""
        terms = cls(
            checks.number("deductible", deductible, at_least=0),
            checks.flag("franchise", franchise),
            checks.number("limit", limit, above=0, infinite=True),
            checks.number("coinsurance", coinsurance, above=0, at_most=1),
            checks.number("inflation", inflation, above=-1),
            checks.flag("per_loss", per_loss),
        )
        if terms.limit <= terms.deductible:
            raise ValueError(
                f"limit={terms.limit:g} is not above deductible={terms.deductible:g}: the limit is "
                "the largest loss covered, so add the deductible to the largest payment."
            )
        return terms

    @property
    def origin(self) -> float:
        """The part of a loss that is subtracted before it is paid."""
        return 0.0 if self.franchise else self.deductible

    @property
    def blur(self) -> float:
        """The rounding error that subtracting the deductible may leave in a payment."""
        return AMOUNT_ROUNDING * self.coinsurance * self.origin

    @property
    def largest(self) -> float:
        """The largest payment, as it would be worked out on paper."""
        most = self.coinsurance * (self.limit - self.origin)
        return most if most == math.inf else tidy(most, (self.blur + AMOUNT_ROUNDING * most) / 8)
