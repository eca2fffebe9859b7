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
import weakref
from collections.abc import Callable
from typing import Any, TypeVar, cast

T = TypeVar("T")

_QUIET_SECONDS = 2.0
_BETWEEN_LOOKS = 0.2  # seconds


class _Terminal:
    """A line that is written over, again and again."""

    def __init__(self, stream: Any) -> None:
        self._stream, self._length = stream, 0

    def show(self, text: str) -> None:
        self._stream.write("\r" + text.ljust(self._length) + "\r" * (not text))
        self._stream.flush()
        self._length = len(text)


class _Notebook:
    """An output of the running cell, which is replaced."""

    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, text: str) -> None:
        content = {"text/plain": text}
        if self._handle is None:
            display = sys.modules["IPython.display"].display
            self._handle = display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)


class _Stack(list["Work"]):
    """The work under way in one thread, the outermost first."""

    __slots__ = ("__weakref__",)


class _Thread(threading.local):
    def __init__(self) -> None:
        self.stack = _Stack()
        with _watcher.lock:
            _stacks[id(self.stack)] = self.stack


def _under_way() -> "list[list[Work]]":
    """Return a copy of each stack that has work."""
    with _watcher.lock:
        return [works for stack in _stacks.values() if (works := stack[:])]


class _Watcher:
    """The thread that draws.

    Work takes no lock. It changes its stack and then reads ``running`` or ``owner``, and the
    watcher changes those and then reads the stacks. So at least one of the two sees the other.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()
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

    def start(self) -> None:
        with self.lock:
            if not self.running:
                self.running = True
                try:
                    threading.Thread(target=self._watch, name="pyactuar", daemon=True).start()
                except RuntimeError:  # no threads here, as in a browser
                    self.running, self.watched, self.unwatched = False, self, sys.stderr

    def erase(self) -> None:
        with self.lock:
            if self.line is not None:
                with contextlib.suppress(OSError, ValueError):
                    self.line.show("")
            self.line = self.owner = None

    def _watch(self) -> None:
        while True:
            time.sleep(_BETWEEN_LOOKS)
            with self.lock:
                self.running = False
                if not (stacks := _under_way()):
                    return
                self.running = True
            # A display that fails must not disturb the work.
            with contextlib.suppress(Exception):
                self._draw(min(stacks, key=lambda stack: stack[0].start))

    def _draw(self, stack: "list[Work]") -> None:
        first, now = stack[0], time.monotonic()
        if now - first.start < _QUIET_SECONDS or not all(work.shown for work in stack):
            return
        if os.environ.get("PYACTUAR_PROGRESS") == "0" or not self.is_watched():
            return
        text = _text(stack, now, _width(sys.stderr))
        with self.lock:
            if self.owner is not first:
                self.erase()
            self.owner = first
            if now >= self.silent_until and any(other[0] is first for other in _under_way()):
                stream = sys.stderr
                self.line = self.line or (
                    _Notebook() if _is_notebook(stream) else _Terminal(stream)
                )
                first.context.run(self.line.show, text)  # the context tells a notebook the cell


def _width(stream: Any) -> int:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        if not _is_notebook(stream):
            return min(os.get_terminal_size(stream.fileno()).columns or 80, 100) - 1
    return 79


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


_stacks: "weakref.WeakValueDictionary[int, _Stack]" = weakref.WeakValueDictionary()
_quiet: set[int] = set()  # the ids of results
_watcher = _Watcher()
_here = _Thread()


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

    start: float
    context: contextvars.Context
    label, total, done, shown, has_parts = "", 0, 0, True, False

    def __init__(
        self, label: str, total: int = 0, shown: bool = True, has_parts: bool = False
    ) -> None:
        self.label, self.total, self.shown, self.has_parts = label, total, shown, has_parts

    def __enter__(self) -> "Work":
        if _watcher.is_watched():
            self.start, self.context = time.monotonic(), contextvars.copy_context()
            _here.stack.append(self)
            _watcher.start()
        return self

    def __exit__(self, *error: object) -> None:
        while self in (stack := _here.stack):
            stack.pop()
        if _watcher.owner is self:
            _watcher.erase()

    def is_worth_a_bar(self, now: float) -> bool:
        """Tell whether this has run for so long that its bar would not just flicker."""
        return now - self.start >= _QUIET_SECONDS / 4


def working(label: str) -> Callable[[T], T]:
    """Mark a function as work that may take long; or all the public methods of a class.

    A call with ``progress=False`` shows nothing, nor does a method of an object marked `quiet`.
    """

    now, copy_context = time.monotonic, contextvars.copy_context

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
            if sys.stderr is not _watcher.watched and not _watcher.is_watched():
                return target(*args, **kwargs)
            # This is `with Work(label)`, written out to save three calls.
            work = Work.__new__(Work)
            work.label, work.start, work.context = label, now(), copy_context()
            if (kwargs and kwargs.get("progress") is False) or (
                _quiet and args and id(args[0]) in _quiet
            ):
                work.shown = False
            try:
                stack.append(work)
                if not _watcher.running:
                    _watcher.start()
                return target(*args, **kwargs)
            finally:
                if stack:
                    stack.pop()
                if _watcher.owner is work:
                    _watcher.erase()

        return call

    return mark


def quiet(result: T, progress: bool) -> T:
    """Pass ``progress=False`` on to a result that does its work later, when it is asked."""
    if not progress:
        _quiet.add(id(result))
        weakref.finalize(result, _quiet.discard, id(result))
    return result


def make_room() -> None:
    """Take the progress line away for a moment, so that a message can be printed."""
    with _watcher.lock:
        _watcher.silent_until = time.monotonic() + 2 * _BETWEEN_LOOKS
        _watcher.erase()
