"""The claims of a hierarchical portfolio, and tables of them."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Value, checks, frozen, heading
from pyactuar._core.blocks import Text
from pyactuar.models.simulation._tree import Positions, Tree, check_size, padded

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray


class SimulatedPortfolio(Value):
    """Every claim of every contract in every period. `rcomphierarc` returns one.

    Tables are laid out as in R: a column for each level above time, in which nodes are numbered
    from 1 within their parent, and then the columns "year.1", "year.2" and so on, after the name of
    the last level. A period that a contract does not have is NaN. With ``classification=False``
    the levels are left out, and ``prefix`` is put before the names of the other columns.

    Parameters
    ----------
    nodes : dict
        The number of children of each node, by level.
    numbers : array_like
        The number of claims in each period of each contract in turn.
    amounts : array_like
        The claims, in that order.
    weights : array_like, optional
        A weight for each of the numbers.

    Examples
    --------
    >>> book = SimulatedPortfolio({"contract": 2, "year": [2, 1]}, [1, 0, 2], [10, 20, 30])
    >>> book.aggregate()
       contract  year.1  year.2
    0         1    10.0     0.0
    1         2    50.0     NaN
    """

    def __init__(
        self,
        nodes: dict[str, Any],
        numbers: ArrayLike,
        amounts: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> None:
        self._tree = Tree(nodes)
        counted = checks.vector("numbers", numbers)
        self.amounts: Array = frozen(np.array(checks.floats("amounts", amounts)))
        whole = counted.min() >= 0 and not (counted % 1).any()
        if not whole or (counted.size, counted.sum()) != (
            self._tree.period.size,
            *self.amounts.shape,
        ):
            raise ValueError(
                f"numbers does not fit: give {self._tree.period.size:,} whole numbers, one for "
                "each period of each contract, that sum to the length of amounts."
            )
        self.numbers: Positions = frozen(counted.astype(np.intp))
        self._weights = None if weights is None else frozen(self._tree.cell_weights(weights))

    def _arguments(self) -> dict[str, Any]:
        names = "nodes", "numbers", "amounts", "weights"
        return dict(
            zip(names, (self.nodes, self.numbers, self.amounts, self._weights), strict=True)
        )

    @property
    def nodes(self) -> dict[str, Positions]:
        """For each level, the number of its nodes under each node of the level above."""
        return dict(self._tree.children)

    @property
    def data(self) -> NDArray[np.object_]:
        """R's matrix of claims: an array for each contract and period, or NaN if it is absent."""
        tree = self._tree
        out = np.full((tree.lengths.size, tree.periods), np.nan, dtype=object)
        cells = np.split(self.amounts, np.cumsum(self.numbers)[:-1])
        out[tree.contract, tree.period] = np.fromiter(cells, object, len(cells))
        return out

    def aggregate(
        self,
        by: str | list[str] | None = None,
        FUN: Callable[[Array], Any] = sum,
        classification: bool = True,
        prefix: str | None = None,
        *,
        na_rm: bool = False,
    ) -> pd.DataFrame | pd.Series:
        """Return the total of the claims, or another function of them, in each group.

        Parameters
        ----------
        by : str or list of str, optional
            The levels that make the groups; by default all. The last level alone gives a Series.
        FUN : callable
            A function from an array of claims to one number. Where it has no value for an empty
            array, the result is NaN.
        classification, prefix
            As described for the class.
        na_rm : bool
            As in R, a group is NaN if one of its contracts lacks one of its periods. True takes
            the periods that there are.
        """
        if not callable(FUN):
            raise TypeError(f"FUN={checks.show(FUN)} is not a function: give one, such as np.mean.")
        groups = _Groups(self._tree, by)
        owner = np.repeat(groups.of_cell, self.numbers)
        if FUN is sum or FUN is np.sum:
            values = np.bincount(owner, self.amounts, groups.size).astype(float)
        else:
            values = _applied(FUN, self.amounts, owner, groups.size)
        if not checks.flag("na_rm", na_rm):
            values[groups.incomplete()] = np.nan
        name = getattr(FUN, "__name__", "").strip("<>") or "value"
        return groups.table(values, name, classification, prefix)

    def frequency(
        self,
        by: str | list[str] | None = None,
        classification: bool = True,
        prefix: str | None = None,
    ) -> pd.DataFrame | pd.Series:
        """Return the number of claims in each group, over the periods that it has.

        The arguments are those of `aggregate`.
        """
        groups = _Groups(self._tree, by)
        values: Any = np.bincount(groups.of_cell, self.numbers, groups.size).astype(np.int64)
        if groups.finest and (absent := groups.incomplete()).any():
            values = np.where(absent, np.nan, values)
        return groups.table(values, "freq", classification, prefix)

    def weights(
        self, classification: bool = True, prefix: str | None = None
    ) -> pd.DataFrame | None:
        """Return the weight of each contract and period, or None if there are no weights."""
        if self._weights is None:
            return None
        groups = _Groups(self._tree, None)
        values = np.full(groups.size, np.nan)
        values[groups.of_cell] = self._weights
        return groups.table(values, "", classification, prefix)

    def severity(
        self,
        by: str | list[str] | None = None,
        splitcol: ArrayLike | None = None,
        classification: bool = True,
        prefix: str | None = None,
    ) -> dict[str, pd.DataFrame | None]:
        """Return the claims themselves: a row for each group, filled up with NaN.

        Parameters
        ----------
        by : str or list of str, optional
            The levels that make the groups; by default those above time. The last level alone
            gives a column for each period.
        splitcol : int, str or array_like, optional
            Periods whose claims are set apart: by number, counted from 1 as in R; by name, as in
            "year.5"; or as a mask.
        classification, prefix
            As described for the class.

        Returns
        -------
        dict
            The table of the other periods under "main", and under "split" that of ``splitcol`` or
            None.
        """
        import pandas as pd

        tree = self._tree
        groups = _Groups(tree, list(tree.labels) if by is None else by)
        if groups.by_time and groups.labels:
            raise ValueError(
                f"by={by!r} mixes time with the rest: give {tree.time!r} alone, or use splitcol."
            )
        owner, period = (np.repeat(x, self.numbers) for x in (groups.of_cell, tree.period))
        apart = self._split_periods(splitcol)

        def table(periods: NDArray[np.bool_]) -> pd.DataFrame:
            if groups.by_time:
                claims = padded(self.amounts, owner, groups.size)
                return pd.DataFrame(claims.T, columns=groups.periods(prefix)).loc[:, periods]
            mine = np.flatnonzero(periods[period])
            if groups.size < tree.lengths.size:  # as in R, a group's claims are in order of time
                mine = mine[np.argsort(period[mine], kind="stable")]
            claims = padded(self.amounts[mine], owner[mine], groups.size)
            names = [f"{prefix or ''}claim.{i + 1}" for i in range(claims.shape[1])]
            return groups.labelled(claims, names, classification)

        return {"main": table(~apart), "split": None if splitcol is None else table(apart)}

    def _split_periods(self, splitcol: Any) -> NDArray[np.bool_]:
        periods, given = self._tree.periods, np.ravel([] if splitcol is None else splitcol)
        if given.dtype == bool:
            if given.size != periods:
                raise ValueError(f"splitcol is a mask of {given.size}: give one of {periods}.")
            return given
        if given.dtype.kind in "UO":
            names = [f"{self._tree.time}.{k + 1}" for k in range(periods)]
            if unknown := [name for name in given.tolist() if name not in names]:
                raise ValueError(
                    f"splitcol={unknown[0]!r} is no period: give one such as {names[-1]!r}."
                )
            return np.isin(names, given)
        chosen = [checks.whole("splitcol", k, at_least=1, at_most=periods) for k in given.tolist()]
        return np.isin(np.arange(1, periods + 1), chosen)

    def _cells(self) -> dict[str, Any]:
        tree = self._tree
        labels = {name: label[tree.contract] for name, label in tree.labels.items()}
        return labels | {tree.time: tree.period + 1}

    def to_frame(self) -> pd.DataFrame:
        """Return a long table, as `cm` takes it, with a row for each contract and period.

        After the levels come ``weight`` if there are any, the number of ``claims``, and their total
        ``amount``.
        """
        cell = np.repeat(np.arange(self.numbers.size), self.numbers)
        totals = np.bincount(cell, self.amounts, self.numbers.size).astype(float)
        weights = {} if self._weights is None else {"weight": self._weights}
        return _frame(self._cells(), weights | {"claims": self.numbers, "amount": totals})

    def claims(self) -> pd.DataFrame:
        """Return a table with a row for each claim: its levels, and its ``amount``."""
        labels = {name: np.repeat(label, self.numbers) for name, label in self._cells().items()}
        return _frame(labels, {"amount": self.amounts})

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} {numbers.sum():,}" for name, numbers in self.nodes.items())
        return f"<SimulatedPortfolio: {self.amounts.size:,} claims; nodes: {sizes}>"

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield Text("Numbers of claims:")
        yield self.frequency()


