"""Planning equal gaps once: a row of holes leaves the same gap many times."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import Bead

_SAME_MM = 0.015


@dataclass(eq=False)
class _Planned:
    gap: Rings
    middle: Floats
    beads: list[Bead]

    def fits(self, gap: Rings, shift: Floats) -> bool:
        """Whether another gap is as long all round, and lies on this one's edge."""
        if abs(gap.lengths[0] - self.gap.lengths[0]) > 8 * _SAME_MM:
            return False
        places = np.concatenate([gap.points, (gap.points[1:] + gap.points[:-1]) / 2]) - shift
        return len(self.gap.edge.near(places, _SAME_MM)[0]) == len(places)


class Twins:
    """The gaps of one island that lie between loops, and so depend on nothing but their shape."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int, int], list[_Planned]] = {}

    def beads(self, gap: Rings, depth: int, plan: Callable[[], list[Bead]]) -> list[Bead]:
        """Those of an equal gap, moved here, or else new ones."""
        if len(gap) > 1:
            return plan()
        left, bottom, right, top = gap.box
        middle = np.array([(left + right) / 2, (bottom + top) / 2])
        alike = self._known.setdefault(
            (depth, round(5 * (right - left)), round(5 * (top - bottom))), []
        )
        for twin in alike[-8:]:
            if twin.fits(gap, shift := middle - twin.middle):
                return [
                    Bead(b.points + shift, b.widths, b.outer, b.kind, depth) for b in twin.beads
                ]
        alike.append(_Planned(gap, middle, plan()))
        return alike[-1].beads
