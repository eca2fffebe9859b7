"""Assertions shared by the tests."""

from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent


def assert_contract(computed, exact, rtol=1e-10):
    """The accuracy contract: no negative value, exact zeros, small relative error above 1e-290."""
    computed = np.asarray(computed)
    exact = np.asarray(exact)
    assert computed.shape == exact.shape
    assert (computed >= 0).all(), "a negative or NaN probability"
    assert (computed[exact == 0] == 0).all(), "an impossible outcome has probability"
    exact = exact.astype(float)
    large = exact > 1e-290
    assert (computed[~large] <= 2e-290).all()
    np.testing.assert_allclose(computed[large], exact[large], rtol=rtol, atol=0)
