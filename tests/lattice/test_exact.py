"""The long references agree with 40-digit decimals far more closely than any test needs."""

import pytest

from tests.lattice import exact
from tests.lattice.shapes import shape
from tests.support import assert_contract


@pytest.mark.parametrize("name", ["wild noise", "bell to 1e-300", "band"])
def test_long_convolution(name):
    x, y = shape(name, 300), shape(name, 200, seed=1)
    decimal = exact.decimal_convolution(exact.decimals(x), exact.decimals(y), 520)
    assert_contract(exact.long_convolution(x, y, range(520)), decimal, rtol=4e-16)


@pytest.mark.parametrize("count", [{"c": 2500.0, "log_scale": -2500.0}, {"a": 0.5, "c": 0.2}])
def test_long_recursion(count):
    f = shape("power law", 12)
    decimal = exact.decimal_recursion(f, 3000, **count)
    assert_contract(exact.long_recursion(f, 3000, **count), decimal, rtol=1e-13)
