"""Casting many short rays onto many segments, to find what lies beside a bead."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.compiled import kernel

_MOST_CELLS = 500
_OWN_LINE = 1e-6  # a ray starts on a polyline, and must not hit it there


@dataclass(frozen=True)
class Hits:
    """What each ray met first. A ray that met nothing has an infinite distance."""

    distance: Floats
    line: Ints
    segment: Ints
    squareness: Floats
    """1 where the ray meets the line at a right angle, 0 where it grazes it or meets nothing."""


class Targets:
    """Some 2D polylines, sorted into cells for rays of one length."""

    def __init__(self, lines: Sequence[Floats], reach: float) -> None:
        points, counts = np.concatenate(lines), np.array([len(line) for line in lines])
        self._firsts, self._reach = np.cumsum(counts) - counts, reach
        self._low = np.array([points[:, 0].min(), points[:, 1].min()])
        span = np.array([points[:, 0].max(), points[:, 1].max()]) - self._low
        self._cell = max(reach / 3, float(span.max()) / _MOST_CELLS)
        self._points = (points - self._low) / self._cell
        self._grid = np.zeros((span / self._cell).astype(np.int64) + 2, np.int64)
        starts = np.delete(np.arange(len(points)), self._firsts + counts - 1)
        self._lists = np.zeros((5 * len(points), 2), np.int64)
        while (needed := _sort_in(self._points, starts, self._grid, self._lists)) > len(
            self._lists
        ):
            self._grid[:], self._lists = 0, np.zeros((needed, 2), np.int64)

    def hit(self, origins: Floats, directions: Floats) -> Hits:
        """Where rays along unit directions first meet any of them."""
        rays, reach = np.empty((len(directions), 4)), self._reach
        rays[:, :2], rays[:, 2:] = (
            (origins - self._low) / self._cell,
            directions * (reach / self._cell),
        )
        share, squareness, hit = (
            np.full(len(rays), np.inf),
            np.zeros(len(rays)),
            np.zeros(len(rays), np.int64),
        )
        _first_hits(
            self._points, self._grid, self._lists, rays, _OWN_LINE / reach, share, squareness, hit
        )
        line = self._firsts.searchsorted(hit, side="right") - 1
        return Hits(share * reach, line, hit - self._firsts[line], squareness)


def cast(lines: Sequence[Floats], origins: Floats, directions: Floats, reach: float) -> Hits:
    """Where rays along unit directions first meet any of some 2D polylines."""
    return Targets(lines, reach).hit(origins, directions)


@kernel
def _cells(a: float, b: float, count: int) -> tuple[int, int]:
    return max(math.floor(min(a, b)), 0), min(math.floor(max(a, b)) + 1, count)


@kernel
def _sort_in(points: Floats, starts: Ints, grid: Ints, lists: Ints) -> int:
    """Link each cell's segments into a list, which entry 0 ends. Returns the entries needed."""
    entry = 1
    for s in starts:
        left, right = _cells(points[s, 0], points[s + 1, 0], grid.shape[0])
        bottom, top = _cells(points[s, 1], points[s + 1, 1], grid.shape[1])
        for column in range(left, right):
            for row in range(bottom, top):
                if entry < len(lists):
                    lists[entry, 0], lists[entry, 1] = s, grid[column, row]
                    grid[column, row] = entry
                entry += 1
    return entry


@kernel
def _first_hits(
    points: Floats,
    grid: Ints,
    lists: Ints,
    rays: Floats,
    least: float,
    share: Floats,
    squareness: Floats,
    hit: Ints,
) -> None:
    for r in range(len(rays)):
        x, y, dx, dy = rays[r, 0], rays[r, 1], rays[r, 2], rays[r, 3]
        left, right = _cells(x, x + dx, grid.shape[0])
        bottom, top = _cells(y, y + dy, grid.shape[1])
        for column in range(left, right):
            for row in range(bottom, top):
                entry = grid[column, row]
                while entry:
                    s, entry = lists[entry, 0], lists[entry, 1]
                    px, py = points[s, 0] - x, points[s, 1] - y
                    ex, ey = points[s + 1, 0] - points[s, 0], points[s + 1, 1] - points[s, 1]
                    slant = dx * ey - dy * ex
                    on_segment = (px * dy - py * dx) / slant
                    if -1e-9 <= on_segment <= 1 + 1e-9:
                        on_ray = (px * ey - py * ex) / slant
                        if least < on_ray < min(share[r], 1.0):
                            share[r], hit[r] = on_ray, s
                            squareness[r] = abs(slant) / math.sqrt(
                                (dx * dx + dy * dy) * (ex * ex + ey * ey)
                            )
