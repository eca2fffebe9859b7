"""Running a script in its own R process, and reading what was recorded."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyactuar
from r_compat._doctor import find_rscript
from r_compat._driver._script import Script
from r_compat._driver._values import decoder
from r_compat._session import RUnavailableError

_FOLDER = Path(__file__).parent
_STDERR = 2


@dataclass
class Watch:
    """The names of the functions that matter to a run. Without any, that part is not recorded."""

    # For the audit: those that may stand in a cdf, and the distribution functions.
    translatable: Collection[str] = ()
    pointwise: Collection[str] = ()
    # For the port: those that have a rule, and the random generators.
    traced: Collection[str] = ()
    generators: Collection[str] = ()


@dataclass
class Recording:
    """What a script did. ``failures`` are its failed statements, and ``error`` what ended it."""

    calls: list[dict[str, Any]] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    error: str | None = None
    error_line: int | None = None
    failures: list[dict[str, Any]] = field(default_factory=list)
    statements: list[dict[str, Any]] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    kinds: list[str] | None = None
    size: int = 0  # the number of statements, if they were traced


def rscript() -> str:
    """Return the path of Rscript."""
    if (path := find_rscript()) is None:
        raise RUnavailableError(
            "Rscript is not found. Run `python -m r_compat doctor` for the cure."
        )
    return str(path)


def record(
    script: Script, watch: Watch, words: list[str], timeout: float | None, show: bool
) -> Recording:
    """Run the script with these command-line words. A document runs in its own folder."""
    program = rscript()
    with tempfile.TemporaryDirectory(prefix="r_compat-") as name:
        folder = Path(name)
        (folder / "script.R").write_bytes(script.code.encode("utf-8", "replace"))
        for role, names in vars(watch).items():
            (folder / role).write_text("".join(f"{n}\n" for n in sorted(names)))
        (folder / "may-fail").write_text("".join(f"{n}\n" for n in script.lines_that_may_fail))
        settings = {
            "R_COMPAT_WORK": name,
            "R_COMPAT_CODE": str(_FOLDER),
            "R_COMPAT_SCRIPT": str(script.path),
            "R_COMPAT_DOCUMENT": "yes" if script.is_document else "",
        }
        with (folder / "stderr").open("wb") as stderr:
            try:
                status = subprocess.run(
                    [program, str(_FOLDER / "main.R"), *words],
                    cwd=script.path.parent if script.is_document else None,
                    env=os.environ | settings,
                    stdin=subprocess.DEVNULL,
                    stdout=_STDERR if show else subprocess.DEVNULL,
                    stderr=_STDERR if show else stderr,
                    timeout=timeout,
                ).returncode
            except subprocess.TimeoutExpired:
                status = None
        recording = _read(folder / "calls")
        said = (folder / "stderr").read_text(errors="replace").strip()[-300:]
    if recording.error is None and status is None:
        recording.error = f"R was stopped after {timeout:g} seconds"
    elif recording.error is None and status:
        recording.error = f"R ended with status {status}" + (f": {said}" if said else "")
    return recording


def _read(path: Path) -> Recording:
    recording = Recording(versions={"pyactuar": pyactuar.__version__})
    if not path.exists():
        return recording
    with path.open(encoding="utf-8", errors="replace") as lines:
        for line in lines:
            if not line.endswith("\n"):
                break  # R was stopped in the middle of it
            event = json.loads(line, object_hook=decoder(path.parent))
            if event["event"] == "call":
                recording.calls.append(event)
            elif event["event"] == "statement":
                recording.statements.append(event)
            elif event["event"] == "begun":
                recording.size = len(recording.statements) + 1 + int(event["left"][0])
            elif event["event"] == "kinds":
                recording.kinds = event["kinds"]
            elif event["event"] == "parsed":
                numbers = event["lines"].astype(int).tolist()
                recording.comments = dict(zip(numbers, event["comments"] or [], strict=True))
            elif event["event"] == "failure":
                failure = {"message": event["message"], "line": int(event["line"][0])}
                recording.failures.append(failure)
            elif event["event"] == "start":
                recording.versions |= event["versions"]
            elif event["event"] == "no actuar":
                raise RUnavailableError(
                    "R has no actuar package. Run `python -m r_compat doctor` for the cure."
                )
            else:
                recording.error = event["message"]
                recording.error_line = int(event["line"][0]) if event["line"][0] > 0 else None
    return recording
