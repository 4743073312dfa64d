"""The largest disc that touches a line at a point, and crosses no line.

Its centre lies on the medial axis. So on an area's boundary its radius is half of the local
thickness, and on a bead it is how far that bead's share of the layer reaches.
"""

import math
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.rays import NEXT, SEGMENT, Frame, Links, Targets, cell_range
from beadpath_core.kernels.decorators import inner, kernel

_OWN_LINE_MM = 1e-6  # the line that a disc touches on purpose does not limit it


class Discs(NamedTuple):
    """The largest disc on each ray."""

    radius: Floats
    facing: Floats
    """The cosine of the angle between the two lines that it touches: 1 between parallel walls,
    0 in a square corner, and -1 where it touches no second line."""


def largest(targets: Targets, rays: Floats, most: Floats | float) -> Discs:
    """The discs through the starts of (n, 4) rays, with their centres on them, up to a radius.

    A ray is (x, y) and a unit direction, and starts square to the line that it lies on.
    """
    found = np.empty((2, len(rays)))
    found[0] = most
    _shrink(targets.points, targets.frame, targets.grid, targets.lists, rays, found)
    return Discs(found[0], found[1])


@inner
def _touching(
    points: Floats, s: int, x: float, y: float, nx: float, ny: float, radius: float
) -> tuple[float, float]:
    """The radius and facing of the disc that just touches a segment, if that disc is smaller."""
    ax, ay, bx, by = points[s, 0] - x, points[s, 1] - y, points[s + 1, 0] - x, points[s + 1, 1] - y
    a_ahead, b_ahead, facing = ax * nx + ay * ny, bx * nx + by * ny, -1.0
    if max(a_ahead, b_ahead) < _OWN_LINE_MM or min(a_ahead, b_ahead) > 2 * radius:
        return radius, facing
    a_aside, b_aside = ax * ny - ay * nx, bx * ny - by * nx
    if min(a_aside, b_aside) > radius or max(a_aside, b_aside) < -radius:
        return radius, facing
    for ahead, aside in ((a_ahead, a_aside), (b_ahead, b_aside)):
        if ahead > _OWN_LINE_MM and ahead * ahead + aside * aside < 2 * radius * ahead:
            radius = (ahead * ahead + aside * aside) / (2 * ahead)
            facing = ahead / radius - 1
    dx, dy = bx - ax, by - ay
    length, beside = math.sqrt(dx * dx + dy * dy), ax * dy - ay * dx
    # Both are times the length: the segment's distance, and how it faces the ray.
    away, towards = abs(beside), math.copysign(1.0, beside) * (nx * dy - ny * dx)
    if away <= _OWN_LINE_MM * length and ax * bx + ay * by <= _OWN_LINE_MM:
        return 0.0, facing  # it runs ahead from the very start of the ray
    if _OWN_LINE_MM * length < away < radius * (length + towards):
        touching = away / (length + towards)
        if 0 < (touching * nx - ax) * dx + (touching * ny - ay) * dy < length * length:
            return touching, towards / length
    return radius, facing


@kernel
def _shrink(
    points: Floats,
    frame: Frame,
    grid: Links,
    lists: Links,
    rays: Floats,
    found: Floats,
) -> None:
    """Each segment that cuts into a disc shrinks it. The segment that limited the last disc on the
    same side is tried first, as the disc is then mostly small, and few cells are left to search."""
    left, bottom, scale = frame[0], frame[1], 1 / frame[2]
    likely = other_side = 0
    for k in range(len(rays)):
        x, y, nx, ny = rays[k, 0], rays[k, 1], rays[k, 2], rays[k, 3]
        radius, facing = _touching(points, likely, x, y, nx, ny, found[0, k])
        cx, cy = (x + radius * nx - left) * scale, (y + radius * ny - bottom) * scale
        first_column, last_column = cell_range(cx - radius * scale, cx + radius * scale, len(grid))
        first_row, last_row = cell_range(cy - radius * scale, cy + radius * scale, grid.shape[1])
        for column in range(first_column, last_column):
            for row in range(first_row, last_row):
                entry = grid[column, row]
                while entry:
                    s, entry = lists[entry, SEGMENT], lists[entry, NEXT]
                    if s == likely:
                        continue
                    touching, turned = _touching(points, s, x, y, nx, ny, radius)
                    if touching < radius:
                        radius, facing, likely = touching, turned, s
        found[0, k], found[1, k], likely, other_side = radius, facing, other_side, likely
