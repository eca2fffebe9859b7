"""Lines of business that depend on each other through risk factors and scenarios."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import (
    AccuracyWarning,
    Array,
    Call,
    Runner,
    Value,
    checks,
    heading,
    made_by,
    quiet,
    warn,
    working,
)
from pyactuar._core.blocks import Text
from pyactuar.grids import DEFAULT_RTOL, Grid, Planner, shown_step
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models.portfolio import _allocation, _inputs, _joint, _result
from pyactuar.models.portfolio._book import Book
from pyactuar.models.portfolio._horizon import Horizon, Kernel, measure_of
from pyactuar.models.portfolio._joint import JointDistribution, Moments
from pyactuar.models.portfolio._severities import listed

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd
    from numpy.typing import ArrayLike

    from pyactuar.factors import Factor
    from pyactuar.grids import Model
    from pyactuar.results import LatticeDistribution


@working("Computing the portfolio")
class _Total(Value):
    """The total loss of a book, and its allocation."""

    _horizon: Horizon
    _names: dict[str, list[Hashable]]
    _label: str
    # Whether the planner chooses the grid. Only a Portfolio leaves it to the planner.
    _automatic = False

    @property
    def step(self) -> float:
        """The distance between the knots of the lattice."""
        return self._horizon.book.step

    def distribution(
        self,
        *,
        nodes: int | None = None,
        tol: float = DEFAULT_TOL,
        executor: Executor | None = None,
        progress: bool = True,
        rtol: float = DEFAULT_RTOL,
    ) -> LatticeDistribution:
        """Return the distribution of the total loss.

        Parameters
        ----------
        nodes : int, optional
            The exact number of knots. By default as many as ``tol`` needs.
        tol : float
            The probability that may lie beyond the last knot. A warning says if more does.
        executor : concurrent.futures.Executor, optional
            Where to run the factors and the scenarios. The result does not depend on it.
        progress : bool
            Whether work of over two seconds shows its progress in a terminal or a notebook.
        rtol : float
            The relative error allowed in every answer, if the portfolio has no given step.
        """
        arguments = _result.checked(nodes, tol, rtol)
        with Runner(executor, progress) as runner:
            result = self._total(runner, self._label, **arguments)
        return made_by(quiet(result, progress), Call("distribution", arguments, self))

    def _total(
        self, runner: Runner, label: str, nodes: int | None, tol: float, rtol: float
    ) -> LatticeDistribution:
        return _result.on_lattice(self._horizon, nodes, tol, runner, label)

    def _parts(
        self, level: float, measure: str, runner: Runner, rtol: float, split: _allocation.Split
    ) -> Array:
        return split(self._horizon, self._horizon.kernels(level, measure, runner))

    def contributions(
        self,
        level: float,
        *,
        measure: str = "expected_shortfall",
        by: str | Sequence[str] = "line",
        executor: Executor | None = None,
        progress: bool = True,
        rtol: float = DEFAULT_RTOL,
    ) -> pd.Series | pd.DataFrame:
        """Split a risk measure of the total loss into parts that add up to it.

        A part's contribution to the expected shortfall is its mean loss over the worst
        ``1 - level`` of outcomes. Its contribution to the value at risk is its mean loss given
        that the total equals the value at risk.

        Parameters
        ----------
        level : float
            The confidence level, such as 0.99.
        measure : {"expected_shortfall", "VaR"}
            The risk measure. "ES" will do for the first.
        by : {"line", "factor", "scenario"} or a pair of them
            The parts. "sector" is another word for "factor".
        executor, progress, rtol
            As for :meth:`distribution`.

        Returns
        -------
        pandas.Series or pandas.DataFrame
            For a pair, a table with the first down its rows and the second across.
        """
        import pandas as pd

        level, measure = measure_of(level, measure)
        words = split_words(by, ("line", "factor", "sector", "scenario"))
        fields = ["factor" if word == "sector" else word for word in words]
        lines, wanted = len(self._names["line"]), "".join(field[0] for field in fields)

        def split(horizon: Horizon, kernels: Iterator[Kernel]) -> Array:
            return np.einsum(f"slf->{wanted}", horizon.allocate(kernels, lines))

        with Runner(executor, progress) as runner:
            values = self._parts(level, measure, runner, results.checked_rtol(rtol), split)
        axes = [
            pd.Index(self._names[f], name=w, tupleize_cols=False)
            for f, w in zip(fields, words, strict=True)
        ]
        return (
            pd.Series(values, *axes, name=measure)
            if len(axes) == 1
            else pd.DataFrame(values, *axes)
        )


def split_words(by: str | Sequence[str], choices: Sequence[str]) -> list[str]:
    """Return the one or two words of ``by``."""
    words = [by] if isinstance(by, str) else listed("by", by, f"one or two of {choices}")
    words = [checks.choice("by", word, choices) for word in words]
    distinct = {"factor" if word == "sector" else word for word in words}
    if len(words) not in (1, 2) or len(distinct) < len(words):
        raise ValueError(f"by={checks.show(by)} is no split: give one word, or two that differ.")
    return words


@working("Computing the portfolio")
class Portfolio(_Total):
    """Lines of business whose claim numbers depend on common risk factors.

    A scenario J is drawn, and so are the factors R_1, R_2, ... Given them, line i has a Poisson
    number of claims with mean ``intensities[i] * (loadings[J, i] @ (1, R_1, R_2, ...))``.
    Common factors make lines positively correlated, and scenarios can make them negatively so.

    Parameters
    ----------
    intensities : array_like or mapping
        One number a line, or one row of them a scenario. The keys of a mapping or the index of a
        Series name the lines.
    severities : sequence or mapping
        One claim size a line, or a single one for all. Each is a vector of probabilities at 0,
        ``step``, 2 ``step``, ..., a distribution from ``severities``, ``counts`` or
        ``scipy.stats``, or one of :class:`ByScenario`, :class:`Components` and :class:`Payments`.
    factors : sequence or mapping of Factor, optional
        The risk factors; keys name them. They are independent, except that gamma factors whose
        random shape is one and the same object, or a multiple of it, share that shape.
    loadings : array_like, optional
        Non-negative, of shape (lines, 1 + factors) or (scenarios, lines, 1 + factors). Column 0
        is the constant part. Without factors and loadings, the lines are independent.
    scenario_probabilities : array_like, optional
        Needed if anything depends on the scenario.
    step : float, optional
        The distance between knots; 1 by default if any severity is a vector. With a step, each
        distribution is moved to that lattice so as to keep its mean, and the answers are the
        lattice's. Without, they are the model's own.
    periods : array_like, optional
        The chance that a claim falls in each period: one row, or one row a line. Intensities are
        for all periods together, over which the scenario and the factors stay the same.

    References
    ----------
    C. Rudolph (2014), A Generalization of Panjer's Recursion for Dependent Claim Numbers and an
    Approximation of Poisson Mixture Models, TU Wien. Chapters 3, 5 and 6.

    Examples
    --------
    >>> from pyactuar import factors
    >>> book = Portfolio(
    ...     {"home": 20, "motor": 20},
    ...     [[0, 1], [0, 1]],
    ...     {"weather": factors.Gamma(2, 2)},
    ...     [[0, 1], [0, 1]],
    ... )
    >>> book.distribution().ppf(0.99)
    135.0
    >>> book.contributions(0.99).round(4).to_dict()
    {'home': 79.1198, 'motor': 79.1198}
    >>> print(book.corr().round(3).to_numpy())
    [[1.    0.909]
     [0.909 1.   ]]
    """

    _label = "Portfolio"

    @working("Computing the portfolio")
    def __init__(
        self,
        intensities: ArrayLike | Mapping[Any, Any],
        severities: Any,
        factors: Sequence[Factor] | Mapping[Any, Factor] = (),
        loadings: ArrayLike | Mapping[Any, Any] | None = None,
        scenario_probabilities: ArrayLike | None = None,
        *,
        step: float | None = None,
        periods: ArrayLike | Mapping[Any, Any] | None = None,
    ) -> None:
        self._book, self._names, arguments = _inputs.read(
            intensities, severities, factors, loadings, scenario_probabilities, step, periods
        )
        self._automatic = arguments["step"] is None
        self._made_by = Call("Portfolio", arguments)
        if step is None and not self._automatic and _is_coarse(self._book):
            warn(
                "A vector among the severities sets the step to 1, which is coarse beside other "
                "claims: give a step, or give that vector as a severities.Empirical.",
                AccuracyWarning,
            )

    def _recipe(self) -> None:
        return None

    def _identity(self) -> Hashable:
        # Equal factors may or may not share their shapes.
        trees = ([node.column for node in root.family()] for root in self._book.forest.roots)
        return super()._identity(), tuple(map(tuple, trees))

    @cached_property
    def _model(self) -> Model:
        return self._book.model()

    @cached_property
    def _planners(self) -> dict[float, Planner]:
        return {}

    def _planner(self, rtol: float = DEFAULT_RTOL) -> Planner:
        return self._planners.setdefault(rtol, Planner(self._model, rtol))

    @cached_property
    def _stepped(self) -> Book:
        """The book on its one lattice: the given one, or that which shows the total."""
        if not self._automatic:
            return self._book
        return self._book.at(shown_step(self._planner(), DEFAULT_TOL))

    @cached_property
    def _horizon(self) -> Horizon:  # type: ignore[override]
        return Horizon.of(self._stepped)

    def _total(
        self, runner: Runner, label: str, nodes: int | None, tol: float, rtol: float
    ) -> LatticeDistribution:
        if not self._automatic:
            return super()._total(runner, label, nodes, tol, rtol)
        planner = self._planner(rtol)
        if runner.has_executor:  # the result outlives it, so the usual question is asked now
            with planner.running(runner.run):
                planner.quantile(np.array([0.995]), np.array([0.005]))
        return results.planned(planner, label=label, tol=tol, nodes=nodes)

    def _parts(
        self, level: float, measure: str, runner: Runner, rtol: float, split: _allocation.Split
    ) -> Array:
        if not self._automatic:
            return super()._parts(level, measure, runner, rtol, split)
        return _allocation.refined(self._planner(rtol), self._book, level, measure, runner, split)

    def _on_one_lattice(self, what: str) -> Book:
        """Return the book for a question that needs one lattice, and warn if that is coarse."""
        book = self._stepped
        if self._automatic and _is_coarse(book):
            warn(
                f"{what} is computed on one lattice, whose step of {book.step:g} is coarse beside "
                "some claims. Give Portfolio a step to choose it yourself.",
                AccuracyWarning,
            )
        return book

    def __repr__(self) -> str:
        counts = {field: len(names) for field, names in self._names.items()}
        counts["factor"] -= 1
        parts = ", ".join(f"{n:,} {field}{'' if n == 1 else 's'}" for field, n in counts.items())
        return f"<Portfolio: {parts}{'' if self._automatic else f'; step {self.step:.6g}'}>"

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield self.mean().to_frame("mean").assign(std=self.std().to_numpy())
        yield Text(f"Factors: {checks.show(self._names['factor'][1:])}")

    def _moments(self, by: str) -> Moments:
        field = checks.choice("by", by, ("line", "period"))
        names = self._names[field]
        return Moments(self._book.seen_by(field, range(len(names)), len(names)), names, field)

    def mean(self, *, by: str = "line") -> pd.Series:
        """Return the exact mean loss of each line, or with ``by="period"`` of each period."""
        return self._moments(by).mean()

    def var(self, *, by: str = "line") -> pd.Series:
        """Return the exact variance of each line or period."""
        return self._moments(by).var()

    def std(self, *, by: str = "line") -> pd.Series:
        """Return the exact standard deviation of each line or period."""
        return self._moments(by).std()

    def cov(self, *, by: str = "line") -> pd.DataFrame:
        """Return the exact covariances of the lines or periods."""
        return self._moments(by).cov()

    def corr(self, *, by: str = "line") -> pd.DataFrame:
        """Return the exact correlations; NaN where a variance is 0 or infinite."""
        return self._moments(by).corr()

    def moment(self, orders: Sequence[int] | Mapping[Any, int], *, by: str = "line") -> float:
        """Return the exact mixed moment E[S_1^k_1 S_2^k_2 ...] of the lines or periods.

        ``orders`` has one whole number for each, or maps names to numbers.

        Examples
        --------
        >>> Portfolio([2, 3], [0, 1], [], [[1], [1]]).moment([2, 1])
        18.0
        """
        return self._moments(by).mixed(orders)

    def joint(
        self,
        groups: Sequence[Any] | Mapping[Any, Any] | None = None,
        *,
        by: str = "line",
        nodes: int | Sequence[int] | None = None,
        tol: float = DEFAULT_TOL,
        executor: Executor | None = None,
        progress: bool = True,
    ) -> JointDistribution:
        """Return the joint distribution of two or three lines or periods.

        Parameters
        ----------
        groups : sequence or mapping, optional
            For each axis a name, or a list of names whose losses are added. The keys of a mapping
            name the axes. By default there is one axis for each line or period.
        by : {"line", "period"}
            What the names refer to. Periods are numbered from 0.
        nodes : int or sequence of int, optional
            The number of knots on each axis. By default as many as ``tol`` needs.
        tol, executor, progress
            As for :meth:`distribution`.

        Raises
        ------
        ValueError
            If the lattice would be too large. The message gives its size.

        Examples
        --------
        >>> from pyactuar import factors
        >>> book = Portfolio([1, 2], [0, 1], [factors.Gamma(1, 1)], [[0, 1], [0, 1]])
        >>> round(book.joint().pmf(1, 1), 6)
        0.0625
        """
        field = checks.choice("by", by, ("line", "period"))
        axis, names = _joint.group(groups, self._names[field], field)
        with Runner(executor, progress) as runner:
            book = self._on_one_lattice("A joint distribution").seen_by(field, axis, len(names))
            result = _joint.solve(Moments(book, names, field), nodes, tol, runner)
        groups = {
            name: [self._names[field][i] for i, own in enumerate(axis) if own == g]
            for g, name in enumerate(names)
        }
        arguments = {"groups": groups, "by": field, "nodes": result.probabilities.shape, "tol": tol}
        vars(result)["_automatic"] = self._automatic
        return made_by(result, Call("joint", arguments, self))

    def given(self, first_period: float) -> ConditionalPortfolio:
        """Return the portfolio once the loss of its first period is known.

        Examples
        --------
        A bad first half says that the factor is high, so the second half looks worse too.

        >>> from pyactuar import factors
        >>> book = Portfolio([10], [0, 1], [factors.Gamma(5, 5)], [[0, 1]], periods=[0.5, 0.5])
        >>> round(book.given(15).distribution().mean(), 9)
        25.0
        """
        amount = checks.number("first_period", first_period, at_least=0)
        periods = len(self._names["period"])
        if periods < 2:
            raise ValueError(
                "The portfolio has one period: give Portfolio periods=, or Payments severities."
            )
        node = checks.lattice_size(f"first_period={amount:g}", amount / self.step + 0.5)
        if not math.isclose(amount, node * self.step, rel_tol=1e-9):
            raise ValueError(
                f"first_period={amount:.15g} is not on the lattice: give a multiple of the step, "
                f"such as {node * self.step:.15g}."
            )
        book = self._on_one_lattice("A conditional portfolio")
        book = book.seen_by("period", [0] + [1] * (periods - 1), 2)
        result = ConditionalPortfolio(book, node, self._names)
        return made_by(result, Call("given", {"first_period": amount}, self))


def _is_coarse(book: Book) -> bool:
    """Tell whether the step adds over 1% to the square of any usual claim."""
    if book.on_lattice():
        return False
    claims = {source.claim for scenario in book.scenarios for source in scenario.sources}
    sizes = (claim.model((0,) * claim.moments()[0].size) for claim in claims)
    return any(
        size.graded(Grid(book.step, 64)).noise
        > 0.01 * size.positive * (size.typical / book.step) ** 2
        for size in sizes
    )


@working("Computing the portfolio")
class ConditionalPortfolio(_Total):
    """A portfolio given the loss of its first period, from :meth:`Portfolio.given`.

    Its distribution and contributions are those of the loss over all periods, the known one
    included. What that loss says about the scenario and the factors is taken into account.

    Attributes
    ----------
    first_period : float
        The known loss.
    probability : float
        Its probability.
    """

    def __init__(self, book: Book, node: int, names: dict[str, list[Hashable]]) -> None:
        self._horizon, self._names = Horizon(book, node), names
        self.first_period, self.probability = node * book.step, self._horizon.weight
        self._label = f"Portfolio given a first period of {self.first_period:.6g}"
        if self.probability < 1e-150:
            raise ValueError(
                f"first_period={self.first_period:.15g} has probability {self.probability:.3g}: "
                "give a loss that the first period can have."
            )

    def _recipe(self) -> None:
        return None

    def __repr__(self) -> str:
        return f"<{self._label}, which has probability {self.probability:.3g}>"

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield self.mean()

    def mean(self) -> pd.Series:
        """Return the exact conditional mean of each line's loss over all periods."""
        import pandas as pd

        index = pd.Index(self._names["line"], name="line", tupleize_cols=False)
        cube = self._horizon.allocate(self._horizon.mean_kernels(), len(index))
        return pd.Series(cube.sum(axis=(0, 2)), index, name="mean")
