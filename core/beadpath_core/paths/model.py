"""Planned beads, as polylines with a width on each segment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats
from beadpath_core.geometry.spots import Spots, heading, spots_of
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
        return np.minimum(np.maximum(widths, self.narrowest), self.widest)

    def stepped(self, widths: Floats) -> Floats:
        """Widths on the nearest step within the limits."""
        step = WIDTH_STEP * self.width
        low, high = math.ceil(self.narrowest / step - 1e-6), math.floor(self.widest / step + 1e-6)
        return np.asarray(
            (np.minimum(np.maximum(np.rint(widths / step), low), high) * step).round(9)
        )


class Kind(Enum):
    """How a bead may be joined to others."""

    LOOP = "closed, and entered anywhere"
    CENTRE = "open; may be laid out and back at half its width"
    RUN = "open, and entered at an end"
    ALONE = "open, and never linked"


@dataclass(eq=False)
class Bead:
    """n points, and n - 1 widths and flags. A loop's last point is its first. It never changes."""

    points: Floats
    widths: Floats
    outer: Flags
    """The segments that form the part's surface."""
    kind: Kind = Kind.RUN
    depth: int = 0
    """How many loops lie between it and the contour."""
    spots: Spots = field(init=False, repr=False)
    """The points again."""

    def __post_init__(self) -> None:
        # One layout, so that sums come out the same in every process.
        self.points = np.ascontiguousarray(self.points)
        self.widths = np.ascontiguousarray(self.widths)
        self.spots = spots_of(self.points)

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

    def vertex(self, k: int) -> complex:
        """One of the points."""
        return self.spots.item(k)

    def point_at(self, station: float) -> complex:
        """The point at a station."""
        k, share = polylines.located(self.along, float(station))
        return self.spots.item(k) * (1 - share) + self.spots.item(k + 1) * share

    def direction_at(self, station: float) -> complex:
        """The unit direction at a station; on a vertex, that of the segment after it."""
        k = self.segment_at(station + 1e-9)
        return heading(self.vertex(k + 1) - self.vertex(k))

    def nearest(self, spot: complex) -> float:
        """The station that is nearest to a point."""
        return polylines.nearest(self.points, self.along, spot.real, spot.imag)

    def reversed(self) -> "Bead":
        """The same bead from its other end."""
        return Bead(self.points[::-1], self.widths[::-1], self.outer[::-1], self.kind, self.depth)

    def between(self, start: float, stop: float) -> "Bead":
        """The stretch between two stations."""
        first = self.segment_at(start + 2e-6)
        last = max(self.segment_at(stop - 2e-6), first)
        points = self.points[first : last + 2].copy()
        spots = spots_of(points)
        spots[0], spots[-1] = self.point_at(start), self.point_at(stop)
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
        k = self.segment_at(station)
        # The segment that holds the start comes twice, unless the start is one of its ends.
        first = k + int(self.along[k + 1] - station <= 1e-6)
        stop = k + int(station - self.along[k] > 1e-6)
        points = np.concatenate([self.points[first:-1], self.points[: stop + 1]])
        if first != stop:
            spots = spots_of(points)
            spots[0] = spots[-1] = self.point_at(station)
        widths = np.concatenate([self.widths[first:], self.widths[:stop]])
        outer = np.concatenate([self.outer[first:], self.outer[:stop]])
        return Bead(points, widths, outer, self.kind, self.depth)


def chained(pieces: Sequence[Bead], link_width: float) -> Bead:
    """Pieces in order, with a straight link wherever one does not start where the last ended."""
    first, link, not_outer = pieces[0], np.array([link_width]), np.array([False])
    points, widths, outer, end = [first.points[:1]], [link[:0]], [not_outer[:0]], first.vertex(0)
    for piece in pieces:
        start = piece.vertex(0)
        if abs(start - end) > 1e-6:
            points.append(piece.points[:1])
            widths.append(link)
            outer.append(not_outer)
        end = piece.vertex(-1)
        if len(piece.widths) > 1 or abs(end - start) > 1e-6:
            points.append(piece.points[1:])
            widths.append(piece.widths)
            outer.append(piece.outer)
    return Bead(
        np.concatenate(points),
        np.concatenate(widths),
        np.concatenate(outer),
        first.kind,
        first.depth,
    )
