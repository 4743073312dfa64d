"""Drawn curves in a plane: their corners, their joints, their direction and their fillets."""

import cmath
import itertools
import math
from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, counted, left_of, norms

CHORD_MM = 0.0002
"""How closely drawings are followed, so that chords give their direction too."""
_SHARP, _KINK = math.radians(25), math.radians(2)
_FAN_STEP = math.radians(2)
_LINE_MM, _SPECK_MM = 3.0, 0.1


@dataclass(frozen=True, eq=False)
class Outline:
    """Points with a direction each. A corner is repeated while the direction turns round it."""

    points: Floats
    angles: Floats
    breaks: Flags


def specks(points: Floats) -> Flags:
    """The segments that only close a gap, and have no direction of their own."""
    length = norms(np.diff(points, axis=0))
    beside = np.pad(length, 1, mode="edge")
    return np.asarray((length <= _SPECK_MM) & (3 * length < np.minimum(beside[:-2], beside[2:])))


def _headings(points: Floats) -> Floats:
    steps = np.diff(points, axis=0)
    steps = steps[np.arange(len(steps)) - specks(points)]
    return np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))


def corners(points: Floats) -> Flags:
    """The vertices that turn sharply, or far more than their neighbours do over such a length."""
    turn, length = np.abs(np.diff(_headings(points))), norms(np.diff(points, axis=0))
    sides = np.pad(turn, 1)
    nearby = np.maximum(sides[:-2] * (length[:-1] < _LINE_MM), sides[2:] * (length[1:] < _LINE_MM))
    return np.pad((turn > _SHARP) | (turn > np.maximum(3 * nearby, _KINK)), 1)


def _joints(points: Floats) -> Flags:
    """Where a line or an arc meets the next. An arc's chords are equally long."""
    length = norms(np.diff(points, axis=0))
    changes = np.pad(np.abs(np.diff(length)) > 1e-5 * length[1:], 1)
    is_regular = (length > _LINE_MM) | ~(changes[:-1] & changes[1:])
    return np.asarray(changes & np.append(False, is_regular) & np.append(is_regular, False))


def outline_of(points: Floats, step: float) -> Outline:
    """A polyline without repeats, in steps no longer than this."""
    is_corner, is_break = corners(points), _joints(points)
    dense, owner = polylines.densified(points, step)
    old = np.searchsorted(owner, np.arange(len(points)))
    heading, length = _headings(points)[owner], norms(np.diff(dense, axis=0))
    before, after = np.append(heading[0], heading), np.append(heading, heading[-1])
    smooth = before + (after - before) * np.concatenate(
        [[0], length[:-1] / (length[:-1] + length[1:]), [0]]
    )
    for end, inner in ((0, 1), (-1, -2)) if len(points) > 2 else ():
        smooth[end] += (smooth[end] - smooth[inner]) * (not is_corner[inner])
    counts = np.ones(len(dense), np.int64)
    counts[old[is_corner]] += np.ceil(np.abs(after - before)[old[is_corner]] / _FAN_STEP).astype(
        np.int64
    )
    vertex, place = counted(counts)
    fanned = before[vertex] + (after - before)[vertex] * place / np.maximum(counts[vertex] - 1, 1)
    breaks = np.isin(vertex, old[is_corner | is_break]) & (
        (place == 0) | (place == counts[vertex] - 1)
    )
    return Outline(dense[vertex], np.where(counts[vertex] > 1, fanned, smooth[vertex]), breaks)


def arc_points(centre: Floats, start: Floats, sweep: float) -> Floats:
    """Equal chords of an arc, anticlockwise for a positive sweep."""
    arm = start - centre
    count = math.ceil(abs(sweep) * max(math.sqrt(norms(arm) / (8 * CHORD_MM)), 10))
    angles = np.linspace(0, sweep, count + 1)[:, None]
    return np.asarray(centre + arm * np.cos(angles) + left_of(arm) * np.sin(angles))


def filleted(points: Floats, radius: float) -> tuple[Floats, list[Floats]]:
    """The polyline with its corners rounded, and the corners that have no room for that."""
    cuts = [0, *np.flatnonzero(corners(points)), len(points) - 1]
    current, *pieces = (points[a : b + 1] for a, b in itertools.pairwise(cuts))
    done: list[Floats] = []
    cramped: list[Floats] = []
    for piece in pieces:
        side = math.copysign(1, polylines.turns(np.vstack([current[-2:], piece[1]]))[0])
        before, after = shapely.linestrings(current), shapely.linestrings(piece)
        centres = shapely.get_coordinates(
            before.offset_curve(side * radius) & after.offset_curve(side * radius)
        )
        if not len(centres):
            done, cramped, current = [*done, current], [*cramped, piece[0]], piece
            continue
        centre = centres[norms(centres - piece[0]).argmin()]
        leaves, joins = (line.project(shapely.points(centre)) for line in (before, after))
        start, end = (
            np.array(line.interpolate(at).coords[0])
            for line, at in ((before, leaves), (after, joins))
        )
        sweep = cmath.phase(complex(*(end - centre)) / complex(*(start - centre)))
        done += [current[polylines.stations(current) < leaves], arc_points(centre, start, sweep)]
        current = np.vstack(
            [end, piece[:-1][polylines.stations(piece)[:-1] > joins + 1e-6], piece[-1]]
        )
    return polylines.without_repeats(np.vstack([*done, current]), 1e-4), cramped
