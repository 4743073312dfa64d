"""A short order in which to visit islands and paths."""

import numpy as np

from beadpath_core.geometry.arrays import Floats, norms

_MOST_PASSES = 20


def nearest_first(starts: Floats, ends: Floats, first: int) -> list[int]:
    """From each end to the nearest start that is still free."""
    order, free = [first], np.ones(len(starts), bool)
    for _ in range(len(starts) - 1):
        free[order[-1]] = False
        order.append(int(np.where(free, norms(starts - ends[order[-1]]), np.inf).argmin()))
    return order


def short_tour(points: Floats, start: Floats) -> list[int]:
    """An open tour from the point nearest to a start, with its crossings undone (2-opt)."""
    order = np.array(nearest_first(points, points, int(norms(points - start).argmin())))
    for _ in range(_MOST_PASSES):
        improved = False
        for i in range(1, len(order) - 1):
            tour = points[order]
            onward = np.append(norms(tour[i + 1 :] - tour[i:-1]), 0.0)
            rejoined = np.append(norms(tour[i + 1 :] - tour[i]), 0.0)
            gain = norms(tour[i] - tour[i - 1]) + onward - norms(tour[i:] - tour[i - 1]) - rejoined
            if gain.max() > 1e-6:
                j = i + int(gain.argmax())
                order[i : j + 1], improved = order[i : j + 1][::-1], True
        if not improved:
            break
    return [int(index) for index in order]
