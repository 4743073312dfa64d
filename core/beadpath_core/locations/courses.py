"""A course is the depositing locations of a path, before the process locations are added."""

import math
from dataclasses import dataclass

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP, Fitted
from beadpath_core.geometry import budget, frames
from beadpath_core.geometry.arrays import Flags, Floats, dots, unit
from beadpath_core.locations.model import Motion, Role, Rows, Track, new_rows
from beadpath_core.settings.process import Process

_SPLIT_SHARE = 0.1  # of the tolerance, for the lines that replace a sliver of an arc


@dataclass(frozen=True, eq=False)
class Polyline:
    """A path's original points in the work object, with what holds for each segment."""

    points: Floats
    normals: Floats
    """One for each point, or one for all."""
    widths: Floats
    outer: Flags


def in_plane(fitted: Fitted, plane: Floats) -> Rows:
    """The course of moves that were fitted in the x, y plane of a frame."""
    is_arc = fitted.sweep != 0
    move = np.repeat(np.arange(len(is_arc)), 1 + is_arc)
    is_via = np.append(move[:-1] == move[1:], False)
    xy = np.vstack(
        [fitted.ends[0], np.where(is_via[:, None], fitted.middles[move], fitted.ends[move + 1])]
    )
    positions = frames.lifted(plane, xy)
    rows = new_rows(positions, plane[:3, 2], fitted.width[np.append(0, move)])
    rows["motion"][1:] = np.where(is_via, Motion.VIA, Motion.CIRCULAR * is_arc[move])
    rows["error"][1:] = fitted.error[move]
    return rows


def course_of(track: Track) -> Rows:
    """A copy of a track's rows without the process locations. Its _nom stays, as a plain one."""
    rows = track.rows[track.rows["role"] <= Role.NOM]
    rows["role"] = Role.PLAIN
    return rows


def least_step(process: Process) -> float:
    """The least distance between locations that is still min_distance after rounding."""
    return process.min_distance + 2 * budget.ROUNDING_MM


def place_on(track: Track, station: float) -> tuple[int, float]:
    """The move at a distance along a track, and the share of it."""
    along = np.cumsum(track.moves.length)
    move = min(int(np.searchsorted(along, station)), len(along) - 1)
    return move, float(np.clip(1 - (along[move] - station) / track.moves.length[move], 0, 1))


def rows_along(track: Track, move: int, shares: Floats) -> Rows:
    """Plain linear rows on a move, with its data."""
    moves = np.full(len(shares), move)
    rows = np.repeat(track.rows[track.ends[move + 1]], len(shares))
    rows["position"] = track.moves.points(moves, shares)
    start, end = track.rows["normal"][track.ends[move : move + 2]]
    rows["normal"] = _swung(start, end, shares)
    rows["motion"], rows["role"] = Motion.LINEAR, Role.PLAIN
    return rows


def _swung(start: Floats, end: Floats, shares: Floats) -> Floats:
    angle = math.acos(min(max(float(dots(start, end)), -1.0), 1.0))
    if angle < 1e-6:
        return np.tile(end, (len(shares), 1))
    return unit(
        np.outer(np.sin((1 - shares) * angle), start) + np.outer(np.sin(shares * angle), end)
    )


def stretch(
    track: Track, move: int, start: float, stop: float, process: Process, *, lines: bool = False
) -> Rows:
    """The rows after the start of a stretch of one move: an arc if it may be one, or lines."""
    length, sweep = (
        (stop - start) * track.moves.length[move],
        (stop - start) * track.moves.sweep[move],
    )
    if (
        not lines
        and sweep >= MIN_SWEEP
        and length * np.sinc(sweep / 4 / np.pi) >= 2 * least_step(process)
    ):
        rows = rows_along(track, move, np.array([(start + stop) / 2, stop]))
        rows["motion"] = Motion.VIA, Motion.CIRCULAR
    else:
        spent = track.rows["error"][track.ends[move + 1]]
        tolerance = process.line_tolerance
        sag = max(
            budget.outer_fit_tolerance(tolerance, budget.MESH_SHARE * tolerance) - spent,
            _SPLIT_SHARE * tolerance,
        )
        count = min(
            math.ceil(math.sqrt(length * sweep / (8 * sag))),
            int(length / (1.1 * least_step(process))),
        )
        count = max(count, 1)
        rows = rows_along(track, move, np.linspace(start, stop, count + 1)[1:])
        rows["error"] += length * sweep / (8 * count**2)
    if stop == 1:
        rows["position"][-1] = track.rows["position"][track.ends[move + 1]]
    return rows


def split(course: Rows, station: float, process: Process) -> tuple[Rows, int]:
    """The course with a location at a distance along it, and that row. One close by serves."""
    track = Track(course)
    move, share = place_on(track, station)
    first, last = int(track.ends[move]), int(track.ends[move + 1])
    point = track.moves.points(np.array([move]), np.array([share]))[0]
    away = [math.dist(point, course["position"][row]) for row in (first, last)]
    if min(away) < least_step(process):
        return course, first if away[0] < away[1] else last
    before, after = stretch(track, move, 0, share, process), stretch(track, move, share, 1, process)
    return np.concatenate([course[: first + 1], before, after, course[last + 1 :]]), first + len(
        before
    )


def with_lines_for(course: Rows, arcs: Flags, process: Process) -> Rows:
    """The course with some of its moves replaced by lines within the tolerance."""
    track, parts, reached = Track(course), [], 0
    for move in np.flatnonzero(arcs).tolist():
        parts += [
            course[reached : track.ends[move] + 1],
            stretch(track, move, 0, 1, process, lines=True),
        ]
        reached = track.ends[move + 1] + 1
    return np.concatenate([*parts, course[reached:]])
