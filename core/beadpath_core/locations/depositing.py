"""Making and dividing deposits: a path's locations without its approach, run back and retract."""

import math

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP, Fitted
from beadpath_core.geometry import budget
from beadpath_core.geometry.arcs import LENGTH, SWEEP
from beadpath_core.geometry.arrays import Flags, Floats, Ints, counted
from beadpath_core.kernels.decorators import inner, kernel
from beadpath_core.locations.model import (
    ROW,
    Motion,
    Role,
    Rows,
    Samples,
    Track,
    joined_rows,
)
from beadpath_core.settings.process import Process

_LINEAR, _VIA, _CIRCULAR = map(int, Motion)
_PLAIN, _NOM = int(Role.PLAIN), int(Role.NOM)
_SPLIT_SHARE = 0.1  # of the tolerance, for the lines that replace a sliver of an arc


def in_plane(fitted: Fitted, plane: Floats, width: float) -> Rows:
    """The deposit of moves that were fitted in the x, y plane of a frame."""
    rows = np.zeros(len(fitted.ends) + np.count_nonzero(fitted.sweep), ROW)
    _lift(fitted.ends, fitted.sweep, fitted.error, np.ascontiguousarray(plane), width, rows)
    return rows


@inner
def _put(row: np.void, plane: Floats, point: complex, width: float, motion: int) -> None:
    for axis in range(3):
        in_plane = plane[axis, 0] * point.real + plane[axis, 1] * point.imag
        row["position"][axis], row["normal"][axis] = in_plane + plane[axis, 3], plane[axis, 2]
    row["width"], row["thickness"], row["motion"] = width, 1.0, motion


@kernel
def _lift(
    ends: Floats, sweeps: Floats, errors: Floats, plane: Floats, width: float, rows: Rows
) -> None:
    end, size = complex(ends[0, 0], ends[0, 1]), 1
    _put(rows[0], plane, end, width, _LINEAR)
    for k in range(len(sweeps)):
        start, end = end, complex(ends[k + 1, 0], ends[k + 1, 1])
        if sweeps[k]:
            middle = start + (end - start) * complex(1, -math.tan(sweeps[k] / 4)) * 0.5
            _put(rows[size], plane, middle, width, _VIA)
            rows[size]["error"], size = errors[k], size + 1
        _put(rows[size], plane, end, width, _CIRCULAR if sweeps[k] else _LINEAR)
        rows[size]["error"], size = errors[k], size + 1


def row_moves(is_arc: Flags) -> tuple[Ints, Flags]:
    """For each row after a deposit's first: its move, and whether it is that move's via."""
    move = np.arange(len(is_arc)).repeat(1 + is_arc)
    return move, np.concatenate([move[:-1] == move[1:], [False]])[: len(move)]


def motions(is_via: Flags) -> Ints:
    """The motion column, from the vias among the rows after the first."""
    column = np.zeros(len(is_via) + 1, np.int64)
    column[1:][is_via], column[2:][is_via[:-1]] = Motion.VIA.value, Motion.CIRCULAR.value
    return column


def deposit_of(track: Track) -> Rows:
    """A copy of a track's rows without the process locations. Its _nom stays, as a plain one."""
    rows = track.rows.compress(track.rows["role"] <= _NOM)
    _make_plain(rows)
    return rows


@kernel
def _make_plain(rows: Rows) -> None:
    for row in rows:
        row["role"] = _PLAIN
        for axis in range(3):
            row["position"][axis] -= row["aim"][axis]
            row["aim"][axis] = 0


def least_step(process: Process) -> float:
    """The least distance between locations that is still min_distance after rounding."""
    return process.min_distance + 2 * budget.ROUNDING_MM


def place_on(track: Track, station: float) -> tuple[int, float]:
    """The move at a distance along a track, and the share of it."""
    along = track.moves.length.cumsum()
    move = min(int(along.searchsorted(station)), len(along) - 1)
    short = (along.item(move) - station) / max(track.moves.length.item(move), 1e-12)
    return move, min(max(1 - short, 0.0), 1.0)


def stretches(
    track: Track, move: Ints, start: Floats, stop: Floats, process: Process, *, lines: bool = False
) -> tuple[Rows, Ints]:
    """The rows after the starts of stretches of moves, and the stretch that each row belongs to.

    A stretch runs between two shares of its move. It stays an arc where it may be one.
    """
    start, stop = np.array(start, float), np.array(stop, float)
    tolerance, spent = process.line_tolerance, track.of_moves("error")
    allowed = budget.outer_fit_tolerance(tolerance, budget.MESH_SHARE * tolerance)
    counts, is_arc, sags = np.empty(len(move), np.int64), track.is_arc[move], np.empty(len(move))
    if lines:
        is_arc[:] = False
    limits = least_step(process), allowed, _SPLIT_SHARE * tolerance
    _count_rows(track.moves.table, spent, move, start, stop, limits, is_arc, counts, sags)
    owner = np.arange(len(move)).repeat(counts)
    shares = np.empty(len(owner))
    _share_out(start, stop, counts, shares)
    rows = track.rows_at(move[owner], shares)
    _mark_rows(is_arc, counts, sags, rows)
    return rows, owner


