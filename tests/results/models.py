"""Lattice models with closed forms, which use nothing of the engine."""

import numpy as np
import scipy.stats

from pyactuar.models._lattice_model import solve
from pyactuar.results import LatticeModel


class Known(LatticeModel):
    """A scipy distribution on the whole numbers, times a step."""

    def __init__(self, law, step=1.0, unreachable=0.0):
        self.law, self.step, self.unreachable = law, step, unreachable

    def probabilities(self, n, mass=None):
        return self.law.pmf(np.arange(n)) * (1 - self.unreachable)

    def moment(self, k):
        with np.errstate(invalid="ignore"):
            return (
                float(np.nan_to_num(self.law.moment(k), nan=np.inf, posinf=np.inf)) * self.step**k
            )


class Bracketed(Known):
    """An exponential loss, rounded down to the lattice."""

    def __init__(self, step):
        super().__init__(scipy.stats.geom(-np.expm1(-step), loc=-1), step)

    def bracket(self):
        above = scipy.stats.geom(-np.expm1(-self.step))
        return Known(self.law, self.step), Known(above, self.step)


def poisson(lam, step=1.0, **options):
    return solve(Known(scipy.stats.poisson(lam), step), **options)


def geometric(prob, step=1.0, **options):
    return solve(Known(scipy.stats.geom(prob, loc=-1), step), **options)
