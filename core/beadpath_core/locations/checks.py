"""What a controller demands of moves, checked on the numbers as they are written."""

import math

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import budget, frames
from beadpath_core.geometry.arrays import Flags, Floats, norms
from beadpath_core.kernels.decorators import kernel
from beadpath_core.locations.model import Track

MIN_STEP = 0.1
MIN_TURN = math.radians(1)
_MIN_ANGLE_AT_START = math.radians(1)
_MAX_SWEEP = math.radians(240)
_ARC_ROWS = np.array([2, 1, 0])


ARC_FAULTS = (
    f"its end is within {MIN_STEP} mm of its start",
    f"its via is within {MIN_STEP} mm of its start",
    f"its via is within {MIN_STEP} mm of its end",
    "its via and end lie under 1 degree apart, seen from its start",
    "it sweeps over 240 degrees",
)


def arc_faults(points: Floats) -> Flags:
    """For (n, 3, 3) starts, vias and ends, which of MoveC's limits each arc breaks."""
    broken = np.empty((len(points), len(ARC_FAULTS)), bool)
    _judge(np.ascontiguousarray(points, float), broken)
    return broken


@kernel
def _judge(points: Floats, broken: Flags) -> None:
    for k in range(len(points)):
        first = second = chord = at_start = at_via = 0.0
        for axis in range(3):
            a, c = points[k, 1, axis] - points[k, 0, axis], points[k, 2, axis] - points[k, 0, axis]
            first, second, chord = first + a * a, second + (c - a) ** 2, chord + c * c
            at_start, at_via = at_start + a * c, at_via + a * (c - a)
        row = broken[k]
        row[0], row[1], row[2] = chord < MIN_STEP**2, first < MIN_STEP**2, second < MIN_STEP**2
        row[3] = at_start >= math.cos(_MIN_ANGLE_AT_START) * math.sqrt(first * chord)
        # The path turns at the via by half of the sweep.
        row[4] = at_via < math.cos(_MAX_SWEEP / 2) * math.sqrt(first * second)


def _written_arc_faults(track: Track) -> Flags:
    rows = track.ends[1:][track.is_arc, None] - _ARC_ROWS
    return arc_faults(track.rows["position"][rows].round(budget.DECIMALS))


def unlawful_arcs(track: Track) -> Flags:
    """The moves that are arcs which a controller would refuse."""
    unlawful = track.is_arc.copy()
    unlawful[track.is_arc] = _written_arc_faults(track).any(axis=1)
    return unlawful


def too_close(positions: Floats, quaternions: Floats) -> Flags:
    """For each step between locations. A turn on the spot is a move in its own right."""
    close = norms(positions[1:] - positions[:-1]) < MIN_STEP
    if close.any():
        close[close] = (
            frames.turns_between(quaternions[:-1][close], quaternions[1:][close]) < MIN_TURN
        )
    return close


def faults(track: Track) -> list[Finding]:
    """The first fault of each kind on a track, with its row as the location."""
    written = track.rows["position"].round(budget.DECIMALS)
    found = []
    close = np.flatnonzero(too_close(written, track.rows["quaternion"])) + 1
    for row in close[:1].tolist():
        message = f"A location is within {MIN_STEP} mm of the one before."
        found.append(Finding("spacing", message, location=row, position=place_of(written[row])))
    table = _written_arc_faults(track)
    for reason, broken in zip(ARC_FAULTS, table.T, strict=True) if table.any() else ():
        for row in track.ends[1:][track.is_arc][broken][:1].tolist():
            message = f"An arc is refused: {reason}."
            found.append(
                Finding("arc-limit", message, location=row, position=place_of(written[row]))
            )
    return found
