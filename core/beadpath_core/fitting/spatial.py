"""Lines and arcs in space that keep both the tool's position and its direction.

Each move is as long as it can be. A controller turns the tool evenly along a move, so that is
what the wanted orientations are held against.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP, bounds_of
from beadpath_core.geometry import arcs, polylines
from beadpath_core.geometry.arrays import Flags, Floats, Ints, angles_of, norms, unit
from beadpath_core.kernels.decorators import inner, kernel
from beadpath_core.settings.process import Process

_CORNER = math.radians(25)
_LEAST_TURN = math.radians(1.2)  # of a move that is shorter than min_distance
_LONGEST_TURN = math.radians(90.5)
_SAMPLING_SHARE = 0.08  # of the tolerance: the chords that stand for a curved surface


class _Curve(NamedTuple):
    points: Floats
    along: Floats
    quaternions: Floats
    loads: Floats
    """For each segment: what may vary by at most 1 within a move."""
    tolerances: Floats
    """Of lines, of arcs, and of the tool's direction."""
    least: float
    longest_sweep: float


@dataclass(frozen=True)
class FittedInSpace:
    """Moves between vertices of a polyline."""

    ends: Ints
    middles: Floats
    is_arc: Flags
    error: Floats


def fit(
    points: Floats,
    quaternions: Floats,
    loads: Floats,
    breaks: Flags,
    process: Process,
    mesh_error: float = 0.0,
) -> FittedInSpace:
    """From (n, 3) points in mm and their (n, 4) quaternions, lines and arcs in space.

    `loads` has a row for each segment, and along a move none of its columns varies by over 1.
    Moves end on the points marked in `breaks`, and on corners, where there is room. A mere dot
    gives no move.
    """
    bounds = bounds_of(process, mesh_error)
    line, arc = (limit - _SAMPLING_SHARE * process.line_tolerance for limit in bounds[2:4])
    steps = np.diff(points, axis=0)
    is_corner = (angles_of(unit(steps[:-1]), unit(steps[1:])) > _CORNER) & (
        np.minimum(norms(steps[:-1]), norms(steps[1:])) > 1e-4
    )
    stops = breaks | np.concatenate([[True], is_corner, [True]])
    if not process.fit_arcs:
        stops[:] = True
    arrays = [
        np.ascontiguousarray(each, dtype=float)
        for each in (points, polylines.stations(points), quaternions, loads)
    ]
    tolerances = np.array([line, arc, math.radians(process.angle_tolerance)])
    curve = _Curve(
        arrays[0],
        arrays[1],
        arrays[2],
        arrays[3],
        tolerances,
        bounds.min_distance,
        min(bounds.max_sweep, math.radians(170)) + 1e-3,
    )
    table = np.zeros((len(points), 3))
    table = table[: _choose_moves(curve, np.flatnonzero(stops), table)]
    ends, through = np.append(0, table[:, 0]).astype(np.int64), table[:, 1].astype(np.int64)
    moves = arcs.through(
        points[ends[:-1]], points[np.where(through > 0, through, ends[1:])], points[ends[1:]]
    )
    return FittedInSpace(
        ends,
        moves.points(np.arange(len(table)), np.full(len(table), 0.5)),
        through > 0,
        table[:, 2],
    )


@inner
def _between(a: Floats, i: int, j: int) -> tuple[float, float, float]:
    return a[j, 0] - a[i, 0], a[j, 1] - a[i, 1], a[j, 2] - a[i, 2]


