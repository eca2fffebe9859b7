"""Reinsurance: programmes of layers on the same claims, and the single excess-of-loss treaty.

`Programme` turns its covers into a `Total`. Without annual terms, that is one random sum. With
them it is a `Tower`, which goes through `Band`s of claim sizes; or, failing that, simulated years.
"""

from pyactuar.models.reinsurance._layer import Layer
from pyactuar.models.reinsurance._programme import Programme
from pyactuar.models.reinsurance._treaty import ExcessOfLoss

__all__ = ["ExcessOfLoss", "Layer", "Programme"]
