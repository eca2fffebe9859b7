"""Running the steps of a computation, here or on an executor, under one progress bar."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from pyactuar._core import checks

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

_IN_FLIGHT = 64  # tasks handed out ahead of the one awaited; their results take memory
_QUIET_SECONDS = 2.0


class Runner:
    """Runs tasks and gives their results in order, so that no sum depends on the workers."""

    def __init__(
        self, executor: "Executor | None" = None, progress: bool = False, label: str = "portfolio"
    ) -> None:
        if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
            raise TypeError(
                f"executor={checks.show(executor)} is not an executor: give a "
                "concurrent.futures.Executor, such as ProcessPoolExecutor(), or None."
            )
        self._executor, self.has_executor = executor, executor is not None
        self._bar: Any = None
        watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if progress and watched:
            from tqdm import tqdm

            self._bar = tqdm(total=0, desc=label, unit="step", delay=_QUIET_SECONDS, leave=False)

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def run(self, tasks: Iterable[Callable[[], T]], count: int) -> Iterator[T]:
        """Yield the results of ``count`` tasks, which are made only as they are needed."""
        if self._bar is not None:
            self._bar.total += count
        for result in self._results(tasks):
            if self._bar is not None:
                self._bar.update()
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
