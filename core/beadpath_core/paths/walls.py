"""Measuring walls, to choose the width of the next loop in each area."""

from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.geometry import rays
from beadpath_core.geometry.arrays import Floats, left_of, norms, unit
from beadpath_core.paths.model import Sizes

_SPREAD_UP_TO = 9.0  # beads: a thicker wall has room to absorb its remainder further in
_PARALLEL = 0.97
_DOMINANT = 0.35  # of an area's boundary


@dataclass(frozen=True)
class Gauge:
    """For each area, in mm."""

    loop_width: Floats
    one_bead_up_to: Floats
    """A thinner wall gets one centre bead, and a thicker one a loop."""


def gauge(areas: np.ndarray, sizes: Sizes) -> Gauge:
    """Widths that spread a whole number of beads evenly over each area's main wall."""
    rings, ring_area = shapely.get_rings(shapely.orient_polygons(areas), return_index=True)
    rings = shapely.segmentize(rings, 2 * sizes.width)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    lines = np.split(points, np.flatnonzero(np.diff(ring)) + 1)
    real = ring[1:] == ring[:-1]
    steps, middles = (points[1:] - points[:-1])[real], (points[1:] + points[:-1])[real] / 2
    hits = rays.cast(lines, middles, left_of(unit(steps)), _SPREAD_UP_TO * sizes.width)
    thickness = np.where(hits.squareness > _PARALLEL, hits.distance, np.inf)
    cuts = np.flatnonzero(np.diff(ring_area[ring[1:][real]])) + 1
    each = zip(np.split(thickness, cuts), np.split(norms(steps), cuts), strict=True)
    chosen = np.array([_choose(walls, lengths, sizes) for walls, lengths in each])
    return Gauge(chosen[:, 0], chosen[:, 1])


def _choose(thickness: Floats, lengths: Floats, sizes: Sizes) -> tuple[float, float]:
    width = sizes.width
    most = min(1.5 * width, max(sizes.widest, (sizes.widest + 2 * sizes.narrowest) / 2))
    if not np.isfinite(thickness).any():
        return width, most
    # A wall just at the threshold would flicker between one bead and two, so keep clear of it.
    thresholds = most - width * np.array([0, 0.05, 0.1, 0.15, 0.2])
    crowding = (np.abs(thickness - thresholds[:, None]) < 0.025 * width) @ lengths
    threshold = float(thresholds[np.argmax(crowding <= crowding.min() + 2 * width)])

    thick = thickness > threshold
    walls = np.flatnonzero(thick & np.isfinite(thickness))
    if not len(walls):
        return min(width, threshold), threshold
    walls = walls[np.argsort(thickness[walls])]
    sizes_seen, running = thickness[walls], np.append(0, np.cumsum(lengths[walls]))
    ends = np.searchsorted(sizes_seen, sizes_seen + 0.15 * width, side="right")
    support = running[ends] - running[:-1]
    # Of walls that are about as long, the thinnest: it is the one that a remainder hurts most.
    first = int(np.argmax(support >= 0.8 * support.max()))
    if support[first] < _DOMINANT * lengths[thick].sum():
        return min(width, threshold), threshold
    wall = float(sizes_seen[np.searchsorted(running, running[first] + support[first] / 2) - 1])
    count = max(int(wall / width + 0.52), 2)
    if wall / count < sizes.narrowest and count > 2:
        count -= 1
    elif wall / count > sizes.widest:
        count += 1
    return min(max(wall / count, sizes.narrowest), sizes.widest, threshold), threshold
