"""Running the statements that a port has left in R."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from r_compat import _driver


class RSession:
    """An R process with actuar loaded, which keeps its variables from one `run` to the next.

    A port uses it for the statements that could not be translated. R starts on the first `run`.
    It needs Rscript, and not rpy2.

    Parameters
    ----------
    plots : bool
        Whether R's plots go to Rplots.pdf, as they do under Rscript. Otherwise they are dropped.

    Examples
    --------
    >>> with RSession() as session:
    ...     session.run("y <- mad(x)", {"x": np.array([1.0, 2, 4])}, returns="y")
    1.4826
    """

    def __init__(self, *, plots: bool = True) -> None:
        self._plots = plots
        self._process: subprocess.Popen[bytes] | None = None

    def run(
        self,
        code: str,
        given: Mapping[str, Any] | None = None,
        returns: str | Iterable[str] = (),
        *,
        matrices: Iterable[str] = (),
        seed: np.random.Generator | None = None,
        quiet: bool = False,
    ) -> Any:
        """Run R code, and return the variable or the tuple of variables that ``returns`` names.

        ``given`` has variables for R: numbers, text, arrays, Series, DataFrames, lists and dicts.
        The DataFrames named in ``matrices`` become matrices. R's random numbers are started from
        ``seed``. What R prints is passed on, unless ``quiet``. An error in R is a RuntimeError.
        """
        names = [returns] if isinstance(returns, str) else list(returns)
        request = {
            "code": code,
            "folder": os.getcwd(),
            "given": dict(given or {}),
            "returns": np.array(names, dtype=object),
            "matrices": np.array(list(matrices), dtype=object),
            "seed": None if seed is None else seed.integers(2**31 - 1),
            "quiet": quiet,
        }
        answer = self._ask(_driver.encoded(request), quiet)
        if "error" in answer:
            raise RuntimeError(f"R stops: {answer['error']}")
        for name, value in zip(names, answer["values"], strict=True):
            if not value.is_data:
                raise TypeError(f"{name} has no Python counterpart: return its numbers instead.")
        values = tuple(value.python() for value in answer["values"])
        return values[0] if isinstance(returns, str) else values or None

    def _ask(self, request: str, quiet: bool) -> dict[str, Any]:
        process = self._process or self._start()
        assert process.stdin is not None and process.stdout is not None
        (self._folder / "request").write_text(request, encoding="ascii")
        process.stdin.write(b"run\n")
        process.stdin.flush()
        printed: list[str] = []
        while (line := process.stdout.readline()).strip() != self._folder.name.encode():
            if not line:
                self.close()
                raise RuntimeError("R has ended: " + "".join(printed)[-300:])
            printed.append(line.decode(errors="replace").replace("\r\n", "\n"))
        if not quiet:
            sys.stdout.write("".join(printed)[:-1])
        answer = (self._folder / "calls").read_text(encoding="utf-8")
        return json.loads(answer, object_hook=_driver.decoder(self._folder))

    def _start(self) -> subprocess.Popen[bytes]:
        program, code = _driver.rscript(), Path(_driver.__file__).parent
        folder = tempfile.TemporaryDirectory(prefix="r_compat-")
        self._folder = Path(folder.name)
        settings = {
            "R_COMPAT_WORK": folder.name,
            "R_COMPAT_CODE": str(code),
            "R_COMPAT_NO_PLOTS": "" if self._plots else "yes",
        }
        self._process = subprocess.Popen(
            [program, str(code / "serve.R")],
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self._end = weakref.finalize(self, _end, self._process, folder)
        return self._process

    def close(self) -> None:
        """End R. This also happens when Python ends."""
        if self._process is not None:
            self._end()
            self._process = None

    def __enter__(self) -> RSession:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _end(process: subprocess.Popen[bytes], folder: tempfile.TemporaryDirectory[str]) -> None:
    try:
        process.communicate(timeout=5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.communicate()
    folder.cleanup()
