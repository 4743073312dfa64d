"""Keeping the tool aimed at its bead, when its tip stands off from that by z_offset."""

from typing import NamedTuple

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP
from beadpath_core.geometry import frames
from beadpath_core.geometry.arcs import Moves
from beadpath_core.geometry.arrays import Flags, Floats, Ints, counted, cross, dots, norms, unit
from beadpath_core.locations import checks, depositing, orientation
from beadpath_core.locations.model import Pinned, Role, Rows, Track
from beadpath_core.settings.process import Process

_CHECKED_SHARES = np.arange(1, 8) / 8
_MOST_ROUNDS = 10
_LEAST_TURN = 2 * checks.MIN_TURN  # so that a step is lawful even where the tip stands still
_LEAST_SHARE = 0.2  # of the tolerance, which aiming may use even where fitting has used all


def is_needed(process: Process) -> bool:
    """Whether the tip leaves the normal through its bead."""
    return bool(process.z_offset and (process.lead_angle or process.side_angle))


def bead_moves(track: Track, process: Process) -> Moves:
    """The moves of the place that the tool is aimed at, which z_offset parts from its tip."""
    rows = track.rows
    if not process.z_offset or not (
        rows["aim"].any() or (rows["normal"] != rows["normal"][0]).any()
    ):
        return track.moves
    return track.moves_through(rows["position"] - rows["aim"] - process.z_offset * rows["normal"])


def without_sway(track: Track, process: Process) -> Track:
    """A deposit with shorter moves where a tool that spins on a curved face would miss its bead.

    The shortest turn between two locations then sways the tool's axis off the normals between them.
    """
    if not process.z_offset or process.tool_spin == "fixed":
        return track
    upright = process.model_copy(update={"lead_angle": 0.0, "side_angle": 0.0})
    for _ in range(_MOST_ROUNDS):
        normals, ends = track.rows["normal"], track.ends
        if (normals == normals[0]).all():
            break
        turns = orientation.quaternions(track.rows, upright)[ends]
        ups = _up_the_tool(frames.slerp(turns[:-1], turns[1:], np.full(len(ends) - 1, 0.5)))
        halfway = unit(normals[ends[:-1]] + normals[ends[1:]])
        wanted = np.where(track.is_arc[:, None], normals[ends[1:] - 1], halfway)
        ahead = track.moves.tangents(np.arange(len(ups)), np.full(len(ups), 0.5))
        misses = np.abs(process.z_offset * dots(ups, cross(wanted, ahead)))
        is_missing = misses > _spare(track, process)
        can_halve = depositing.most_parts(track, process) > 1
        if (too_flat := is_missing & ~can_halve & track.is_arc).any():
            track = Track(depositing.with_lines_for(track.rows, too_flat, process))
        elif (is_missing & can_halve).any():
            track = depositing.divided(track, 1 + (is_missing & can_halve), ~track.is_arc)[0]
        else:
            break
    return track


def turn_vias(track: Track) -> None:
    """Give each via the orientation that the tool has there.

    A controller turns the tool from an arc's start to its end, whatever the via asks for.
    """
    move = track.is_arc.nonzero()[0]
    via, places = track.ends[move] + 1, track.rows["position"]
    before, after = norms(places[via] - places[via - 1]), norms(places[via + 1] - places[via])
    track.rows["quaternion"][via] = track.quaternions(move, before / (before + after))


def aim(rows: Rows, process: Process) -> None:
    """Move each tip from the normal through its bead onto the tool's axis."""
    rows["aim"] = process.z_offset * (_up_the_tool(rows["quaternion"]) - rows["normal"])
    rows["position"] += rows["aim"]


def missing_arcs(aimed: Track, process: Process) -> Flags:
    """The arcs on which the aim leaves the bead, or which a controller refuses once aimed.

    The tip swings about the bead, so that its true way is no circle.
    """
    found, arcs = checks.unlawful_arcs(aimed).copy(), aimed.is_arc.nonzero()[0]
    found[arcs] |= aimed.moves.sweep[arcs] < 0.98 * MIN_SWEEP
    found[arcs] |= _misses(aimed, arcs, process).off_bead > _spare(aimed, process)[arcs]
    return found


def steps_between(track: Track, process: Process) -> tuple[Rows, Ints]:
    """The further rows that keep the aim along straight moves, and the move that each lies on.

    At a sharp corner the tool swings far within one move, and its tip would cut the swing short.
    """
    is_bead = track.deposits & (track.of_moves("role") != Role.BACK.value)
    lines = (is_bead & ~track.is_arc & (track.turns > 0)).nonzero()[0]
    misses, spare = _misses(track, lines, process), _spare(track, process)[lines]
    # Half as long a step misses its place by a quarter.
    counts = np.ceil(np.sqrt(misses.off_place / spare)) * (misses.off_bead > spare)
    counts = np.minimum(counts, track.turns[lines] // _LEAST_TURN).clip(1).astype(np.int64)
    line, step = counted(counts - 1)
    rows = track.rows_at(lines[line], (step + 1) / counts[line])
    rows["position"] -= rows["aim"]
    aim(rows, process)
    rows["role"], rows["pinned"] = Role.PLAIN.value, rows["pinned"] | Pinned.ADDED.value
    rows["zone"][rows["zone"] == b"fine"] = b"z0"
    return rows, lines[line]


def _spare(track: Track, process: Process) -> Floats:
    """For each move, the mm of its tolerance that are left for aiming."""
    tolerance = np.where(track.is_arc, process.arc_tolerance, process.line_tolerance)
    return np.asarray(np.maximum(tolerance - track.of_moves("error"), _LEAST_SHARE * tolerance))


class _Misses(NamedTuple):
    """For some moves, in mm: the furthest off that the tool's axis meets the layer."""

    off_place: Floats
    """From where it should be at that moment."""
    off_bead: Floats
    """From any place of the move."""


def _misses(track: Track, moves: Ints, process: Process) -> _Misses:
    move, share = moves.repeat(len(_CHECKED_SHARES)), np.tile(_CHECKED_SHARES, len(moves))
    rows, up = track.rows, _up_the_tool(track.quaternions(move, share))
    beads = bead_moves(track, process)
    start, end = (rows["normal"][track.ends[move + k]] for k in (0, 1))
    normal = unit(start + (end - start) * share[:, None])
    off = track.moves.points(move, share) - beads.points(move, share)
    off -= up * (dots(off, normal) / dots(up, normal))[:, None]
    ahead, length = beads.tangents(move, share), beads.length[move]
    beside = off - ahead * dots(off, ahead).clip(-share * length, (1 - share) * length)[:, None]
    by_move = (norms(each).reshape(-1, len(_CHECKED_SHARES)) for each in (off, beside))
    return _Misses(*(each.max(axis=1) for each in by_move))


def _up_the_tool(quaternions: Floats) -> Floats:
    return np.asarray(-frames.matrices_of(quaternions)[:, :, 2])
