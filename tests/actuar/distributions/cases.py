"""The parameters and grids on which R's distribution functions are tested."""

import inspect
import re

import numpy as np

import pyactuar
from tests.severities.exact import FAMILIES

ALIASES = {"pearson6": "trbeta", "lgompertz": "invweibull", "pig": "poisinvgauss"}
COUNTS = [
    *(prefix + name for prefix in ("", "zt", "zm") for name in ("pois", "binom", "nbinom", "geom")),
    "logarithmic",
    "zmlogarithmic",
    "poisinvgauss",
]
CONTINUOUS = list(FAMILIES)

# Ordinary values; every shape exactly 1, where moments turn infinite; heavy tails and poles.
VALUES = {
    "shape": (2.5, 1, 0.6),
    "shape1": (2.5, 1, 0.6),
    "shape2": (1.7, 1, 0.75),
    "shape3": (0.8, 1, 3),
    "rate": (0.25, 1, 50),
    "scale": (4, 1, 0.02),
    "min": (1.5, 1, 0.3),
    "max": (6, 2, 100),
    "mean": (2, 1, 30),
    "sd": (1.5, 1, 0.1),
    "meanlog": (0.5, 0, -2),
    "sdlog": (1.2, 1, 3),
    "shapelog": (2.5, 1, 0.6),
    "ratelog": (3.5, 1, 0.7),
    "alpha": (1, 0, -3),
    "df": (3, 2, 0.7),
    "ncp": (0, 2.5, 0),
    "lambda_": (2.5, 1e-3, 80),
    "size": (7, 1, 60),
    "prob": (0.35, 0.5, 0.93),
    "p0": (0.2, 0.7, 0.001),
}
TAILS = [{"lower_tail": lower, "log_p": log} for lower in (True, False) for log in (False, True)]


def split(name):
    """Return the kind and the family of a distribution function's name, or None."""
    for kind in "mgf", "lev", "d", "p", "q", "r", "m":
        family = re.sub(f"^{kind}", "", name)
        if family != name and ALIASES.get(family, family) in [*COUNTS, *CONTINUOUS, "phtype"]:
            return kind, family
    return None


def functions(kinds, families):
    names = pyactuar.actuar.distributions.__all__
    return [kind + family for family in families for kind in kinds if kind + family in names]


def parameters(name, case):
    taken = list(inspect.signature(getattr(pyactuar, name)).parameters)[1:]
    return {
        p: VALUES[p][case] for p in taken if p in VALUES and (p != "rate" or "scale" not in taken)
    }


def in_r(R, name, x, arguments):
    """Call R at each point apart, since one failure would spoil the whole vector."""
    text = "".join(
        f", {k.rstrip('_').replace('_', '.')} = {str(v).upper()}" for k, v in arguments.items()
    )
    return R(f"sapply(x, function(x) tryCatch({name}(x{text}), error = function(e) NaN))", x=x)


def close(ours, theirs, atol=1e-300):
    return np.isclose(ours, theirs, rtol=1e-9, atol=atol)
