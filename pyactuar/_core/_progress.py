"""The progress line of long work, in a terminal or a notebook.

Work only says that it has begun, and perhaps counts its steps. A thread that sleeps between looks
does the drawing. So short calls pay next to nothing, and the clock runs on during one long step.
There is one line for the whole process, and it belongs to the work that began first.
"""

import contextlib
import contextvars
import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_BETWEEN_LOOKS = 0.2  # seconds


class _Terminal:
    """A line that is written over, again and again."""

    def __init__(self, stream: Any) -> None:
        self._stream, self._length = stream, 0

    def width(self) -> int:
        with contextlib.suppress(OSError, ValueError, AttributeError):
            return min(os.get_terminal_size(self._stream.fileno()).columns or 80, 100) - 1
        return 79

    def show(self, text: str) -> None:
        self._stream.write("\r" + text.ljust(self._length) + "\r" * (not text))
        self._stream.flush()
        self._length = len(text)


class _Notebook:
    """An output of the running cell, which is replaced."""

    def __init__(self) -> None:
        self._handle: Any = None

    def width(self) -> int:
        return 79

    def show(self, text: str) -> None:
        content = {"text/plain": text}
        if self._handle is None:
            display = sys.modules["IPython.display"].display
            self._handle = display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)


class _Thread(threading.local):
    def __init__(self) -> None:
        self.stack: list[Work] = []  # the work under way in this thread, the outermost first


