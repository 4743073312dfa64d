"""How a surface stretches the plane in which its beads were planned."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry.arrays import Floats, cross, left_of, norms, unit

Lift = Callable[[Floats], tuple[Floats, Floats]]
"""From (n, 2) points of the plane to the surface's points and normals."""

_REACH_MM = 0.2  # of the differences that stand for slopes
_LEAST = 0.05  # a ratio under this belongs to a place where the surface has no slope to measure


class Local(NamedTuple):
    """Ratios for each segment of a polyline."""

    stretch: Floats
    """How much further apart its neighbours lie on the surface than in the plane."""
    chart_stretch: Floats
    """The same, against the chart."""
    area: Floats
    """Of the surface, over that of the plane."""
    thickness: Floats
    """The volume of a layer, over its height times the area that it rests on."""


def measured(lift: Lift, to_chart: Callable[[Floats], Floats], xy: Floats, height: float) -> Local:
    """The ratios along an (n, 2) polyline of the plane, under a layer of some height."""
    steps = xy[1:] - xy[:-1]
    ahead = unit(steps) * _REACH_MM
    around = xy[:-1] + steps / 2 + np.array([ahead, -ahead, left_of(ahead), -left_of(ahead)])
    points, normals = (each.reshape(4, -1, 3) for each in lift(around.reshape(-1, 2)))
    chart = np.pad(to_chart(around.reshape(-1, 2)), ((0, 0), (0, 1))).reshape(4, -1, 3)

    def slopes(four: Floats) -> tuple[Floats, Floats]:
        """The area that a unit square becomes, and the length that its side ahead does."""
        along, across = (four[0] - four[1]) / (2 * _REACH_MM), (four[2] - four[3]) / (2 * _REACH_MM)
        area = norms(cross(along, across))
        return np.where(area > _LEAST, area, 1.0), np.where(area > _LEAST, norms(along), 1.0)

    (area, length), (flat_area, flat_length) = slopes(points), slopes(chart)
    middle = slopes(points + normals * height / 2)[0]
    return Local(
        area / length, area / length * flat_length / flat_area, area, (middle / area).clip(0.5, 2)
    )
