"""What the search must know of a polyline: its corners, and where it is smooth."""

import math
from collections.abc import Sequence

import numpy as np

from beadpath_core.fitting.search import BARRED, LANDMARK, PLAIN, Bounds, Vertices
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.geometry.complex_points import ComplexPoints, as_complex

CORNER = math.radians(30)
"""A sharper turn is always a location. The tolerance alone decides about gentler ones."""


def helper_stations(along: Floats, min_distance: float) -> Floats:
    """Places on long segments where a move can end after passing a detail that is too small."""
    lengths = along[1:] - along[:-1]
    short, roomy = lengths < min_distance, lengths > 3 * min_distance
    after = along[1:-1][short[:-1] & roomy[1:]] + min_distance * 1.01
    before = along[1:-1][roomy[:-1] & short[1:]] - min_distance * 1.01
    return np.concatenate([after, before])


def described(
    xy: Floats,
    along: Floats,
    outer: Flags,
    stops: Sequence[int],
    bounds: Bounds,
    kink: float,
    smooth_radius: float,
) -> Vertices:
    """Rank a polyline's vertices. Moves end on each of `stops`, unless a corner is too near."""
    count = len(xy)
    points, turn = as_complex(xy), np.zeros(count)
    turn[1:-1] = polylines.turns(xy)
    size = np.abs(turn)
    kept = _kept(points, along, size, stops, bounds)
    following = kept[:-1].searchsorted(np.arange(count), side="right")
    reach = kept[following]
    room = np.minimum(along[reach] - along, along - along[kept[following - 1]])

    lengths = along[1:] - along[:-1]
    shorter, longer = np.minimum(lengths[:-1], lengths[1:]), np.maximum(lengths[:-1], lengths[1:])
    rank = np.full(count, PLAIN)
    rank[1:-1][longer > 4 * shorter] = LANDMARK  # where a line meets a curve
    rank[room < bounds.min_distance] = BARRED
    rank[kept] = LANDMARK

    heading = np.angle(points[1:] - points[:-1])
    heading = np.concatenate([heading, heading[-1:]]) - turn / 2
    # Two moves that each keep within half the kink of one heading keep the kink.
    leeway = (kink + size * (size > kink)) / 2
    tight = _turn_within(points, along, along, smooth_radius / 4) > 0.25
    leeway[tight | (size > CORNER)] = 2 * math.pi
    leeway[0] = leeway[-1] = 2 * math.pi
    outer_before = np.concatenate([[0], outer.cumsum()])
    return Vertices(xy, rank, reach, outer_before, heading, leeway)


def _turn_within(points: ComplexPoints, along: Floats, at: Floats, window: float) -> Floats:
    """The turn between the chords before and after each station, which noise does not reach."""
    before, here, after = (np.interp(at + s, along, points) for s in (-window, 0, window))
    return np.asarray(np.abs(np.angle((after - here) * (here - before).conj())))


def _kept(
    points: ComplexPoints, along: Floats, turn: Floats, stops: Sequence[int], bounds: Bounds
) -> Ints:
    """The ends, corners and stops. Of two that lie too close, the sharper one."""
    sharp = np.flatnonzero(turn > CORNER)
    window = max(bounds.min_distance, 4 * min(bounds.line, bounds.arc))
    sharp = sharp[_turn_within(points, along, along[sharp], window) > CORNER]
    weight = turn.copy()
    weight[0] = weight[-1] = np.inf
    kept = [0]
    for vertex in sorted({*sharp.tolist(), *stops, len(points) - 1} - {0}):
        while along.item(vertex) - along.item(kept[-1]) < bounds.min_distance:
            if weight[vertex] <= weight[kept[-1]]:
                break
            kept.pop()
        else:
            kept.append(vertex)
    return np.array(kept if len(kept) > 1 else [0, len(points) - 1])
