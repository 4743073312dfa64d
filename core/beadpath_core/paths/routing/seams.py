"""Where an island's first path starts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats, Ints, norms
from beadpath_core.geometry.complex_points import cross_2d
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.model import Bead, calm_length
from beadpath_core.paths.thresholds import THRESHOLDS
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
    phase: float
    """From 0 to 1, and different in each layer whatever the seam does: it places the links."""

    @classmethod
    def of(cls, process: Process, layer: int, last_stop: Floats | None) -> "Seam":
        """The wish under these settings."""
        phase = (layer - 1) * _GOLDEN % 1
        near = complex(*last_stop) if process.seam == "nearest" and last_stop is not None else None
        return cls(
            phase * (process.seam == "spread"), near, process.alternate and layer % 2 == 0, phase
        )

    def stations(self, loop: Bead, side: int, process: Process) -> Iterator[float]:
        """The start on a loop that runs forwards (1) or backwards (-1), and then second choices."""
        joints = joints_of(loop, width := process.path_width)
        if self.near is not None:
            wanted = loop.nearest(self.near)
        else:
            anchor = int((loop.points @ _ANCHOR).argmax())
            if len(joints):
                anchor = joints[norms(loop.points[joints] - loop.points[anchor]).argmin()]
            wanted = (
                loop.along.item(anchor) + math.copysign(self.share, loop.signed_area) * loop.length
            )
        start = max(process.overlap, process.start_distance)
        crowded = []
        for attempt in range(1 if self.near is not None else THRESHOLDS.seam_attempts):
            station = wanted + attempt * _GOLDEN**2 * loop.length
            station = on_joint(loop, joints, station, side * start, calm_length(process))
            # Metal crowds at a concave corner anyway, so a start comes there last.
            before, after = (loop.direction_at(station + way * width, width / 4) for way in (-1, 1))
            if cross_2d(before, after) < -THRESHOLDS.corner:
                crowded.append(station)
            else:
                yield station
        yield from crowded

    def starts_at_far_end(self, bead: Bead, process: Process) -> bool:
        """Which end of an open bead comes first."""
        first, last = bead.complex_points.item(0), bead.complex_points.item(-1)
        if self.near is not None:
            return abs(last - self.near) < abs(first - self.near)
        descending = tuple(bead.points[-1].round(1)) < tuple(bead.points[0].round(1))
        return descending != (self.clockwise if process.alternate else 0.25 < self.share < 0.75)


def on_joint(loop: Bead, joints: Ints, station: float, stretch: float, calm: float) -> float:
    """A station, or a joint that would leave a short move beside the stretch that starts there."""
    half = loop.length / 2
    away = [(joint - station + half) % loop.length - half for joint in loop.along[joints].tolist()]
    near = (each for each in away if abs(each - stretch / 2) < abs(stretch) / 2 + calm)
    return station + min(near, key=abs, default=0.0)


def joints_of(loop: Bead, width: float) -> Ints:
    """The corners, and the vertices where a long line meets a curve."""
    is_joint = np.zeros(len(loop.outer), bool)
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
