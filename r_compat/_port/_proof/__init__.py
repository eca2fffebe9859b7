"""The proof: run the port, and compare every variable with R's after each statement."""

from r_compat._port._proof._draws import Stream
from r_compat._port._proof._run import Finding, prove

__all__ = ["Finding", "Stream", "prove"]
