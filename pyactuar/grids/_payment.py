"""What a layer pays, or leaves, as a function of the loss."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._points import SAME


class Stretch(NamedTuple):
    """Losses from ``low`` to ``high``, over which the payment rises with them from ``paid``."""

    low: float
    high: float
    paid: float
    slope: float = 1.0

    @property
    def most(self) -> float:
        """The payment at the end of the stretch."""
        return self.paid + self.slope * (self.high - self.low)

    def loss(self, paid: Any) -> Any:
        """Return the loss with this payment, if the stretch had no ends."""
        return self.low + (paid - self.paid) / self.slope


class Payment(NamedTuple):
    """A function that starts at 0, rises with the loss over some stretches, and is flat between.

    ``most`` is the largest payment, free of the rounding in the ends of the stretches.
    """

    stretches: tuple[Stretch, ...] = (Stretch(0.0, math.inf, 0.0),)
    most: float = math.inf

    @classmethod
    def of(cls, slopes: Iterable[tuple[float, float, float]]) -> "Payment":
        """Return the payment with these slopes, each given after the losses that it is between."""
        stretches, paid = [], 0.0
        for low, high, slope in slopes:
            if slope:
                stretches.append(Stretch(low, high, paid, slope))
                paid = stretches[-1].most
        return cls(tuple(stretches), paid)

    def then(self, limit: float, attachment: float, retained: bool) -> "Payment":
        """Return what the layer ``limit`` xs ``attachment`` pays, or leaves, of this payment."""
        if retained:
            ranges = [(0.0, attachment, 0.0), (attachment + limit, math.inf, attachment)]
            over = self.most - attachment - limit if math.isfinite(limit) else 0.0
            most = min(self.most, attachment) + max(over, 0.0)
        else:
            ranges = [(attachment, attachment + limit, 0.0)]
            most = min(max(self.most - attachment, 0.0), limit)
        stretches = []
        for start, stop, paid in ranges:
            for own in self.stretches:
                first, last = max(start, own.paid), min(stop, own.most)
                if first < last:
                    high = own.high if last == own.most else own.loss(last)
                    stretches.append(
                        Stretch(own.loss(first), high, paid + first - start, own.slope)
                    )
        return Payment(tuple(stretches), most)

    def __call__(self, loss: Array) -> Array:
        out = np.where(np.isnan(loss), np.nan, 0.0)
        for stretch, end in zip(self.stretches, self._ends(), strict=True):
            over = loss > stretch.low * (1 + SAME)
            out[over] = stretch.paid + stretch.slope * (loss[over] - stretch.low)
            out[loss >= stretch.high * (1 - SAME)] = end
        return out

    def _ends(self) -> list[float]:
        return [stretch.paid for stretch in self.stretches[1:]] + [self.most] * bool(self.stretches)

    def last_loss(self, paid: Array) -> Array:
        """Return the largest loss whose payment is at most ``paid``; -1 if there is none."""
        out = np.full(paid.shape, -1.0)
        for stretch in self.stretches:
            reached = paid >= stretch.paid * (1 - SAME)
            out[reached] = stretch.loss(np.maximum(paid[reached], stretch.paid))
        out[paid >= self.most * (1 - SAME)] = np.inf
        return out

    def flats(self) -> Iterator[tuple[float, float, float]]:
        """Yield the first and last loss of each range with one payment, and that payment."""
        start, paid = 0.0, 0.0
        for stretch, end in zip(self.stretches, self._ends(), strict=True):
            if stretch.low > start:
                yield start, stretch.low, paid
            start, paid = stretch.high, end
        if math.isfinite(start):
            yield start, math.inf, paid

    def scale(self, loss: Array) -> Array:
        """Return the amount beside which an error in each loss must be small."""
        out = loss.copy()
        for stretch in self.stretches:
            rising = (loss > stretch.low) & (loss < stretch.high)
            out[rising] = stretch.paid / stretch.slope + (loss[rising] - stretch.low)
        return out

    def slopes(self, loss: Array) -> Array:
        """Return the slope at each loss, or at the last one before it where the payment rises."""
        out = np.ones(loss.shape)
        for stretch in self.stretches:
            out[loss >= stretch.low] = stretch.slope
        return out
