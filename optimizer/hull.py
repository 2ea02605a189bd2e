"""Falling convex curves, given by their corners."""

import numpy as np

from twin.model.values import Floats


def lower_hull(x: Floats, y: Floats) -> list[int]:
    """The points on the lower convex hull, from the one with the least x to the one with the least y."""
    hull = [int(np.lexsort((y, x))[0])]
    while len(lower := np.flatnonzero((y < y[hull[-1]]) & (x > x[hull[-1]]))):
        fall = (y[hull[-1]] - y[lower]) / (x[lower] - x[hull[-1]])
        hull.append(int(lower[fall.argmax()]))
    return hull


def raised(x: Floats, y: Floats, weights: Floats, level: float) -> tuple[Floats, Floats]:
    """The corners of the region above and right of a falling convex curve, cut down to weights @ (x, y) >= level."""
    corners = np.column_stack([x, y])
    excess = corners @ weights - level
    if level == -np.inf or excess.min() >= 0:
        return x, y
    outside = np.flatnonzero(excess < 0)
    kept = [corners[: outside[0]], corners[outside[-1] + 1 :]]
    # The region's edge runs straight up from its first corner, and straight right from its last.
    for end, beyond, axis in ((outside[0], outside[0] - 1, 1), (outside[-1], outside[-1] + 1, 0)):
        way = corners[beyond] - corners[end] if 0 <= beyond < len(corners) else np.eye(2)[axis]
        if way @ weights > 0:
            kept.insert(-1, corners[[end]] - way * excess[end] / (way @ weights))
    x, y = np.vstack(kept).T
    return x, y