@kernel
def _count_rows(
    table: Floats,
    spent: Floats,
    move: Ints,
    start: Floats,
    stop: Floats,
    limits: tuple[float, float, float],
    is_arc: Flags,
    counts: Ints,
    sags: Floats,
) -> None:
    """For each stretch: whether it stays an arc, its rows, and how far its chords then sag."""
    least, allowed, least_sag = limits
    for k in range(len(move)):
        part = stop[k] - start[k]
        length, sweep = part * table[move[k], LENGTH], part * table[move[k], SWEEP]
        is_lawful = sweep >= MIN_SWEEP and 4 * length * math.sin(sweep / 4) >= 2 * least * sweep
        is_arc[k] &= is_lawful or part == 1
        sag = max(allowed - spent[move[k]], least_sag)
        chords = min(math.ceil(math.sqrt(length * sweep / (8 * sag))), int(length / (1.1 * least)))
        counts[k] = 2 if is_arc[k] else max(chords, 1)
        sags[k] = 0.0 if is_arc[k] else length * sweep / (8 * counts[k] ** 2)


@kernel
def _share_out(start: Floats, stop: Floats, counts: Ints, shares: Floats) -> None:
    size = 0
    for k in range(len(counts)):
        for step in range(1, counts[k] + 1):
            shares[size], size = stop[k] - (stop[k] - start[k]) * (1 - step / counts[k]), size + 1


@kernel
def _mark_rows(is_arc: Flags, counts: Ints, sags: Floats, rows: Rows) -> None:
    size = 0
    for k in range(len(counts)):
        for step in range(counts[k]):
            row, size = rows[size], size + 1
            row["role"], row["error"] = _PLAIN, row["error"] + sags[k]
            row["motion"] = (_CIRCULAR if step else _VIA) if is_arc[k] else _LINEAR


def as_lines(track: Track, move: int, process: Process) -> Rows:
    """The rows after the start of one move, as lines within the tolerance."""
    return stretches(track, np.array([move]), np.zeros(1), np.ones(1), process, lines=True)[0]


def with_widths(track: Track, counts: Ints, widths: Floats, process: Process) -> Rows:
    """A deposit with a width for each of its moves' equal pieces, split where those differ."""
    move, (start, stop, own) = np.empty(len(widths), np.int64), np.empty((3, len(widths)))
    size = _find_changes(counts, widths, move, start, stop, own)
    if size == len(counts):
        rows = track.rows.copy()
        rows["width"][1:] = own[:size].repeat(1 + track.is_arc)
    else:
        rows, owner = stretches(track, move[:size], start, stop, process)
        rows["width"] = own[owner]
        rows = joined_rows([track.rows[:1], rows])
    rows["width"][0] = widths[0]
    return rows


@kernel
def _find_changes(
    counts: Ints, widths: Floats, move: Ints, start: Floats, stop: Floats, own: Floats
) -> int:
    """Write the move, the two shares and the width of each stretch that has one width."""
    size = piece = 0
    for k in range(len(counts)):
        first = 0
        for step in range(1, counts[k] + 1):
            if step == counts[k] or widths[piece] != widths[piece + 1]:
                move[size], start[size], stop[size] = k, first / counts[k], step / counts[k]
                own[size], size, first = widths[piece], size + 1, step
            piece += 1
    return size


def split(track: Track, station: float, process: Process) -> tuple[Track, int]:
    """A deposit with a location at a distance along it, and that row. One close by serves."""
    deposit, (move, share) = track.rows, place_on(track, station)
    first, last = int(track.ends[move]), int(track.ends[move + 1])
    point = track.moves.points(np.array([move]), np.array([share]))[0].tolist()
    away = [math.dist(point, deposit["position"][row].tolist()) for row in (first, last)]
    if min(away) < least_step(process):
        return track, first if away[0] < away[1] else last
    shares = np.array([0.0, share, 1.0])
    rows, owner = stretches(track, np.array([move, move]), shares[:-1], shares[1:], process)
    rows = joined_rows([deposit[: first + 1], rows, deposit[last + 1 :]])
    return Track(rows), first + int(np.count_nonzero(owner == 0))


def with_lines_for(deposit: Rows, arcs: Flags, process: Process) -> Rows:
    """The deposit with some of its moves replaced by lines within the tolerance."""
    track, parts, reached = Track(deposit), [], 0
    for move in np.flatnonzero(arcs).tolist():
        parts += [
            deposit[reached : track.ends[move] + 1],
            as_lines(track, move, process),
        ]
        reached = track.ends[move + 1] + 1
    return joined_rows([*parts, deposit[reached:]])


def divided(track: Track, counts: Ints, as_lines: Flags) -> tuple[Track, Samples]:
    """Each move in so many equal parts, and where on the old moves each new row lies."""
    stays_arc = track.is_arc & ~as_lines
    where = track.sampled(counts * (1 + stays_arc))
    rows = track.rows_at(where.move, where.share)
    rows[0] = track.rows[0]
    _, step = counted(counts * (1 + stays_arc))
    on_arc = np.where(step % 2, Motion.CIRCULAR, Motion.VIA)
    rows["motion"][1:] = on_arc * stays_arc[where.move[1:]]
    # A new row on a bead is a plain one, and any other is only passed through.
    is_new = (where.share < 1) & (np.arange(len(rows)) > 0)
    rows["role"][is_new] = np.where(track.deposits[where.move[is_new]], Role.PLAIN, Role.CLEAR)
    rows["zone"][is_new & ((rows["zone"] == b"fine") | (rows["role"] == Role.CLEAR))] = b"z0"
    rows["weld"][rows["role"] == Role.CLEAR] = b""
    return Track(rows), where


def most_parts(track: Track, process: Process) -> Ints:
    """How many equal parts each move can have, and still be lawful."""
    by_length = track.moves.length / (1.1 * least_step(process) * (1 + track.is_arc))
    by_sweep = np.where(track.is_arc, track.moves.sweep / (1.2 * MIN_SWEEP), np.inf)
    return np.asarray(np.maximum(np.minimum(by_length, by_sweep), 1), dtype=np.int64)
