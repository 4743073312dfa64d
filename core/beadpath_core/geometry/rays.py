"""Casting many short rays onto many segments, to find what lies beside a bead."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.kernels.decorators import inner, kernel

SEGMENT, NEXT = range(2)
"""The columns of the lists of segments that lie in each cell."""
_PLACE, _LINE, _POINT, _SHARE, _DISTANCE = range(5)  # as in Near
_MOST_CELLS = 300
_OWN_LINE = 1e-6  # a ray starts on a polyline, and must not hit it there


class Hits(NamedTuple):
    """What each ray met first. A ray that met nothing has an infinite distance."""

    distance: Floats
    squareness: Floats
    """1 where the ray meets the line at a right angle, 0 where it grazes it or meets nothing."""
    line: Ints
    point: Ints
    """The start of the segment, counted through all lines."""


class Probes(NamedTuple):
    """Rays to the left of some lines, each standing for a stretch."""

    rays: Floats
    length: Floats
    line: Ints
    point: Ints


class Near(NamedTuple):
    """Pairs of a place and a line."""

    place: Ints
    line: Ints
    point: Ints
    """The start of the nearest segment, counted through all lines."""
    share: Floats
    """Of that segment."""
    distance: Floats


class Targets:
    """Some 2D polylines, sorted into cells of about one size."""

    def __init__(self, points: Floats, firsts: Ints, cell: float) -> None:
        self.points, self.firsts, self.line = points, firsts, np.empty(len(points), np.int64)
        left, bottom, wide, high = _survey(points, firsts, self.line)
        cell = max(float(cell), wide / _MOST_CELLS, high / _MOST_CELLS)
        self.frame = left - cell / 2, bottom - cell / 2, cell
        entries = 3 * len(self.points) + 1000
        while True:
            self.grid = np.zeros((int(wide / cell) + 2, int(high / cell) + 2), np.int32)
            self.lists = np.empty((entries, 2), np.int32)
            entries = _sort_in(self.points, self.line, self.frame, self.grid, self.lists)
            if entries <= len(self.lists):
                break

    @classmethod
    def of(cls, lines: Sequence[Floats], cell: float) -> "Targets":
        """From each line's own points."""
        return cls(np.concatenate(lines), np.array([0, *accumulate(map(len, lines))]), cell)

    def hit(self, rays: Floats, reach: float) -> Hits:
        """Where rays of (x, y) and a unit direction first meet any line."""
        found, point = np.empty((2, len(rays))), np.empty(len(rays), np.int64)
        _first_hits(self.points, self.frame, self.grid, self.lists, rays, reach, found, point)
        return Hits(found[0], found[1], self.line.take(point), point)

    def parts(self, start: complex, end: complex) -> bool:
        """Whether any line lies between two points."""
        if start == end:
            return False
        step, length = end - start, abs(end - start)
        ray = np.array([(start.real, start.imag, step.real / length, step.imag / length)])
        return bool(self.hit(ray, length).distance[0] < length - _OWN_LINE)

    def probes(self, lines: int, shortest: float, longest: float) -> Probes:
        """From the first lines. Long segments are split evenly, and short ones share a ray."""
        count = self.firsts[lines]
        size = 2 * count + 1000
        while True:
            rays, length, point = np.empty((size, 4)), np.empty(size), np.empty(size, np.int64)
            size = _spread(self.points, self.line[:count], shortest, longest, rays, length, point)
            if size <= len(rays):
                return Probes(
                    rays[:size], length[:size], self.line.take(point[:size]), point[:size]
                )

    def near(self, places: Floats, reach: float) -> Near:
        """For each of (n, 2) places, the nearest point of each line that comes within reach."""
        size = 8 * len(places) + 8
        while True:
            rows = np.empty((size, 5))
            size = _nearest(
                self.points, self.line, self.frame, self.grid, self.lists, places, reach, rows
            )
            if size < len(rows):
                place, line, point = rows[:size, :_SHARE].T.astype(np.int64)
                return Near(place, line, point, rows[:size, _SHARE], rows[:size, _DISTANCE])
            size *= 2

    def distances(self, places: Floats, reach: float) -> Floats:
        """From each of (n, 2) places to the nearest line, or the reach where that is less."""
        near, least = self.near(places, reach), np.full(len(places), reach)
        np.minimum.at(least, near.place, near.distance)
        return least


Links = NDArray[np.int32]
Frame = tuple[float, float, float]  # the grid's left, its bottom, and the size of a cell


@kernel
def _survey(points: Floats, firsts: Ints, line: Ints) -> tuple[float, float, float, float]:
    """Note each point's line, and return the left, bottom, width and height of all."""
    number = 0
    left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
    for k in range(len(points)):
        number += k == firsts[number + 1]
        x, y, line[k] = points[k, 0], points[k, 1], number
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
    return left, bottom, right - left, top - bottom


@inner
def cell_range(a: float, b: float, count: int) -> tuple[int, int]:
    """The cells of a row of `count` between two places, as the bounds of a range."""
    return max(math.floor(min(a, b) - 1e-6), 0), min(math.floor(max(a, b) + 1e-6) + 1, count)


