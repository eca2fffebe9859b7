"""Find what the bridge needs, and say how to get what is missing.

Each part is probed in its own process, since a mismatched rpy2 can crash the one that imports it.
"""

from __future__ import annotations

import importlib
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_PIP = f'"{sys.executable}" -m pip' if " " in sys.executable else f"{sys.executable} -m pip"
# rpy2 3.5 and the parts of 3.6 own the same files, so all go before another is installed.
_UNINSTALL = ("uninstall", "-y", "rpy2", "rpy2-rinterface", "rpy2-robjects")
_INSTALL_R = (
    "Debian or Ubuntu: sudo apt-get install r-base-core r-base-dev r-cran-actuar\n"
    "macOS: brew install r\n"
    "Windows: winget install RProject.R, then set R_HOME to the folder that it is installed in"
)
_INSTALL_ACTUAR = (
    "Debian or Ubuntu: sudo apt-get install r-cran-actuar\n"
    'Elsewhere, in R: install.packages("actuar")'
)
_PROBE_RPY2 = (
    "from rpy2 import rinterface; rinterface.initr(); import rpy2.robjects; "
    "print(rinterface.evalr('as.character(getRversion())')[0])"
)
_PROBE_R = "cat(as.character(getRversion()))"
_PROBE_ACTUAR = "invisible(loadNamespace('actuar')); cat(packageDescription('actuar')$Version)"


class Finding(NamedTuple):
    """The state of one part. It works if there is no cure. ``pip`` holds any pip commands."""

    part: str
    state: str
    cure: str = ""
    pip: tuple[tuple[str, ...], ...] = ()


def _pip_cures(part: str, state: str, *commands: tuple[str, ...]) -> Finding:
    lines = (" ".join(f'"{w}"' if ">" in w or "<" in w else w for w in c) for c in commands)
    return Finding(part, state, "\n".join(f"{_PIP} {line}" for line in lines), commands)


def _install_rpy2(r_version: str) -> tuple[str, ...]:
    """Return pip's arguments for the rpy2 that suits this R.

    From 3.6.6 on, rpy2-rinterface calls functions that came with R 4.5. Before that it calls some
    that R 4.6 has dropped. pip's cache may hold a build for another R.
    """
    is_old = [*map(int, r_version.split(".")[:2])] < [4, 5]
    return (
        "install",
        "--no-cache-dir",
        "rpy2>=3.6",
        f"rpy2-rinterface{'<' if is_old else '>='}3.6.6",
    )


def find_rscript() -> str | None:
    """Return Rscript from R_HOME if that is set, as rpy2 takes its R from there, or from PATH."""
    home = os.environ.get("R_HOME")
    return shutil.which("Rscript", path=str(Path(home, "bin")) if home else None)


def _probe(*command: str) -> tuple[bool, str]:
    """Return whether a command works, and the last line that it printed about it."""
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            stdin=subprocess.DEVNULL,
            text=True,
            errors="replace",
            timeout=120,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    lines = [line.strip() for line in lines if line.strip() != "Execution halted"]
    return done.returncode == 0, lines[-1] if lines else f"exit status {done.returncode}"


def _installed(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _r() -> tuple[list[Finding], str | None]:
    """Return the findings on R and actuar, and R's version."""
    rscript = find_rscript()
    works, text = _probe(rscript, "-e", _PROBE_R) if rscript else (False, "")
    if not rscript and os.environ.get("R_HOME"):
        state = f"R_HOME is {os.environ['R_HOME']}, which has no bin/Rscript"
        r = Finding("R", state, "Unset R_HOME, or set it to what `R RHOME` prints")
    elif not works:
        r = Finding("R", f"does not start: {text}" if rscript else "not on PATH", _INSTALL_R)
    if not (rscript and works):
        return [r, Finding("actuar", "needs R", _INSTALL_ACTUAR)], None
    has_actuar, version = _probe(rscript, "-e", _PROBE_ACTUAR)
    if not has_actuar:
        actuar = Finding("actuar", "not installed, or does not load", _INSTALL_ACTUAR)
    elif version[0] in "012":
        actuar = Finding("actuar", f"{version} is too old: 3.0 is needed", _INSTALL_ACTUAR)
    else:
        actuar = Finding("actuar", version)
    return [Finding("R", f"{text} ({rscript})"), actuar], text


def _rpy2(r_version: str | None) -> Finding:
    version = _installed("rpy2")
    if r_version is None:
        state = f"{version} needs R" if version else "not installed"
        return Finding("rpy2", state, "Set up R as above, then run this again")
    if version is None:
        state = "not installed; building it needs R's headers (Debian: r-base-dev)"
        return _pip_cures("rpy2", state, _install_rpy2(r_version))
    if low_level := _installed("rpy2-rinterface"):
        version += f" with rpy2-rinterface {low_level}"
    works, text = _probe(sys.executable, "-c", _PROBE_RPY2)
    if works and text == r_version:
        return Finding("rpy2", version)
    if works:
        state = f"{version} starts R {text}, but Rscript is R {r_version}"
        return Finding("rpy2", state, "Set R_HOME to what `R RHOME` prints for the R that you want")
    if "libR" in text and "undefined symbol" not in text:
        cure = f'export LD_LIBRARY_PATH="$({sys.executable} -m rpy2.situation LD_LIBRARY_PATH)"'
        return Finding("rpy2", f"{version} cannot find R's library: {text}", cure)
    state = f"{version} does not work with R {r_version}: {text}"
    return _pip_cures("rpy2", state, _UNINSTALL, _install_rpy2(r_version))


def _mpmath() -> Finding:
    if version := _installed("mpmath"):
        return Finding("mpmath", version)
    return _pip_cures("mpmath", "not installed", ("install", "mpmath"))


def _run_pip(arguments: tuple[str, ...]) -> bool:
    print("Running pip", *arguments, flush=True)
    command = [sys.executable, "-m", "pip", *arguments, "--quiet", "--disable-pip-version-check"]
    return subprocess.run(command, stdin=subprocess.DEVNULL).returncode == 0


def doctor(fix: bool = False) -> int:
    """Print the state of each part with any cure, and return the exit status.

    With ``fix``, first run the cures that pip can make in this Python environment.
    """
    findings, r_version = _r()
    findings += [_rpy2(r_version), _mpmath()]
    if fix and any(finding.pip for finding in findings):
        for finding in findings:
            all(map(_run_pip, finding.pip))
        importlib.invalidate_caches()
        return doctor()
    for part, state, cure, _ in findings:
        print(f"{'FIX' if cure else 'ok':5}{part:8}{state}")
        for line in cure.splitlines():
            print(f"{'':13}{line}")
    broken = {finding.part for finding in findings if finding.cure}
    if not broken:
        print("The bridge is ready.")
    elif broken == {"rpy2"}:
        print("The audit is ready, as it needs no rpy2. The rest of the bridge is not.")
    else:
        print("The bridge is not ready. pyactuar itself needs none of these.")
    if any(finding.pip for finding in findings):
        print("`python -m r_compat doctor --fix` runs the pip commands above.")
    return 1 if broken else 0
