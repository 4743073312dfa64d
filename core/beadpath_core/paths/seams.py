"""Where an island's first loop starts."""

import math
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats, norms
from beadpath_core.geometry.compiled import kernel
from beadpath_core.paths.model import Bead
from beadpath_core.settings.process import Process

_GOLDEN = (3 - math.sqrt(5)) / 2  # any number of these steps lies evenly round a loop
_ANCHOR = np.array([1.0, 0.01])  # a little off the axis, so that a side along y is no tie


@dataclass(frozen=True)
class Seam:
    """One layer's wish for its starts."""

    share: float
    """Of a loop's length, from its anchor."""
    near: complex | None
    """A point to start near instead."""
    clockwise: bool

    @classmethod
    def of(cls, process: Process, layer: int, last_stop: Floats | None) -> "Seam":
        """The wish under these settings."""
        share = (layer - 1) * _GOLDEN % 1 if process.seam == "spread" else 0.0
        near = complex(*last_stop) if process.seam == "nearest" and last_stop is not None else None
        return cls(share, near, process.alternate and layer % 2 == 0)

    def station(self, loop: Bead, width: float) -> float:
        """The start on a loop."""
        joints = joints_of(loop, width)
        if self.near is not None:
            wanted = loop.nearest(self.near)
        else:
            anchor = int((loop.points @ _ANCHOR).argmax())
            if len(joints):
                anchor = joints[norms(loop.points[joints] - loop.points[anchor]).argmin()]
            turn = math.copysign(self.share, loop.signed_area)
            wanted = (loop.along[anchor] + turn * loop.length) % loop.length
        return on_joint(loop, float(wanted), width, min(1.5 * width, loop.length / 16))


def on_joint(loop: Bead, station: float, width: float, reach: float) -> float:
    """The station of the nearest joint within reach, which saves a short move, or else this one."""
    stations, half = loop.along[joints_of(loop, width)].tolist(), loop.length / 2
    away = [(abs((at - station + half) % loop.length - half), at) for at in stations]
    return float(min([(reach, station), *away])[1])


def joints_of(loop: Bead, width: float) -> np.ndarray:
    """The corners, and the vertices where a long line meets a curve."""
    is_joint = np.zeros(len(loop.widths), bool)
    mark_joints(loop.points, loop.along, width, is_joint)
    return is_joint.nonzero()[0]


@kernel
def mark_joints(xy: Floats, along: Floats, width: float, is_joint: Flags) -> None:
    """The same as a flag for each vertex but the last."""
    for k in range(len(is_joint)):
        j = k - 1 if k else len(is_joint) - 1
        before, after = along[j + 1] - along[j], along[k + 1] - along[k]
        onward = (xy[j + 1, 0] - xy[j, 0]) * (xy[k + 1, 0] - xy[k, 0]) + (
            xy[j + 1, 1] - xy[j, 1]
        ) * (xy[k + 1, 1] - xy[k, 1])
        is_joint[k] = onward < math.cos(0.5) * before * after or max(before, after) > max(
            2 * width, 4 * min(before, after)
        )
