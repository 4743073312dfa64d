"""Finding where a wrapped pattern's beads lie on each other, round the axis or between copies."""

from collections.abc import Sequence

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import norms
from beadpath_core.locations.originals import Polyline

_ON_EACH_OTHER = 0.8  # of a bead: nearer than this, two beads get a quarter too much metal
_NEIGHBOURS = 3.0  # beads: places this near in the pattern are meant to lie side by side
_CROSSING = 4.0  # beads: so much of each path may cross or touch another


def overlaps(lines: Sequence[Polyline], width: float, z_offset: float) -> list[Finding]:
    """One warning if beads that lie far apart in the pattern meet on the body."""
    from scipy.spatial import cKDTree

    if not lines:
        return []
    beads, places = [], []
    for number, line in enumerate(lines):
        points = line.points - z_offset * line.normals
        along = polylines.stations(points)
        at = np.arange(0, along[-1] + 1e-9, width / 2)
        beads.append(polylines.points_at(points, along, at))
        if line.chart is None:  # a curve is known by its own length alone
            places.append(
                np.column_stack([at, 0 * at, np.full(len(at), 10 * width * (number + 1))])
            )
        else:
            places.append(np.pad(polylines.points_at(line.chart, along, at), ((0, 0), (0, 1))))
    points, pattern = np.concatenate(beads), np.concatenate(places)
    nearest = cKDTree(points).query(points, 8, distance_upper_bound=_ON_EACH_OTHER * width)[1]
    nearest = np.where(nearest < len(points), nearest, np.arange(len(points))[:, None])
    doubled = (norms(pattern[nearest] - pattern[:, None]) > _NEIGHBOURS * width).any(axis=1)
    if doubled.sum() / 2 <= _CROSSING * len(lines) and doubled.mean() < 0.5:
        return []
    message = (
        f"{100 * doubled.mean():.0f} % of the beads' length lies on other beads of the same layer."
    )
    return [
        Finding("beads-overlap", message, position=place_of(points[doubled][doubled.sum() // 2]))
    ]
