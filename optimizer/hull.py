"""The efficient corners of a set of points."""

import numpy as np

from twin.model.values import Floats


def lower_hull(x: Floats, y: Floats) -> list[int]:
    """The points on the lower convex hull, from the one with the least x to the one with the least y."""
    hull = [int(np.lexsort((y, x))[0])]
    while len(lower := np.flatnonzero((y < y[hull[-1]]) & (x > x[hull[-1]]))):
        fall = (y[hull[-1]] - y[lower]) / (x[lower] - x[hull[-1]])
        hull.append(int(lower[fall.argmax()]))
    return hull
