"""When a path that rises and falls with a Markov chain returns to its starting level.

The path has slope +1 in the chain's first states and -1 in the others. The method is the doubling
algorithm for such fluid models. It finds how the path leaves a thin strip of levels, then joins two
strips into one of twice the width, and so on. Nothing is ever subtracted, so each probability keeps
its relative accuracy, whatever the unit and however small the drift.
"""

import numpy as np

from pyactuar._core import Array

_MOST_DOUBLINGS = 2200  # enough for any ratio of two floating-point rates


def returns(moves: Array, rising: int) -> Array:
    """Return the chance that the path, from each falling state, comes back in each rising one.

    ``moves`` has the rates between different states, and its diagonal is not read. The first
    ``rising`` states are the rising ones. The path must drift downwards.
    """
    moves = moves - np.diag(np.diag(moves))
    moves = moves / (2 * moves.sum(axis=1).max())
    # With Q the generator, (I - Q)^-1 (I + Q) holds the probabilities for the first strip.
    strip = _solve(moves, np.ones(len(moves)), moves + np.diag(1 - moves.sum(axis=1)))
    up, down = slice(rising), slice(rising, None)
    for _ in range(_MOST_DOUBLINGS):
        strip /= strip.sum(axis=1, keepdims=True)
        # Entering from below, the path climbs through or drops out again. Entering from above, it
        # sinks through or rebounds.
        climb, drop = strip[up, up], strip[up, down]
        rebound, sink = strip[down, up], strip[down, down]
        if climb.sum(axis=1).max() < 1e-290:
            break
        # At the seam of two strips it may go to and fro any number of times.
        leaves = np.hstack([climb, drop @ sink])
        from_seam = _solve(drop @ rebound, leaves.sum(axis=1), leaves)
        from_below, from_above = climb @ from_seam, sink @ rebound @ from_seam
        from_below[:, down] += drop
        from_above[:, up] += rebound
        from_above[:, down] += sink @ sink
        strip = np.vstack([from_below, from_above])
    return strip[down, up]


def _solve(links: Array, slack: Array, right: Array) -> Array:
    """Solve A x = right, where A is ``-links`` off its diagonal and has the row sums ``slack``.

    This is the elimination of Grassmann, Taksar and Heyman, which gets each pivot as a sum.
    """
    n = len(slack)
    table = np.hstack([links, slack[:, None], right])
    for k in range(n):
        table[k, k + 1 :] /= table[k, k + 1 : n + 1].sum()
        table[k + 1 :, k + 1 :] += np.outer(table[k + 1 :, k], table[k, k + 1 :])
    x = table[:, n + 1 :]
    for k in reversed(range(n)):
        x[k] += table[k, k + 1 : n] @ x[k + 1 :]
    return x
