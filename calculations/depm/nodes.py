"""Sums of a smooth function over many points, as weighted sums of its values at a few Chebyshev nodes.

A bootstrap evaluates exp(b x) at every point, for every step of every resample. On the nodes it gets the same
sums, to about nine digits, for a small part of the work.
"""

import numpy as np
from numpy.polynomial import chebyshev

NODES = 20
# The nodes serve while b x changes by less than this, from the middle of the points to either end.
_STEEPEST = 2.5


def steepest_slope(x: np.ndarray) -> float:
    """Return the largest |b| for which the nodes serve. It is 0 if the points are too few to gain from them."""
    return 2 * _STEEPEST / np.ptp(x) if len(x) > 2 * NODES and np.ptp(x) else 0.0


def nodes_and_shares(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes, and a row for each point with its share in each node."""
    nodes, middle, reach = chebyshev.chebpts1(NODES), (x.max() + x.min()) / 2, np.ptp(x) / 2
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, NODES - 1))
    return middle + reach * nodes, chebyshev.chebvander((x - middle) / reach, NODES - 1) @ to_series
