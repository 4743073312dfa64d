"""Where an island's first loop starts."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.paths.model import Bead
from beadpath_core.settings.process import Process

_GOLDEN = (3 - math.sqrt(5)) / 2  # any number of these steps lies evenly round a loop
_ANCHOR = np.array([1.0, 0.01])  # a little off the axis, so that a side along y is no tie


@dataclass(frozen=True)
class Seam:
    """One layer's wish for its starts."""

    share: float
    """Of a loop's length, from its anchor."""
    near: Floats | None
    """A point to start near instead."""
    clockwise: bool

    @classmethod
    def of(cls, process: Process, layer: int, last_stop: Floats | None) -> "Seam":
        """The wish under these settings."""
        share = (layer - 1) * _GOLDEN % 1 if process.seam == "spread" else 0.0
        near = last_stop if process.seam == "nearest" else None
        return cls(share, near, process.alternate and layer % 2 == 0)

    def station(self, loop: Bead, width: float) -> float:
        """The start on a loop. It moves onto a joint close by, which saves a short move."""
        joints = joints_of(loop, width)
        if self.near is not None:
            wanted = shapely.linestrings(loop.points).project(shapely.points(self.near))
        else:
            anchor = int((loop.points @ _ANCHOR).argmax())
            if len(joints):
                anchor = joints[norms(loop.points[joints] - loop.points[anchor]).argmin()]
            turn = math.copysign(self.share, polylines.signed_area(loop.points))
            wanted = (loop.along[anchor] + turn * loop.length) % loop.length
        away = np.abs(
            (loop.along[joints] - wanted + loop.length / 2) % loop.length - loop.length / 2
        )
        if len(joints) and away.min() < min(1.5 * width, loop.length / 16):
            return float(loop.along[joints[away.argmin()]])
        return float(wanted)


def joints_of(loop: Bead, width: float) -> np.ndarray:
    """The corners, and the vertices where a long line meets a curve."""
    turn = np.abs(polylines.turns(np.vstack([loop.points[-2], loop.points])))
    after = np.diff(loop.along)
    longer, shorter = np.maximum(after, np.roll(after, 1)), np.minimum(after, np.roll(after, 1))
    return np.flatnonzero((turn > 0.5) | ((longer > 2 * width) & (longer > 4 * shorter)))