@kernel
def _sort_in(points: Floats, line: Ints, frame: Frame, grid: Links, lists: Links) -> int:
    """Link each cell's segments into a list, which entry 0 ends. Returns the entries needed."""
    entry, scale = 1, 1 / frame[2]
    for s in range(len(points) - 1):
        if line[s] != line[s + 1]:
            continue
        x0, y0 = (points[s, 0] - frame[0]) * scale, (points[s, 1] - frame[1]) * scale
        x1, y1 = (points[s + 1, 0] - frame[0]) * scale, (points[s + 1, 1] - frame[1]) * scale
        left, right = cell_range(x0, x1, grid.shape[0])
        for column in range(left, right):
            low, high = y0, y1
            if right - left > 2:
                low = y0 + (y1 - y0) * min(max((column - x0) / (x1 - x0), 0.0), 1.0)
                high = y0 + (y1 - y0) * min(max((column + 1 - x0) / (x1 - x0), 0.0), 1.0)
            bottom, top = cell_range(low, high, grid.shape[1])
            for row in range(bottom, top):
                if entry < len(lists):
                    lists[entry, SEGMENT], lists[entry, NEXT] = s, grid[column, row]
                    grid[column, row] = entry
                entry += 1
    return entry


@inner
def first_hit(
    points: Floats,
    frame: Frame,
    grid: Links,
    lists: Links,
    x: float,
    y: float,
    dx: float,
    dy: float,
    reach: float,
) -> tuple[float, float, int]:
    """One ray's distance, squareness and point. It goes from cell to cell, until none can hold a
    nearer hit."""
    left, bottom, cell = frame
    column, row = math.floor((x - left) / cell), math.floor((y - bottom) / cell)
    each_x, each_y = cell / max(abs(dx), 1e-30), cell / max(abs(dy), 1e-30)
    next_x = abs(column + (dx >= 0) - (x - left) / cell + 1e-12) * each_x
    next_y = abs(row + (dy >= 0) - (y - bottom) / cell + 1e-12) * each_y
    best, square, met, travelled = reach, 0.0, 0, 0.0
    while travelled < best:
        is_inside = 0 <= column < grid.shape[0] and 0 <= row < grid.shape[1]
        entry = grid[column, row] if is_inside else 0
        while entry:
            s, entry = lists[entry, SEGMENT], lists[entry, NEXT]
            px, py = points[s, 0] - x, points[s, 1] - y
            qx, qy = points[s + 1, 0] - x, points[s + 1, 1] - y
            before, after = px * dy - py * dx, qx * dy - qy * dx
            if before * after <= 1e-12:
                away = (px * qy - py * qx) / (before - after)
                if _OWN_LINE < away < best and abs(before - after) > 1e-9:
                    best, met = away, s
                    square = abs(before - after) / math.sqrt((qx - px) ** 2 + (qy - py) ** 2)
        if next_x < next_y:
            travelled, next_x, column = next_x, next_x + each_x, column + (1 if dx >= 0 else -1)
        else:
            travelled, next_y, row = next_y, next_y + each_y, row + (1 if dy >= 0 else -1)
    return best if best < reach else math.inf, square, met


@kernel
def _first_hits(
    points: Floats,
    frame: Frame,
    grid: Links,
    lists: Links,
    rays: Floats,
    reach: float,
    found: Floats,
    point: Ints,
) -> None:
    for r in range(len(rays)):
        ray = rays[r]
        found[0, r], found[1, r], point[r] = first_hit(
            points, frame, grid, lists, ray[0], ray[1], ray[2], ray[3], reach
        )


@kernel
def _spread(
    points: Floats,
    line: Ints,
    shortest: float,
    longest: float,
    rays: Floats,
    lengths: Floats,
    point: Ints,
) -> int:
    size, gathered = 0, 0.0
    for s in range(len(line) - 1):
        if line[s] != line[s + 1]:
            continue
        dx, dy = points[s + 1, 0] - points[s, 0], points[s + 1, 1] - points[s, 1]
        length = math.sqrt(dx * dx + dy * dy)
        gathered += length
        if gathered < shortest and s + 2 < len(line) and line[s] == line[s + 2]:
            continue
        parts = max(math.ceil(length / longest), 1)
        for part in range(parts):
            if size < len(rays):
                ray, share = rays[size], (part + 0.5) / parts
                ray[0], ray[1] = points[s, 0] + share * dx, points[s, 1] + share * dy
                ray[2], ray[3] = -dy / length, dx / length
                lengths[size], point[size] = gathered / parts, s
            size += 1
        gathered = 0.0
    return size


@kernel
def _nearest(
    points: Floats,
    line: Ints,
    frame: Frame,
    grid: Links,
    lists: Links,
    places: Floats,
    reach: float,
    rows: Floats,
) -> int:
    """Write (place, line, segment, share, distance) rows, until they are full."""
    size, span = 0, reach / frame[2]
    for k in range(len(places)):
        x, y, first = (
            (places[k, 0] - frame[0]) / frame[2],
            (places[k, 1] - frame[1]) / frame[2],
            size,
        )
        left, right = cell_range(x - span, x + span, grid.shape[0])
        bottom, top = cell_range(y - span, y + span, grid.shape[1])
        for column in range(left, right):
            for row in range(bottom, top):
                entry = grid[column, row]
                while entry and size < len(rows):
                    s, entry = lists[entry, SEGMENT], lists[entry, NEXT]
                    px, py = places[k, 0] - points[s, 0], places[k, 1] - points[s, 1]
                    dx, dy = points[s + 1, 0] - points[s, 0], points[s + 1, 1] - points[s, 1]
                    share = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
                    away, slot = math.sqrt((px - share * dx) ** 2 + (py - share * dy) ** 2), first
                    while slot < size and rows[slot, _LINE] != line[s]:
                        slot += 1
                    if away <= reach and (slot == size or away < rows[slot, _DISTANCE]):
                        kept, size = rows[slot], max(size, slot + 1)
                        kept[_PLACE], kept[_LINE], kept[_POINT] = k, line[s], s
                        kept[_SHARE], kept[_DISTANCE] = share, away
    return size
