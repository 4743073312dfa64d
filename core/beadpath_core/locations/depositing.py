"""Making and dividing deposits: a path's locations without its approach, run back and retract."""

import math
from dataclasses import dataclass, replace

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP, Fitted
from beadpath_core.geometry import budget, frames
from beadpath_core.geometry.arrays import Flags, Floats, Ints, counted, norms
from beadpath_core.locations.model import Motion, Role, Rows, Samples, Track, joined_rows, new_rows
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
    thickness: Floats | None = None
    """Of the layer under each segment, as a share of layer_height."""
    ahead: Floats | None = None
    """The direction of a wrapped pattern at each point."""
    breaks: Flags | None = None
    """The points on which a location must fall."""
    chart: Floats | None = None
    """Each point in the plane in which a curved layer is levelled."""
    stretch: Floats | None = None
    """Each segment's width on the part, for each mm of width in that plane."""

    def with_widths(self, lengths: Floats, widths: Floats) -> "Polyline":
        """The same with the widths of some stretches, which together are about as long as it."""
        return replace(self, widths=_means(lengths, widths, norms(np.diff(self.points, axis=0))))

    def widths_over(self, lengths: Floats) -> Floats:
        """Its mean widths over some stretches, which together are about as long as it."""
        return _means(norms(np.diff(self.points, axis=0)), self.widths, lengths)

    def moved(self, frame: Floats) -> "Polyline":
        """The same taken through a rigid 4 x 4 transform."""
        turn = frame[:3, :3].T
        ahead = None if self.ahead is None else self.ahead @ turn
        return replace(
            self, points=frames.moved(frame, self.points), normals=self.normals @ turn, ahead=ahead
        )


def _means(lengths: Floats, values: Floats, others: Floats) -> Floats:
    """From values over stretches of some lengths, their means over other stretches."""
    along, cuts = (np.append(0.0, (each + 1e-6).cumsum()) for each in (lengths, others))
    sums = np.append(0.0, ((lengths + 1e-6) * values).cumsum())
    cuts *= along[-1] / cuts[-1]
    return np.asarray(np.diff(np.interp(cuts, along, sums)) / np.diff(cuts))


def in_plane(fitted: Fitted, plane: Floats, width: float) -> Rows:
    """The deposit of moves that were fitted in the x, y plane of a frame."""
    move, is_via = row_moves(fitted.sweep != 0)
    xy = np.concatenate(
        [fitted.ends[:1], np.where(is_via[:, None], fitted.middles[move], fitted.ends[move + 1])]
    )
    rows = new_rows(frames.lifted(plane, xy), plane[:3, 2], width)
    rows["motion"], rows["error"][1:] = motions(is_via), fitted.error[move]
    return rows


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
    rows = track.rows[track.rows["role"] <= Role.NOM]
    rows["role"] = Role.PLAIN
    rows["position"] -= rows["aim"]
    rows["aim"] = 0
    return rows


def least_step(process: Process) -> float:
    """The least distance between locations that is still min_distance after rounding."""
    return process.min_distance + 2 * budget.ROUNDING_MM


def place_on(track: Track, station: float) -> tuple[int, float]:
    """The move at a distance along a track, and the share of it."""
    along = np.cumsum(track.moves.length)
    move = min(int(along.searchsorted(station)), len(along) - 1)
    short = (along.item(move) - station) / max(track.moves.length.item(move), 1e-12)
    return move, min(max(1 - short, 0.0), 1.0)


def rows_along(track: Track, move: int, shares: Floats) -> Rows:
    """Plain linear rows on a move, with its data."""
    rows = track.rows_at(np.full(len(shares), move), shares)
    rows["role"] = Role.PLAIN
    return rows


def stretches(
    track: Track, move: Ints, start: Floats, stop: Floats, process: Process, *, lines: bool = False
) -> tuple[Rows, Ints]:
    """The rows after the starts of stretches of moves, and the stretch that each row belongs to.

    A stretch runs between two shares of its move. It stays an arc where it may be one.
    """
    part, least = stop - start, least_step(process)
    length, sweep = part * track.moves.length[move], part * track.moves.sweep[move]
    is_lawful = (sweep >= MIN_SWEEP) & (length * np.sinc(sweep / 4 / np.pi) >= 2 * least)
    is_arc = track.is_arc[move] & (is_lawful | (part == 1)) & (not lines)
    spent, tolerance = track.of_moves("error")[move], process.line_tolerance
    left = budget.outer_fit_tolerance(tolerance, budget.MESH_SHARE * tolerance) - spent
    chords = np.ceil(np.sqrt(length * sweep / (8 * np.maximum(left, _SPLIT_SHARE * tolerance))))
    chords = np.minimum(chords, length // (1.1 * least))
    counts = np.where(is_arc, 2, np.maximum(chords, 1)).astype(np.int64)
    owner, step = counted(counts)
    shares = stop[owner] - part[owner] * (1 - (step + 1) / counts[owner])
    rows = track.rows_at(move[owner], shares)
    rows["role"], rows["motion"] = Role.PLAIN, is_arc[owner] * (step + 1)
    rows["error"] += (length * sweep / (8 * counts**2) * ~is_arc)[owner]
    return rows, owner


def as_lines(track: Track, move: int, process: Process) -> Rows:
    """The rows after the start of one move, as lines within the tolerance."""
    return stretches(track, np.array([move]), np.zeros(1), np.ones(1), process, lines=True)[0]


def with_widths(track: Track, counts: Ints, widths: Floats, process: Process) -> Rows:
    """A deposit with a width for each of its moves' equal pieces, split where those differ."""
    move, step = counted(counts)
    is_last = np.append((move[1:] != move[:-1]) | (widths[1:] != widths[:-1]), True)
    last = is_last.nonzero()[0]
    if len(last) == len(counts):
        rows = track.rows.copy()
        rows["width"][1:] = widths[last].repeat(1 + track.is_arc)
    else:
        first, move = np.append(0, last[:-1] + 1), move[last]
        shares = step[first] / counts[move], (step[last] + 1) / counts[move]
        rows, owner = stretches(track, move, *shares, process)
        rows["width"] = widths[last[owner]]
        rows = joined_rows([track.rows[:1], rows])
    rows["width"][0] = widths[0]
    return rows


def split(track: Track, station: float, process: Process) -> tuple[Track, int]:
    """A deposit with a location at a distance along it, and that row. One close by serves."""
    deposit, (move, share) = track.rows, place_on(track, station)
    first, last = int(track.ends[move]), int(track.ends[move + 1])
    point = track.moves.points(np.array([move]), np.array([share]))[0]
    away = [math.dist(point, deposit["position"][row]) for row in (first, last)]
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