@inner
def _dot(a: tuple[float, float, float], b: tuple[float, float, float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def _cosine(q: Floats, i: int, j: int) -> float:
    return float(q[i, 0] * q[j, 0] + q[i, 1] * q[j, 1] + q[i, 2] * q[j, 2] + q[i, 3] * q[j, 3])


@inner
def _turn(q: Floats, i: int, j: int) -> float:
    return 2 * math.acos(min(abs(_cosine(q, i, j)), 1.0))


@inner
def _is_move(c: _Curve, i: int, j: int) -> bool:
    """Whether a controller takes a move this short."""
    chord = _between(c.points, i, j)
    return _dot(chord, chord) >= c.least**2 or _turn(c.quaternions, i, j) >= _LEAST_TURN


@inner
def _middle(c: _Curve, i: int, j: int) -> int:
    k = i + 1
    while k < j - 1 and c.along[k] + c.along[k + 1] < c.along[i] + c.along[j]:
        k += 1
    return k


@inner
def _strays(c: _Curve, i: int, j: int, via: int) -> tuple[float, float]:
    """The error and the sweep of a move, through a via if that is not 0. Infinite if the tool's
    direction or the bead's load does not fit."""
    p, q = c.points, c.quaternions
    chord, side = _between(p, i, j), _between(p, i, via if via else j)
    length, turn = math.sqrt(_dot(chord, chord)), _turn(q, i, j)
    if turn > _LONGEST_TURN:
        return math.inf, 0.0
    size = max(length, 1e-12)
    x = (chord[0] / size, chord[1] / size, chord[2] / size)
    ahead = _dot(side, x)
    y = (side[0] - ahead * x[0], side[1] - ahead * x[1], side[2] - ahead * x[2])
    bulge = math.sqrt(_dot(y, y))
    drop = radius = half = 0.0  # the centre lies at (length / 2, -drop)
    if bulge > 1e-7:
        y = (y[0] / bulge, y[1] / bulge, y[2] / bulge)
        drop = (ahead * (length - ahead) - bulge**2) / (2 * bulge)
        radius, half = math.hypot(length / 2, drop), math.atan2(length / 2, drop)
    worst, reached = 0.0, 0.0
    for step in range(2 * i + 1, 2 * j):  # each vertex, and the middle of each segment
        k = step // 2
        a, b = _between(p, i, k), _between(p, i, (step + 1) // 2)
        point = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2)
        u, v = _dot(point, x), _dot(point, y) if half else 0.0
        off, run, whole = max(_dot(point, point) - u * u - v * v, 0.0), u, length
        if half:
            off += (math.hypot(u - length / 2, v + drop) - radius) ** 2
            run, whole = (math.atan2(u - length / 2, v + drop) + half) * radius, 2 * half * radius
        reached = max(reached, run)
        worst = max(worst, off + max(reached - run, run - whole, 0.0) ** 2)
        if step % 2 == 0:
            share = run / whole if whole > 0.01 else _turn(q, i, k) / max(turn, 1e-12)
            first, last = math.sin((1 - share) * turn / 2 + 1e-9), math.sin(share * turn / 2)
            last *= math.copysign(1.0, _cosine(q, i, j))
            scale = math.sqrt(first**2 + last**2 + 2 * first * last * _cosine(q, i, j))
            if abs(first * _cosine(q, i, k) + last * _cosine(q, j, k)) < scale * math.cos(
                c.tolerances[2] / 2
            ):
                return math.inf, 0.0
    for column in range(c.loads.shape[1]):
        low, high = math.inf, -math.inf
        for k in range(i, j):
            low, high = min(low, c.loads[k, column]), max(high, c.loads[k, column])
        if high - low > 1:
            return math.inf, 0.0
    return math.sqrt(worst), 2 * half


@inner
def _furthest(c: _Curve, i: int, fits: int, stop: int, as_arc: int) -> int:
    """The last vertex that one move reaches, by doubling and then halving."""
    fails = stop + 1
    while fails - fits > 1:
        j = min(2 * fits - i, stop) if fails > stop else (fits + fails) // 2
        error, sweep = _strays(c, i, j, _middle(c, i, j) * as_arc)
        if error <= c.tolerances[as_arc] and sweep <= c.longest_sweep:
            fits = j
        else:
            fails = j
    return fits


@kernel
def _choose_moves(c: _Curve, stops: Ints, table: Floats) -> int:
    """Fill in each move's end, via and error, and return their number."""
    count, i, last = 0, int(stops[0]), len(c.points) - 1
    for stop in stops[1:]:
        is_cramped = c.along[stop] - c.along[i] < 3 * c.least and not _is_move(c, i, stop)
        is_late = c.along[last] - c.along[stop] < 3 * c.least and not _is_move(c, stop, last)
        if is_cramped or (is_late and stop < last):
            continue
        while i < stop:
            nearest = i + 1
            while nearest < stop and not _is_move(c, i, nearest):
                nearest += 1
            via, j = 0, int(stop)
            for as_arc in range(2):
                end = _furthest(c, i, nearest, stop, as_arc)
                while (
                    nearest <= end < stop
                    and c.along[stop] - c.along[end] < 3 * c.least
                    and not _is_move(c, end, stop)
                ):
                    end -= 1
                if not as_arc:
                    j = end if end >= nearest else stop
                elif end > j and c.along[end] - c.along[i] > 2.3 * c.least:
                    error, sweep = _strays(c, i, end, _middle(c, i, end))
                    if sweep >= MIN_SWEEP and error <= c.tolerances[1]:
                        via, j = _middle(c, i, end), end
            error = _strays(c, i, j, via)[0]
            table[count, 0], table[count, 1] = j, via
            table[count, 2] = (
                error if error < math.inf else min(c.along[j] - c.along[i], c.least) / 2
            )
            count, i = count + 1, j
    return int(count)
