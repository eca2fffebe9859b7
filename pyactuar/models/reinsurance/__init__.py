"""Excess-of-loss reinsurance."""

from pyactuar.models.reinsurance._treaty import ExcessOfLoss

__all__ = ["ExcessOfLoss"]
