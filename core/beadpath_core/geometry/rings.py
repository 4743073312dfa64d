"""Closed polylines in one array: the form in which areas are offset and clipped."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
import shapely

from beadpath_core.geometry import areas, rays, windings
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.system.caching import cached_property

_CELL_MM = 3.0


@dataclass(eq=False)
class Rings:
    """Each has the material on its left, and its last point is its first. They never change."""

    points: Floats
    firsts: Ints
    """Where each ring starts, and then the number of points."""
    owner: Ints
    """A number for each ring, which offsetting and clipping hand on."""

    @classmethod
    def of(cls, area: Area) -> "Rings":
        """The boundary of an area, with 0 as every owner."""
        return cls.of_lines(areas.rings(shapely.remove_repeated_points(area)))

    @classmethod
    def of_lines(cls, lines: Sequence[Floats]) -> "Rings":
        """Closed polylines, with 0 as every owner."""
        firsts = np.array([0, *accumulate(map(len, lines))])
        points = np.concatenate(lines) if lines else np.empty((0, 2))
        return cls(points, firsts, np.zeros(len(lines), np.int64))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Rings, (self.points, self.firsts, self.owner)

    def __len__(self) -> int:
        return len(self.owner)

    def __add__(self, other: "Rings") -> "Rings":
        if not len(other):
            return self
        firsts = np.concatenate([self.firsts[:-1], other.firsts + len(self.points)])
        points = np.concatenate([self.points, other.points])
        return Rings(points, firsts, np.concatenate([self.owner, other.owner]))

    def __neg__(self) -> "Rings":
        firsts = len(self.points) - self.firsts[::-1]
        return Rings(self.points[::-1].copy(), firsts, self.owner[::-1].copy())

    @property
    def lines(self) -> list[Floats]:
        """The points of each ring."""
        return [self.points[first:stop] for first, stop in pairwise(self.firsts.tolist())]

    @property
    def counts(self) -> Ints:
        """The number of points in each ring."""
        return self.firsts[1:] - self.firsts[:-1]

    @cached_property
    def _measures(self) -> Floats:
        return windings.measured(self.points, self.firsts)

    @property
    def areas(self) -> Floats:
        """The area of each ring: negative for a hole."""
        return self._measures[:, windings.AREA]

    @property
    def lengths(self) -> Floats:
        """The length of each ring."""
        return self._measures[:, windings.LENGTH]

    @property
    def size(self) -> float:
        """Of the whole area, in mm2."""
        return sum(self.areas.tolist(), 0.0)  # numpy is slow to sum so few

    @property
    def length(self) -> float:
        """Of all rings, in mm."""
        return sum(self.lengths.tolist(), 0.0)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of at least one ring."""
        boxes = self._measures[:, windings.LEFT : windings.TOP + 1]
        lefts, bottoms, rights, tops = boxes.T.tolist()
        return min(lefts), min(bottoms), max(rights), max(tops)

    @cached_property
    def shell(self) -> Ints:
        """For each ring, the one that goes round its island."""
        return windings.shells(self.points, self.firsts, self._measures)

    def of_island(self, values: Floats) -> Floats:
        """For each ring, the sum of its island's values."""
        return (
            values if len(values) < 2 else np.bincount(self.shell, values)[self.shell].astype(float)
        )

    def islands_over(self, values: Floats, least: float) -> "Rings":
        """The islands whose rings' values add up to more than a least one."""
        if len(values) == 1:
            return self if values.item() > least else NO_RINGS
        return self.only(self.of_island(values) > least) if len(values) else self

    @cached_property
    def edge(self) -> rays.Targets:
        """At least one ring, for rays and distances."""
        return rays.Targets(self.points, self.firsts, _CELL_MM)

    def hold(self, places: Floats) -> Flags:
        """Whether each of some points lies in the area."""
        return windings.held(self.points, self.firsts, places)

    def distance(self, point: complex) -> float:
        """From a point to the nearest ring."""
        return float(shapely.distance(self.boundary, shapely.points(point.real, point.imag)))

    def only(self, wanted: Flags) -> "Rings":
        """Some of the rings."""
        if np.count_nonzero(wanted) == len(wanted):
            return self
        counts = self.counts
        points = self.points.compress(wanted.repeat(counts), axis=0)
        return Rings(points, np.concatenate([[0], counts[wanted].cumsum()]), self.owner[wanted])

    def by_island(self) -> "Rings":
        """The same, with the islands as owners, counted from 0."""
        if len(self) < 2:
            owner = np.zeros(len(self), np.int64)
        else:
            owner = ((self.shell == np.arange(len(self))).cumsum() - 1)[self.shell]
        is_same = owner.tolist() == self.owner.tolist()  # which keeps what is measured
        return self if is_same else Rings(self.points, self.firsts, owner)

    def islands(self) -> list["Rings"]:
        """Each island on its own, its shell first."""
        if len(self) == 1 and not self.owner[0]:
            return [self]
        groups = {ring: [line] for ring, line in enumerate(self.lines)}
        for ring, shell in enumerate(self.shell.tolist()):
            if ring != shell:
                groups[shell] += groups.pop(ring)
        return [Rings.of_lines(lines) for lines in groups.values()]

    @cached_property
    def boundary(self) -> Area:
        """The rings as shapely lines."""
        return shapely.multilinestrings(self._loops()) if len(self) else shapely.MultiLineString()

    def as_area(self) -> Area:
        """All islands as one shapely area."""
        return areas.together(list(self.polygons()))

    def _loops(self) -> np.ndarray:
        indices = np.arange(len(self)).repeat(self.counts)
        return np.asarray(shapely.linearrings(self.points, indices=indices))

    def polygons(self) -> np.ndarray:
        """Each island as a shapely polygon."""
        if not len(self):
            return np.empty(0, dtype=object)
        order = np.lexsort((self.areas < 0, self.shell))
        return np.asarray(
            shapely.polygons(self._loops()[order], indices=self.by_island().owner[order])
        )


NO_RINGS = Rings.of_lines([])