class _Watcher:
    """The work under way in all threads, and the thread that draws it."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.stacks: dict[int, list[Work]] = {}
        self.running = False
        self.line: _Terminal | _Notebook | None = None
        self.owner: Work | None = None
        self.silent_until = 0.0
        # The last standard error that was found to be watched by somebody, and by nobody.
        self.watched: Any = self
        self.unwatched: Any = self

    def is_watched(self) -> bool:
        stream = sys.stderr
        if stream is self.watched or stream is self.unwatched:
            return stream is self.watched
        processes = sys.modules.get("multiprocessing.process")
        try:
            is_worker = processes is not None and processes.parent_process() is not None
            watched = not is_worker and (_is_notebook(stream) or stream.isatty())
        except (AttributeError, OSError, ValueError):
            watched = False
        setattr(self, "watched" if watched else "unwatched", stream)
        return watched

    def begin(self, stack: "list[Work]") -> None:
        with self.lock:
            self.stacks[id(stack)] = stack
            if not self.running:
                self.running = True
                try:
                    threading.Thread(target=self._watch, name="pyactuar", daemon=True).start()
                except RuntimeError:  # no threads here, as in a browser
                    self.running, self.watched, self.unwatched = False, self, sys.stderr

    def end(self, stack: "list[Work]", work: "Work") -> None:
        with self.lock:
            self.stacks.pop(id(stack), None)
            if self.owner is work:
                self.erase()

    def erase(self) -> None:
        line, self.line, self.owner = self.line, None, None
        if line is not None:
            with contextlib.suppress(OSError, ValueError):
                line.show("")

    def _watch(self) -> None:
        while True:
            time.sleep(_BETWEEN_LOOKS)
            with self.lock:
                if not self.stacks:
                    self.running = False
                    return
                stack = list(next(iter(self.stacks.values())))
            # A display that fails must not disturb the work.
            with contextlib.suppress(Exception):
                self._draw(stack)

    def _draw(self, stack: "list[Work]") -> None:
        first, now = stack[0], time.monotonic()
        if now - first.start < _QUIET_SECONDS or not all(work.shown for work in stack):
            return
        if os.environ.get("PYACTUAR_PROGRESS") == "0" or not self.is_watched():
            return
        line = self.line or (_Notebook() if _is_notebook(sys.stderr) else _Terminal(sys.stderr))
        text = _text(stack, now, line.width())
        with self.lock:
            under_way = any(other[:1] == [first] for other in self.stacks.values())
            if under_way and now >= self.silent_until:
                self.line, self.owner = line, first
                first.context.run(line.show, text)  # the context tells a notebook the cell


def _is_notebook(stream: Any) -> bool:
    return type(stream).__module__.startswith("ipykernel.") and "IPython.display" in sys.modules


def _text(stack: "list[Work]", now: float, width: int) -> str:
    """Return the line: a bar for the outermost work that counts its steps, or else a clock."""
    from tqdm import tqdm

    clock = tqdm.format_interval(now - stack[0].start)
    work = next((work for work in stack if work.total > 1 and work.is_worth_a_bar(now)), None)
    if work is None:
        return f"{stack[-1].label} [{clock}]"[:width]
    done, total = min(work.done, work.total), work.total
    layout = f"{work.label}: {{percentage:3.0f}}%|{{bar}}| {done:,}/{total:,} [{clock}"
    layout += ", {remaining} left]" if 0 < done < total else "]"
    meter = tqdm.format_meter(done, total, now - work.start, width, ascii=" #", bar_format=layout)
    return cast("str", meter)


_here, _watcher = _Thread(), _Watcher()


def _after_fork() -> None:
    """Leave the line to the parent."""
    global _watcher
    _watcher = _Watcher()
    _watcher.unwatched = sys.stderr


if hasattr(os, "register_at_fork"):
    # The lock keeps a fork from falling in the middle of a write, which holds the stream's own.
    os.register_at_fork(
        before=lambda: _watcher.lock.acquire(),
        after_in_parent=lambda: _watcher.lock.release(),
        after_in_child=_after_fork,
    )


class Work:
    """A block of work that may take long. It may count its steps in ``done`` and ``total``.

    Without ``shown``, no line is drawn while it runs. With ``has_parts``, the line is named after
    whichever `working` function is running inside it.
    """

    __slots__ = ("_depth", "context", "done", "has_parts", "label", "shown", "start", "total")

    def __init__(
        self, label: str, total: int = 0, shown: bool = True, has_parts: bool = False
    ) -> None:
        self.label, self.total, self.done = label, total, 0
        self.shown, self.has_parts, self._depth = shown, has_parts, -1

    def __enter__(self) -> "Work":
        if _watcher.is_watched():
            stack = _here.stack
            self._depth, self.start = len(stack), time.monotonic()
            if not stack:
                self.context = contextvars.copy_context()
                _watcher.begin(stack)
            stack.append(self)
        return self

    def __exit__(self, *error: object) -> None:
        if self._depth >= 0:
            stack = _here.stack
            del stack[self._depth :]
            if not stack:
                _watcher.end(stack, self)

    def is_worth_a_bar(self, now: float) -> bool:
        """Tell whether this has run for so long that its bar would not just flicker."""
        return now - self.start >= _QUIET_SECONDS / 4


def working(label: str) -> Callable[[T], T]:
    """Mark a function as work that may take long; or all the public methods of a class.

    A call with ``progress=False`` shows nothing, nor does a method of an object marked `quiet`.
    """

    def mark(target: Any) -> Any:
        if isinstance(target, type):
            for name, member in list(vars(target).items()):
                if isinstance(member, functools.cached_property):
                    member.func = mark(member.func)  # type: ignore[misc]
                elif type(member) is type(mark) and name[0] != "_":
                    setattr(target, name, mark(member))
            return target

        @functools.wraps(target)
        def call(*args: Any, **kwargs: Any) -> Any:
            if sys.stderr is _watcher.unwatched:
                return target(*args, **kwargs)
            stack = _here.stack
            if stack and not stack[-1].has_parts:
                return target(*args, **kwargs)
            is_quiet = args and "_quiet" in getattr(args[0], "__dict__", ())
            with Work(label, 0, not is_quiet and kwargs.get("progress") is not False):
                return target(*args, **kwargs)

        return call

    return mark


def quiet(result: T, progress: bool) -> T:
    """Pass ``progress=False`` on to a result that does its work later, when it is asked."""
    if not progress:
        vars(result)["_quiet"] = True
    return result


def make_room() -> None:
    """Take the progress line away for a moment, so that a message can be printed."""
    with _watcher.lock:
        _watcher.silent_until = time.monotonic() + 2 * _BETWEEN_LOOKS
        _watcher.erase()
