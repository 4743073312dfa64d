"""Casting many short rays onto many segments, to find what lies beside a bead."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints, dots, left_of, unit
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


def cast(lines: Sequence[Floats], origins: Floats, directions: Floats, reach: float) -> Hits:
    """Where rays along unit directions first meet any of some 2D polylines."""
    counts = np.array([len(line) - 1 for line in lines])
    ends = np.concatenate([np.hstack([line[:-1], line[1:]]) for line in lines])
    low = np.minimum(ends[:, :2], ends[:, 2:]).min(axis=0)
    span = np.maximum(ends[:, :2], ends[:, 2:]).max(axis=0) - low
    cell = max(reach, float(span.max()) / _MOST_CELLS)
    rays = np.hstack([origins - low, directions * reach]) / cell
    share, hit = np.full(len(rays), np.inf), np.zeros(len(rays), np.int64)
    columns, rows = (span / cell).astype(np.int64) + 2
    _first_hits((ends - np.tile(low, 2)) / cell, rays, columns, rows, _OWN_LINE / reach, share, hit)
    firsts = np.cumsum(counts) - counts
    line = np.searchsorted(firsts, hit, side="right") - 1
    across = left_of(unit(ends[hit, 2:] - ends[hit, :2]))
    squareness = np.where(np.isfinite(share), np.abs(dots(across, directions)), 0.0)
    return Hits(share * reach, line, hit - firsts[line], squareness)


@kernel
def _cells(a: float, b: float, count: int) -> tuple[int, int]:
    return max(math.floor(min(a, b)), 0), min(math.floor(max(a, b)) + 1, count)


@kernel
def _first_hits(
    ends: Floats, rays: Floats, columns: int, rows: int, least: float, share: Floats, hit: Ints
) -> None:
    entries = 1
    for s in range(len(ends)):
        left, right = _cells(ends[s, 0], ends[s, 2], columns)
        bottom, top = _cells(ends[s, 1], ends[s, 3], rows)
        entries += (right - left) * (top - bottom)
    # Each cell's segments form a linked list in one array; entry 0 ends a list.
    table = np.zeros(columns * rows + 2 * entries, np.int64)
    base, entry = columns * rows, 0
    for s in range(len(ends)):
        left, right = _cells(ends[s, 0], ends[s, 2], columns)
        bottom, top = _cells(ends[s, 1], ends[s, 3], rows)
        for column in range(left, right):
            for row in range(bottom, top):
                entry += 2
                table[base + entry], table[base + entry + 1] = s, table[column * rows + row]
                table[column * rows + row] = entry
    for r in range(len(rays)):
        x, y, dx, dy = rays[r, 0], rays[r, 1], rays[r, 2], rays[r, 3]
        left, right = _cells(x, x + dx, columns)
        bottom, top = _cells(y, y + dy, rows)
        for column in range(left, right):
            for row in range(bottom, top):
                entry = table[column * rows + row]
                while entry:
                    s, entry = table[base + entry], table[base + entry + 1]
                    ex, ey = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
                    px, py = ends[s, 0] - x, ends[s, 1] - y
                    slant = dx * ey - dy * ex
                    on_ray, on_segment = (px * ey - py * ex) / slant, (px * dy - py * dx) / slant
                    if least < on_ray < min(share[r], 1.0) and -1e-9 <= on_segment <= 1 + 1e-9:
                        share[r], hit[r] = on_ray, s
