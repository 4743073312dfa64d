"""Offsets of areas: each side is moved, and the area is what the moved rings wind round.

The method is Chen and McMains's, "Polygon offsetting by computing winding numbers" (2005).
"""

import math

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.clipping import clip
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import inner, kernel

_TIE_MM = 1e-5  # a wall that is just twice as thick as an inward offset must vanish


def grown(rings: Rings, distance: Floats | float, error: float, mitre: float = 0.0) -> Rings:
    """The offset within an error, by one distance or by one for each owner.

    Corners are round, or with `mitre` sharp and cut off at so many times the distance.
    """
    if not isinstance(distance, np.ndarray) and distance == 0:
        return rings
    return clip(moved(rings, distance, error / 2, mitre), error / 2)


def opened(rings: Rings, diameter: float, error: float) -> Rings:
    """What is left of an area where a disc of this diameter fits."""
    return grown(grown(rings, -diameter / 2, error), diameter / 2, error)


def moved(rings: Rings, distance: Floats | float, error: float, mitre: float = 0.0) -> Rings:
    """Rings that may cross themselves. They wind at least once round the offset, and only there.

    Round an inward offset they wind just once, so an outward one can be taken from it at once.
    """
    if not len(rings):
        return rings
    if isinstance(distance, np.ndarray):
        each = distance[np.minimum(rings.owner, len(distance) - 1)].repeat(rings.counts)
    else:
        each = np.full(len(rings.points), float(distance))
    return moved_unevenly(rings, each, error, mitre)


def moved_unevenly(rings: Rings, each: Floats, error: float, mitre: float = 0.0) -> Rings:
    """As `moved`, by a distance for each point. Those of one ring have one sign, and none is 0."""
    points, firsts, owner = (
        np.empty((2 * len(rings.points) + 256, 2)),
        rings.firsts.copy(),
        rings.owner.copy(),
    )
    while True:
        count, size = _move(
            rings.points,
            rings.firsts,
            rings.owner,
            each,
            error,
            float(mitre),
            points,
            firsts,
            owner,
        )
        if size <= len(points):
            return Rings(points[:size], firsts[: count + 1], owner[:count])
        points = np.empty((size, 2))


@inner
def _vanishes(points: Floats, first: int, last: int, distance: float) -> bool:
    """Whether a ring has less room than a disc, so that all of its sides would cross each other."""
    x, y, area, size = points[first, 0], points[first, 1], 0.0, 0.0
    for k in range(first + 1, last):
        part = (points[k, 0] - x) * (points[k + 1, 1] - y) - (points[k, 1] - y) * (
            points[k + 1, 0] - x
        )
        area, size = area + part / 2, size + abs(part)
    # A line there and back has no area but for rounding.
    return area * distance < 0 and 1e-9 * size < abs(area) < math.pi * distance * distance


@inner
def _put(points: Floats, size: int, x: float, y: float) -> int:
    if size < len(points):
        points[size, 0], points[size, 1] = x, y
    return size + 1


@kernel
def _move(
    points: Floats,
    firsts: Ints,
    owner: Ints,
    distances: Floats,
    error: float,
    mitre: float,
    moved: Floats,
    starts: Ints,
    owners: Ints,
) -> tuple[int, int]:
    """Returns the rings and the points needed. At a vertex, a arrives and b leaves."""
    count = size = 0
    for ring in range(len(owner)):
        first, last = firsts[ring], firsts[ring + 1] - 1
        least = distances[first]
        for k in range(first, last):
            least = distances[k] if abs(distances[k]) < abs(least) else least
        if _vanishes(points, first, last, least):
            continue
        bx, by, after = 0.0, 0.0, 0.0
        for k in range(first - 1, last):
            j = k if k >= first else last - 1
            x, y, ax, ay, before = points[j, 0], points[j, 1], bx, by, after
            bx, by = points[j + 1, 0] - x, points[j + 1, 1] - y
            after = math.sqrt(bx * bx + by * by)
            bx, by = bx / after, by / after
            if k < first:
                continue
            d = distances[k] - _TIE_MM * (distances[k] < 0)
            sin, cos = ax * by - ay * bx, ax * bx + ay * by
            run_on = d * sin / (1 + cos)  # how far the moved sides run on until they meet
            if sin * d < 0:
                meets = cos > -0.99 and -run_on <= min(before, after) / 2
            else:
                meets = 1 + cos >= 2 / max(mitre, 1 + error / abs(d)) ** 2
            if meets:
                size = _put(moved, size, x + d * ay + run_on * ax, y - d * ax + run_on * ay)
                continue
            turn = math.copysign(math.atan2(sin, cos), d)
            run_on = 0.0
            if mitre and sin * d >= 0:
                run_on = d * (mitre - math.cos(turn / 2)) / math.sin(turn / 2)
            size = _put(moved, size, x + d * ay + run_on * ax, y - d * ax + run_on * ay)
            if sin * d < 0:
                size = _put(moved, size, x, y)
            elif not mitre:
                steps = int(abs(turn) / math.sqrt(8 * min(error / abs(d), 0.1))) + 1
                for step in range(1, steps):
                    sin, cos = d * math.sin(turn * step / steps), d * math.cos(turn * step / steps)
                    size = _put(moved, size, x + cos * ay + sin * ax, y - cos * ax + sin * ay)
            size = _put(moved, size, x + d * by - run_on * bx, y - d * bx - run_on * by)
        start = min(starts[count], len(moved) - 1)
        size = starts[count + 1] = _put(moved, size, moved[start, 0], moved[start, 1])
        owners[count], count = owner[ring], count + 1
    return count, size
