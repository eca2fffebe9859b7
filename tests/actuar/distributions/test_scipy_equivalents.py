"""The scipy.stats column of docs/distributions.md is true."""

import math
import re

import pytest
import scipy.stats
from numpy.testing import assert_allclose

import pyactuar
from tests.actuar.distributions import cases
from tests.support import ROOT

PAGE = (ROOT / "docs" / "distributions.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `(\w+)` \|.*\| `(\w+\(.*\))` \|$", PAGE, flags=re.MULTILINE)


def test_every_family_is_listed():
    assert len(ROWS) > 30
    for family in [*cases.CONTINUOUS, *cases.COUNTS, *cases.ALIASES, "phtype"]:
        assert f"`{family}`" in PAGE


@pytest.mark.parametrize(("family", "call"), ROWS)
def test_equivalent(family, call):
    given = cases.parameters("p" + family, 0)
    frozen = eval("stats." + call, {"stats": scipy.stats, "exp": math.exp}, dict(given))
    x = frozen.ppf([0.1, 0.5, 0.9])
    assert_allclose(getattr(pyactuar, "p" + family)(x, **given), frozen.cdf(x), rtol=1e-10)
