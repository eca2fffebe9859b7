"""Distortions, which turn a loss into a price: ``S.price(distortions.Wang(0.3))``.

A distortion g raises each tail probability s = P(S > x) to g(s). The price is the mean of the loss
under those probabilities: the integral of g(P(S > x)) over all x above 0.
"""

from pyactuar.distortions._base import Distortion
from pyactuar.distortions._families import CostOfCapital, DualPower, ProportionalHazard, TVaR, Wang

__all__ = ["CostOfCapital", "Distortion", "DualPower", "ProportionalHazard", "TVaR", "Wang"]
