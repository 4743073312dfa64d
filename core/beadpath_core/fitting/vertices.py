"""What the search must know of a polyline: its corners, and where it is smooth."""

import math
from collections.abc import Sequence

import numpy as np

from beadpath_core.fitting.search import BARRED, LANDMARK, PLAIN, Bounds, Vertices
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.kernels.decorators import inner, kernel

CORNER = math.radians(30)
"""A sharper turn is always a location. The tolerance alone decides about gentler ones."""
_TIGHT = 0.25  # radians within the smooth radius: a tighter curve may have kinks
_SAME_MM = 1e-4


def describe(
    xy: Floats, outer: Flags, stops: Sequence[float], bounds: Bounds, kink: float, radius: float
) -> Vertices:
    """The vertices of (n, 2) points, with some more on long segments and at the stations `stops`.

    Moves end on each stop, unless a corner is too near. Where the polyline bends more gently than
    a `radius` in mm, they must meet within a `kink` in radians.
    """
    xy, stations = np.ascontiguousarray(xy, float), np.array(stops, float)
    most = 3 * len(xy) + len(stops)
    points, along, outer_before = np.empty((most, 2)), np.empty(most), np.empty(most, np.int64)
    given = xy, polylines.stations(xy), np.ascontiguousarray(outer)
    size = _add_vertices(given, stations, bounds.min_distance, points, along, outer_before)
    (rank, reach, kept), (heading, leeway) = np.empty((3, size), np.int64), np.empty((2, size))
    v = Vertices(points[:size], along[:size], rank, reach, outer_before[:size], heading, leeway)
    _rank(v, stations, bounds, kink, radius / 4, kept)
    return v


@kernel
def _add_vertices(
    given: tuple[Floats, Floats, Flags],
    stops: Floats,
    min_distance: float,
    points: Floats,
    stations: Floats,
    outer_before: Ints,
) -> int:
    """A long segment gets a vertex where a move can end after a detail that is too small."""
    (xy, along, outer), size, count = given, 0, 0
    for k in range(len(xy) - 1):
        start, end = along[k], along[k + 1]
        first = last = math.inf
        if end - start > 3 * min_distance:
            if k and start - along[k - 1] < min_distance:
                first = start + 1.01 * min_distance
            if k + 2 < len(xy) and along[k + 2] - end < min_distance:
                last = end - 1.01 * min_distance
        station = start
        while station < end:
            for axis in range(2):
                step = xy[k + 1, axis] - xy[k, axis]
                points[size, axis] = xy[k, axis] + step * ((station - start) / (end - start))
            stations[size], outer_before[size] = station, count
            size, count = size + 1, count + outer[k]
            onward = min(end, first if first > station else last if last > station else end)
            for stop in stops:
                if station < stop < onward and min(stop - start, end - stop) > _SAME_MM:
                    onward = stop
            station = onward
    points[size, 0], points[size, 1] = xy[len(xy) - 1, 0], xy[len(xy) - 1, 1]
    stations[size], outer_before[size] = along[len(xy) - 1], count
    return size + 1


@inner
def _chord(v: Vertices, k: int, distance: float) -> complex:
    """From a vertex to the point that lies so far ahead on the polyline, or behind."""
    station, j = v.along[k] + distance, min(k, len(v.xy) - 2)
    while j and v.along[j] > station:
        j -= 1
    while j + 2 < len(v.xy) and v.along[j + 1] < station:
        j += 1
    share = min(max((station - v.along[j]) / (v.along[j + 1] - v.along[j]), 0.0), 1.0)
    x = v.xy[j, 0] + share * (v.xy[j + 1, 0] - v.xy[j, 0])
    y = v.xy[j, 1] + share * (v.xy[j + 1, 1] - v.xy[j, 1])
    return complex(x - v.xy[k, 0], y - v.xy[k, 1])


@inner
def _turns_more(v: Vertices, k: int, window: float, angle: float) -> bool:
    """By the chords before and after a vertex, which noise does not reach."""
    turn = -_chord(v, k, window) * _chord(v, k, -window).conjugate()
    return turn.real < math.cos(angle) * math.sqrt(turn.real**2 + turn.imag**2)


@kernel
def _rank(
    v: Vertices, stops: Floats, bounds: Bounds, kink: float, window: float, kept: Ints
) -> None:
    xy, along, last = v.xy, v.along, len(v.xy) - 1
    sharpness, before = v.leeway, 0j  # the leeways are written last
    for k in range(last + 1):
        j = min(k, last - 1)
        after = complex(xy[j + 1, 0] - xy[j, 0], xy[j + 1, 1] - xy[j, 1])
        change = after * before.conjugate()
        turn = math.atan2(change.imag, change.real) if 0 < k < last else 0.0
        v.heading[k], before = math.atan2(after.imag, after.real) - turn / 2, after
        sharpness[k], v.rank[k] = abs(turn) if 0 < k < last else math.inf, PLAIN
    for stop in stops:
        k, share = polylines.located(along, stop)
        v.rank[k + (share > 0.5)] = LANDMARK
    count, following = _keep_corners(v, sharpness, bounds, kept), 1
    for k in range(last + 1):
        following += following + 1 < count and kept[following] <= k
        first, v.reach[k], v.rank[k] = kept[following - 1], kept[following], PLAIN
        if k in (first, last):
            v.rank[k] = LANDMARK
        elif min(along[v.reach[k]] - along[k], along[k] - along[first]) < bounds.min_distance:
            v.rank[k] = BARRED
        else:  # where a line meets a curve
            a, b = along[k] - along[k - 1], along[k + 1] - along[k]
            v.rank[k] = LANDMARK if max(a, b) > 4 * min(a, b) else PLAIN
        # Two moves that each keep within half the kink of one heading keep the kink.
        is_free = sharpness[k] > CORNER or _turns_more(v, k, window, _TIGHT)
        v.leeway[k] = 2 * math.pi if is_free else (kink + sharpness[k] * (sharpness[k] > kink)) / 2


@inner
def _keep_corners(v: Vertices, sharpness: Floats, bounds: Bounds, kept: Ints) -> int:
    """List the ends, corners and landmarks. Of two that lie too close, the sharper one stays."""
    window, last = max(bounds.min_distance, 4 * min(bounds.line, bounds.arc)), len(v.xy) - 1
    kept[0], count = 0, 1
    for k in range(1, last + 1):
        is_corner = sharpness[k] > CORNER and (k == last or _turns_more(v, k, window, CORNER))
        is_kept = is_corner or v.rank[k] == LANDMARK
        while is_kept and v.along[k] - v.along[kept[count - 1]] < bounds.min_distance:
            is_kept = sharpness[k] > sharpness[kept[count - 1]]
            count -= is_kept
        if is_kept:
            kept[count], count = k, count + 1
    if count == 1:
        kept[1], count = last, 2
    return count
