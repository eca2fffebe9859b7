"""Severities that tie lines, periods or scenarios together."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Value, checks
from pyactuar.models.portfolio._sizes import as_size


def listed(name: str, values: Any, what: str) -> list[Any]:
    """Return the items of a list, or of anything like one."""
    try:
        if not isinstance(values, (str, Mapping)):
            return list(values)
    except TypeError:
        pass
    raise TypeError(f"{name}={checks.show(values)} is not a list: give {what}.")


class ByScenario(Value):
    """A line's severity that depends on the scenario.

    Parameters
    ----------
    severities : sequence
        One severity for each scenario, in their order. Each may be a vector, a distribution,
        :class:`Components` or :class:`Payments`.

    Examples
    --------
    >>> from pyactuar.models.portfolio import Portfolio
    >>> calm, stormy = [0, 1], [0, 0, 0, 1]
    >>> book = Portfolio([10], [ByScenario([calm, stormy])], [], [[1]], [0.75, 0.25])
    >>> book.distribution().mean()
    15.0
    """

    _shown = ("severities",)

    def __init__(self, severities: Sequence[Any]) -> None:
        self.severities = tuple(listed("severities", severities, "one severity a scenario"))
        if any(isinstance(severity, ByScenario) for severity in self.severities):
            raise TypeError("severities holds another ByScenario: give one severity a scenario.")

    def __repr__(self) -> str:
        return f"<ByScenario: {len(self.severities)} severities>"


class Components(Value):
    """A claim size that is linear in independent components: a_1 Z_1 + a_2 Z_2 + ...

    Every claim draws its components afresh. A claim may cost several lines at once, each a
    combination of the same draws, which makes their claim sizes dependent. Use
    :class:`ByScenario` for weights that depend on the scenario.

    Parameters
    ----------
    components : sequence
        The distributions of Z_1, Z_2, ...: vectors or distribution objects.
    weights : array_like or mapping
        A whole number for each component. A mapping from the names of lines to such rows says
        what each of those lines pays whenever this line has a claim.

    References
    ----------
    C. Rudolph (2014), A Generalization of Panjer's Recursion for Dependent Claim Numbers and an
    Approximation of Poisson Mixture Models, TU Wien. Assumption 5.20.

    Examples
    --------
    Each storm costs the home line 2 Z_1 + Z_2, and the motor line Z_1.

    >>> from pyactuar.models.portfolio import Portfolio
    >>> storm = Components([[0, 0.5, 0.5], [0.5, 0.5]], {"home": [2, 1], "motor": [1, 0]})
    >>> book = Portfolio({"home": 2, "motor": 10}, [storm, [0, 1]], [], [[1], [1]])
    >>> book.mean().to_dict()
    {'home': 7.0, 'motor': 13.0}
    """

    def __init__(
        self, components: Sequence[Any], weights: ArrayLike | Mapping[Hashable, ArrayLike]
    ) -> None:
        given = listed("components", components, "one distribution a component")
        self.components = tuple(as_size(z, f"components[{k}]") for k, z in enumerate(given))
        self.lines = tuple(weights) if isinstance(weights, Mapping) else None
        if isinstance(weights, Mapping):
            rows = [self._row(f"weights[{line!r}]", row) for line, row in weights.items()]
        else:
            rows = [self._row("weights", weights)]
        if not rows:
            raise ValueError("weights is empty: name at least one line.")
        self.weights = np.array(rows, dtype=np.int64)
        self.weights.flags.writeable = False

    def _arguments(self) -> dict[str, Any]:
        rows = self.weights.tolist()
        weights = rows[0] if self.lines is None else dict(zip(self.lines, rows, strict=True))
        return {"components": self.components, "weights": weights}

    def _row(self, name: str, values: Any) -> list[int]:
        row = checks.vector(name, values)
        if len(row) != len(self.components):
            raise ValueError(
                f"{name} has {len(row)} entries for {len(self.components)} components: give one "
                "weight a component."
            )
        return [
            checks.whole(f"{name}[{k}]", w, at_most=checks.MAX_NODES) for k, w in enumerate(row)
        ]

    def __repr__(self) -> str:
        lines = "" if self.lines is None else f" on lines {list(self.lines)}"
        return f"<Components: {len(self.components)} components{lines}>"


class Payments(Value):
    """A claim that is paid over two or three periods.

    Parameters
    ----------
    probabilities : array_like
        The joint distribution of one claim's payments, with one axis a period:
        ``probabilities[i, j]`` is the chance of i steps in the first and j in the second.

    Examples
    --------
    Half the claims cost 1 now; the others cost 1 now and 2 later.

    >>> from pyactuar.models.portfolio import Portfolio
    >>> book = Portfolio([4], [Payments([[0, 0, 0], [0.5, 0, 0.5]])], [], [[1]])
    >>> book.mean(by="period").tolist()
    [4.0, 4.0]
    """

    _shown = ("probabilities",)

    def __init__(self, probabilities: ArrayLike) -> None:
        table = checks.floats("probabilities", probabilities)
        if table.ndim not in (2, 3):
            raise ValueError(
                f"probabilities has shape {table.shape}: give a table with one axis for each of "
                "two or three periods."
            )
        flat = checks.probabilities("probabilities.flat", table.ravel())
        if flat.sum() < 1 - 1e-6:
            raise ValueError(
                f"probabilities sums to {flat.sum():.10g}: give a table that sums to 1."
            )
        self.probabilities = flat.reshape(table.shape) / (
            flat.sum() if abs(flat.sum() - 1) > 1e-15 else 1.0
        )
        self.probabilities.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Payments: {' x '.join(map(str, self.probabilities.shape))} knots>"
