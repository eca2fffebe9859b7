"""Running the steps of a computation, here or on an executor, under one progress bar."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from pyactuar._core import checks
from pyactuar._core._progress import Work

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

_IN_FLIGHT = 64  # tasks handed out ahead of the one awaited; their results take memory


class Runner:
    """Runs tasks and gives their results in order, so that no sum depends on the workers."""

    def __init__(
        self,
        executor: "Executor | None" = None,
        progress: bool = False,
        label: str = "Computing the portfolio",
    ) -> None:
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise TypeError(
                f"executor={checks.show(executor)} is not an executor: give a "
                "concurrent.futures.Executor, such as ProcessPoolExecutor(), or None."
            )
        self._executor, self.has_executor = executor, executor is not None
        self._work = Work(label, shown=bool(progress))

    def __enter__(self) -> "Runner":
        self._work.__enter__()
        return self

    def __exit__(self, *error: object) -> None:
        self._work.__exit__()

    def run(self, tasks: Iterable[Callable[[], T]], count: int) -> Iterator[T]:
        """Yield the results of ``count`` tasks, which are made only as they are needed."""
        self._work.total += count
        for result in self._results(tasks):
            self._work.done += 1
            yield result

    def _results(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        if self._executor is None:
            yield from (task() for task in tasks)
            return
        pending: deque[Any] = deque()
        try:
            for task in tasks:
                pending.append(self._executor.submit(task))
                if len(pending) >= _IN_FLIGHT:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()
