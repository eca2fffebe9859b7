"""Find what the bridge needs, and say how to get what is missing.

Each part is probed in its own process, since a mismatched rpy2 can crash the one that imports it.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_PIP = f'"{sys.executable}" -m pip' if " " in sys.executable else f"{sys.executable} -m pip"
_RPY2 = '"rpy2>=3.5.17" "rpy2-rinterface!=3.6.6,!=3.6.7"'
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
    """The state of one part. It works if there is no cure."""

    part: str
    state: str
    cure: str = ""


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
    if version is None:
        cure = f"{_PIP} install {_RPY2}\nBuilding it needs R's headers (Debian: r-base-dev)"
        return Finding("rpy2", "not installed", cure)
    if low_level := _installed("rpy2-rinterface"):
        version += f" with rpy2-rinterface {low_level}"
    if r_version is None:
        return Finding("rpy2", f"{version} needs R", "Set up R as above")
    works, text = _probe(sys.executable, "-c", _PROBE_RPY2)
    if works and text == r_version:
        return Finding("rpy2", version)
    if works:
        state = f"{version} starts R {text}, but Rscript is R {r_version}"
        return Finding("rpy2", state, "Set R_HOME to what `R RHOME` prints for the R that you want")
    if "libR" in text and "undefined symbol" not in text:
        cure = f'export LD_LIBRARY_PATH="$({sys.executable} -m rpy2.situation LD_LIBRARY_PATH)"'
        return Finding("rpy2", f"{version} cannot find R's library: {text}", cure)
    wanted = '"rpy2==3.5.17"' if "undefined symbol" in text else _RPY2
    cure = (
        f"{_PIP} uninstall -y rpy2 rpy2-rinterface rpy2-robjects\n"
        f"{_PIP} install --no-cache-dir {wanted}"
    )
    return Finding("rpy2", f"{version} does not work with R {r_version}: {text}", cure)


def doctor() -> int:
    """Print the state of each part with any cure, and return the exit status."""
    findings, r_version = _r()
    findings.append(_rpy2(r_version))
    mpmath = _installed("mpmath")
    findings.append(
        Finding("mpmath", mpmath or "not installed", "" if mpmath else f"{_PIP} install mpmath")
    )
    for part, state, cure in findings:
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
    return 1 if broken else 0
