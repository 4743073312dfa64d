"""Planned beads, as polylines with a width on each segment."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, norms, unit
from beadpath_core.settings.process import Process

WIDTH_STEP = 0.05
"""Of the path width: programs need few speeds, so widths come in steps."""


@dataclass(frozen=True)
class Sizes:
    """The widths that the process can lay, in mm."""

    width: float
    narrowest: float
    widest: float

    @classmethod
    def of(cls, process: Process) -> "Sizes":
        """The sizes under these settings."""
        width = process.path_width
        return cls(width, width * process.min_width, width * process.max_width)

    def clipped(self, widths: Floats) -> Floats:
        """Widths within the limits."""
        return np.clip(widths, self.narrowest, self.widest)

    def stepped(self, widths: Floats) -> Floats:
        """Widths on the nearest step within the limits."""
        step = WIDTH_STEP * self.width
        low, high = np.ceil(self.narrowest / step - 1e-6), np.floor(self.widest / step + 1e-6)
        return np.asarray((np.clip(np.round(widths / step), low, high) * step).round(9))


class Kind(Enum):
    """How a bead may be joined to others."""

    LOOP = "closed, and entered anywhere"
    CENTRE = "open; may be laid out and back at half its width"
    RUN = "open, and entered at an end"
    ALONE = "open, and never linked"


@dataclass(frozen=True, eq=False)
class Bead:
    """n points, and n - 1 widths and flags. A loop's last point is its first."""

    points: Floats
    widths: Floats
    outer: Flags
    """The segments that form the part's surface."""
    kind: Kind = Kind.RUN
    depth: int = 0
    """How many loops lie between it and the contour."""

    def __post_init__(self) -> None:
        # One layout, so that sums come out the same in every process.
        vars(self).update(
            points=np.ascontiguousarray(self.points), widths=np.ascontiguousarray(self.widths)
        )

    @classmethod
    def even(cls, points: Floats, width: float, kind: Kind, depth: int = 0) -> "Bead":
        """A bead of one width. A loop of depth 0 is outer."""
        count = len(points) - 1
        outer = np.full(count, kind is Kind.LOOP and depth == 0)
        return cls(points, np.full(count, width), outer, kind, depth)

    @cached_property
    def along(self) -> Floats:
        """The station of each point."""
        return polylines.stations(self.points)

    @cached_property
    def length(self) -> float:
        """In mm."""
        return float(self.along[-1])

    @cached_property
    def signed_area(self) -> float:
        """Of a loop: positive if it runs anticlockwise."""
        return polylines.signed_area(self.points)

    @property
    def metal(self) -> float:
        """Length times width."""
        return float((self.along[1:] - self.along[:-1]) @ self.widths)

    def segment_at(self, station: float) -> int:
        """The segment that holds a station."""
        return polylines.located(self.along, float(station))[0]

    def point_at(self, station: float) -> Floats:
        """The point at a station."""
        k, share = polylines.located(self.along, float(station))
        (x, y), (onward_x, onward_y) = self.points[k : k + 2].tolist()
        return np.array((x + (onward_x - x) * share, y + (onward_y - y) * share))

    def direction_at(self, station: float) -> Floats:
        """The unit direction at a station; on a vertex, that of the segment after it."""
        k = self.segment_at(station + 1e-9)
        return unit(self.points[k + 1] - self.points[k])

    def reversed(self) -> "Bead":
        """The same bead from its other end."""
        return Bead(self.points[::-1], self.widths[::-1], self.outer[::-1], self.kind, self.depth)

    def between(self, start: float, stop: float) -> "Bead":
        """The stretch between two stations."""
        first = self.segment_at(start + 1e-9)
        last = max(self.segment_at(stop - 1e-9), first)
        points = self.points[first : last + 2].copy()
        points[0], points[-1] = self.point_at(start), self.point_at(stop)
        return Bead(
            points,
            self.widths[first : last + 1],
            self.outer[first : last + 1],
            self.kind,
            self.depth,
        )

    def starting_at(self, station: float) -> "Bead":
        """The same loop, from another station."""
        if not 1e-6 < station < self.length - 1e-6:
            return self
        k, point, count = self.segment_at(station), self.point_at(station), len(self.widths)
        for vertex in (k, k + 1):
            if abs(self.along[vertex] - station) <= 1e-6:
                order = np.arange(vertex, vertex + count + 1) % count
                return Bead(
                    self.points[order],
                    self.widths[order[:-1]],
                    self.outer[order[:-1]],
                    self.kind,
                    self.depth,
                )
        order = np.arange(k, k + count + 2) % count
        points = self.points[order]
        points[0] = points[-1] = point
        return Bead(points, self.widths[order[:-1]], self.outer[order[:-1]], self.kind, self.depth)


def chained(pieces: Sequence[Bead], link_width: float) -> Bead:
    """Pieces in order, with a straight link wherever one does not start where the last ended."""
    points = np.concatenate([piece.points for piece in pieces])
    link, not_outer = np.array([link_width]), np.array([False])
    widths = np.concatenate([part for piece in pieces for part in (link, piece.widths)])[1:]
    outer = np.concatenate([part for piece in pieces for part in (not_outer, piece.outer)])[1:]
    real = norms(points[1:] - points[:-1]) > 1e-6
    kept = points.compress(np.concatenate(((True,), real)), axis=0)
    return Bead(kept, widths[real], outer[real], pieces[0].kind, pieces[0].depth)
