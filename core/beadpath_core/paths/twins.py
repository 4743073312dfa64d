"""Planning equal gaps once: a row of holes leaves the same gap many times."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats
from beadpath_core.paths.model import Bead

_SAME_MM = 0.015
_MOST_VERTICES = 300  # comparing takes their square


@dataclass(frozen=True, eq=False)
class _Planned:
    shape: Area
    """With the middle of its box on the origin."""
    middle: Floats
    beads: list[Bead]


class Twins:
    """The gaps of one island that lie between loops, and so depend on nothing but their shape."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int, int], list[_Planned]] = {}

    def beads(self, gap: Area, depth: int, plan: Callable[[], list[Bead]]) -> list[Bead]:
        """Those of an equal gap, moved here, or else new ones."""
        left, bottom, right, top = gap.bounds
        if shapely.get_num_coordinates(gap) > _MOST_VERTICES:
            return plan()
        middle = np.array([left + right, bottom + top]) / 2
        shape = shapely.transform(gap, lambda xy: xy - middle)
        alike = self._known.setdefault(
            (depth, round(5 * (right - left)), round(5 * (top - bottom))), []
        )
        for twin in alike[-8:]:
            if shape.hausdorff_distance(twin.shape) < _SAME_MM:
                return [
                    replace(bead, points=bead.points + (middle - twin.middle))
                    for bead in twin.beads
                ]
        alike.append(_Planned(shape, middle, plan()))
        return alike[-1].beads