def _frame(labels: dict[str, Any], values: dict[str, Any]) -> pd.DataFrame:
    import pandas as pd

    if clash := set(labels) & set(values):
        raise ValueError(f"The level {clash.pop()!r} has the name of a column here: rename it.")
    return pd.DataFrame(labels | values)


def _applied(function: Callable[[Array], Any], claims: Array, owner: Positions, size: int) -> Array:
    """Return a function of each group's claims."""
    lengths, out = np.bincount(owner, minlength=size), np.empty(size)
    groups = np.split(claims[np.argsort(owner, kind="stable")], np.cumsum(lengths)[:-1])
    if not lengths.all():
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore", RuntimeWarning)
                out[:] = function(np.zeros(0))
        except (ArithmeticError, LookupError, TypeError, ValueError):
            out[:] = np.nan
    for i in np.flatnonzero(lengths).tolist():
        value = function(groups[i])
        if np.size(value) != 1:
            raise ValueError(f"FUN returned {np.size(value)} values for one group: return one.")
        out[i] = np.ravel(value)[0]
    return out


class _Groups:
    """The cells of a table that ``by`` asks for: groups of contracts, each perhaps by period."""

    def __init__(self, tree: Tree, by: Any) -> None:
        levels = [*tree.labels, tree.time]
        asked = levels if by is None else [by] if isinstance(by, str) else list(by)
        names = list(dict.fromkeys(checks.choice("by", name, levels) for name in asked))
        self._tree, self.by_time, self.finest = tree, tree.time in names, len(names) == len(levels)
        self._of_contract, self.labels = tree.grouped([n for n in names if n != tree.time])
        self._width = tree.periods if self.by_time else 1
        self.size = (int(self._of_contract.max()) + 1) * self._width
        check_size("The table", self.size, "use to_frame(), which has no empty cells")
        self.of_cell = self._of_contract[tree.contract] * self._width + self.by_time * tree.period

    def incomplete(self) -> NDArray[np.bool_]:
        """Tell which cells of the table take in a period that one of their contracts lacks."""
        full = np.repeat(np.bincount(self._of_contract), self._width)
        return (
            np.bincount(self.of_cell, minlength=self.size)
            < full * self._tree.periods // self._width
        )

    def periods(self, prefix: str | None) -> list[str]:
        """Return the names of the periods' columns."""
        return [f"{prefix or ''}{self._tree.time}.{i + 1}" for i in range(self._tree.periods)]

    def labelled(self, values: Array, names: list[str], classification: bool) -> pd.DataFrame:
        """Return a row of values for each group of contracts, after its labels."""
        import pandas as pd

        table = pd.DataFrame(values, columns=names)
        keep = checks.flag("classification", classification) and self.labels
        return pd.concat([pd.DataFrame(self.labels), table], axis=1) if keep else table

    def table(self, values: Array, name: str, classification: bool, prefix: str | None) -> Any:
        """Return one value for each cell, in R's layout."""
        import pandas as pd

        names = self.periods(prefix) if self.by_time else [f"{prefix or ''}{name}"]
        if not self.labels:
            return pd.Series(values, names, name=name)
        return self.labelled(values.reshape(-1, self._width), names, classification)
