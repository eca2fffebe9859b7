"""Results from Python to R and back."""

from __future__ import annotations

import math
import os
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from pyactuar import results
from pyactuar._core import AccuracyWarning, Array, IncompleteWarning, checks, warn
from pyactuar.models import DEFAULT_TOL
from r_compat import _session

_FFT_NOISE = 1e-14


def parts_of(result: results.Distribution) -> dict[str, Any]:
    """Return what bridge.R needs to build the same result."""
    if not isinstance(result, results.DiscreteDistribution):
        moments = [result.mean(), result.var()]
        if isinstance(result, results.NormalPowerApproximation):
            return {"method": "npower", "moments": np.array([*moments, result.skewness()])}
        return {"method": "normal", "moments": np.array(moments)}
    sampled = isinstance(result, results.EmpiricalDistribution)
    return {
        "knots": result.knots,
        "probabilities": result.probabilities,
        "cdf": result.cdf(result.knots),
        "beyond": result.cdf(np.inf),
        "step": getattr(result, "step", None),
        "label": "Approximation by simulation" if sampled else f"From pyactuar: {result.label}",
    }


def to_r(result: results.Distribution) -> Any:
    """Return a result as an R object of class ``aggregateDist``.

    actuar's own ``VaR``, ``CTE``, ``quantile``, ``mean``, ``summary`` and ``plot`` accept it.

    Returns
    -------
    rpy2.robjects.Function

    Examples
    --------
    >>> import rpy2.robjects as ro
    >>> from pyactuar import aggregateDist
    >>> Fs = to_r(aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=1000))
    >>> float(ro.r("actuar::VaR")(Fs, 0.995)[0])
    1630.0
    """
    if not isinstance(result, results.Distribution):
        raise TypeError(
            f"result={checks.show(result)} is not a result: give what aggregateDist or compound "
            "returns."
        )
    built = _session.call("build", parts_of(result))
    if built.error:
        raise ValueError(f"R cannot represent {result!r}: {built.error}")
    from rpy2.robjects import Function

    return Function(built.value)


def from_r(value: Any) -> Any:
    """Return an R result as pyactuar's.

    Parameters
    ----------
    value : rpy2 object
        A result of ``aggregateDist``, a numeric vector, or a list of these.

    Returns
    -------
    Distribution, numpy.ndarray, pandas.Series, list or dict
        A named vector becomes a Series, and a named list a dict. R's numbers are kept as they
        are, with a warning if they are incomplete or are not probabilities.

    Examples
    --------
    >>> import rpy2.robjects as ro
    >>> from_r(ro.r('actuar::aggregateDist("normal", moments = c(20, 64))')).std()
    8.0
    """
    if not hasattr(value, "rclass"):
        raise TypeError(f"value={checks.show(value)} is not an R object: give one from rpy2.")
    unpacked = _session.call("unpack", value)
    if unpacked.error:
        raise TypeError(f"value cannot be converted, as {unpacked.error}: {_WANTED}")
    return from_description(unpacked.value)


_WANTED = "give a result of aggregateDist, a numeric vector, or a list of these."


def read_rds(path: str | os.PathLike[str]) -> Any:
    """Read what R's ``saveRDS`` wrote, and convert it as `from_r` does.

    R itself reads the file, and an RDS file can run code when it is read: open only files that
    you trust.
    """
    file = Path(path).expanduser().resolve()
    with file.open("rb") as stream:
        head = _decompressed_start(stream.read(2**20))
    if head[:2] == b"RD" and head[2:3] in b"XAB":
        raise ValueError(
            f"{path} was written by save(), not saveRDS(): in R, load() it and use saveRDS()."
        )
    read = _session.call("read", str(file))
    if read.error and read.error.startswith("it holds"):
        raise ValueError(f"{path} cannot be converted, as {read.error}: {_WANTED}")
    if read.error:
        raise ValueError(
            f"{path} is not a whole RDS file (R says: {read.error}): write it with saveRDS(), and "
            "copy it as a binary file."
        )
    return from_description(read.value)


def _decompressed_start(data: bytes) -> bytes:
    import bz2
    import lzma
    import zlib

    try:
        if data.startswith(b"\x1f\x8b"):
            return zlib.decompressobj(31).decompress(data, 8)
        if data.startswith(b"BZh"):
            return bz2.BZ2Decompressor().decompress(data, 8)
        if data.startswith(b"\xfd7zXZ"):
            return lzma.LZMADecompressor().decompress(data, 8)
    except (OSError, zlib.error, lzma.LZMAError):
        return b""
    return data[:8]


def from_description(found: dict[str, Any]) -> Any:
    """Return the Python object for what describe.R made of an R object."""
    kind = found["kind"]
    if kind == "list":
        items = [from_description(item) for item in found["items"]]
        names = found["names"]
        distinct = names and all(names) and len(set(names)) == len(names)
        return dict(zip(names, items, strict=True)) if distinct else items
    if kind == "vector":
        import pandas as pd

        return pd.Series(found["values"], found["names"]) if found["names"] else found["values"]
    if kind == "moments":
        if found["moments"].size == 3:
            return results.NormalPowerApproximation(*found["moments"])
        return results.NormalApproximation(*found["moments"])
    if kind == "sample":
        return results.EmpiricalDistribution(sample_of(found), label="Simulation in R")
    return _lattice(found["knots"], found["probabilities"], found["step"])


def sample_of(found: dict[str, Any]) -> Array:
    """Return the smallest sample that has these probabilities. R does not keep its size."""
    shares = np.unique(found["probabilities"])
    size = math.lcm(*(Fraction(float(p)).limit_denominator(10**7).denominator for p in shares))
    checks.lattice_size("The simulated result", size, "it is not a sample")
    return np.repeat(found["knots"], np.rint(size * found["probabilities"]).astype(np.intp))


def _lattice(knots: Array, p: Array, steps: Array) -> results.LatticeDistribution:
    step = float(steps[0] if steps.size else knots[1] if knots.size > 1 else 1.0)
    if not (step > 0 and np.allclose(knots, step * np.arange(knots.size), rtol=1e-12, atol=0)):
        raise ValueError(
            "The R result's knots are not 0, x.scale, 2 x.scale, ...: use its vectors."
        )
    p = np.where((p < 0) & (p > -_FFT_NOISE), 0.0, p)
    missing = 1.0 - float(p.sum())
    cure = "compute it again with pyactuar"
    if not (p.min() >= 0 and missing > -DEFAULT_TOL):
        warn(
            f"The R result is no distribution: its probabilities run from {p.min():.3g} to "
            f"{p.max():.3g}, and sum to {1 - missing:.6g}. To get one, {cure}.",
            AccuracyWarning,
        )
    elif missing > DEFAULT_TOL:
        warn(
            f"The R result is incomplete: a probability of {missing:.3g} is missing. To complete "
            f"it, {cure}.",
            IncompleteWarning,
        )
    return results.given(p, step, "Computed in R", DEFAULT_TOL, cure)
