"""What a controller demands of moves, checked on the numbers as they are written."""

import math

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import arcs, budget, frames
from beadpath_core.geometry.arrays import Flags, Floats, cross, dots, norms
from beadpath_core.locations.model import Track

MIN_STEP = 0.1
MIN_TURN = math.radians(1)
_MIN_ANGLE_AT_START = math.radians(1)
_MAX_SWEEP = math.radians(240)


def arc_faults(start: Floats, via: Floats, end: Floats) -> dict[str, Flags]:
    """For each of MoveC's limits, the arcs that break it."""
    to_via, to_end = via - start, end - start
    at_start = np.arctan2(norms(cross(to_via, to_end)), dots(to_via, to_end))
    return {
        f"its end is within {MIN_STEP} mm of its start": norms(to_end) < MIN_STEP,
        f"its via is within {MIN_STEP} mm of its start": norms(to_via) < MIN_STEP,
        f"its via is within {MIN_STEP} mm of its end": norms(end - via) < MIN_STEP,
        "its via and end lie under 1 degree apart, seen from its start": at_start
        < _MIN_ANGLE_AT_START,
        "it sweeps over 240 degrees": (arcs.through(start, via, end).sweep > _MAX_SWEEP)
        | (at_start > math.pi - 1e-6),
    }


def _written_arc_faults(track: Track) -> dict[str, Flags]:
    written, last = track.rows["position"].round(budget.DECIMALS), track.ends[1:][track.is_arc]
    return arc_faults(written[last - 2], written[last - 1], written[last])


def unlawful_arcs(track: Track) -> Flags:
    """The moves that are arcs which a controller would refuse."""
    unlawful = track.is_arc.copy()
    if unlawful.any():
        unlawful[track.is_arc] = np.any(list(_written_arc_faults(track).values()), axis=0)
    return unlawful


def too_close(positions: Floats, quaternions: Floats) -> Flags:
    """For each step between locations. A turn on the spot is a move in its own right."""
    close = norms(positions[1:] - positions[:-1]) < MIN_STEP
    close[close] = frames.turns_between(quaternions[:-1][close], quaternions[1:][close]) < MIN_TURN
    return close


def faults(track: Track) -> list[Finding]:
    """The first fault of each kind on a track, with its row as the location."""
    written = track.rows["position"].round(budget.DECIMALS)
    found = []
    close = np.flatnonzero(too_close(written, track.rows["quaternion"])) + 1
    for row in close[:1].tolist():
        message = f"A location is within {MIN_STEP} mm of the one before."
        found.append(Finding("spacing", message, location=row, position=place_of(written[row])))
    for reason, broken in _written_arc_faults(track).items():
        for row in track.ends[1:][track.is_arc][broken][:1].tolist():
            message = f"An arc is refused: {reason}."
            found.append(
                Finding("arc-limit", message, location=row, position=place_of(written[row]))
            )
    return found
