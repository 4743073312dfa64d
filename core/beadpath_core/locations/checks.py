"""What a controller demands of moves, checked on the numbers as they are written."""

import math

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import budget, frames
from beadpath_core.geometry.arrays import Flags, Floats, Ints, norms
from beadpath_core.kernels.decorators import inner, kernel
from beadpath_core.locations.model import Track

MIN_STEP = 0.1
MIN_TURN = math.radians(1)
_MIN_ANGLE_AT_START = math.radians(1)
_MAX_SWEEP = math.radians(240)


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
        _judge_arc(points[k], broken[k])


@inner
def _judge_arc(points: Floats, broken: Flags) -> None:
    first = second = chord = at_start = at_via = 0.0
    for axis in range(3):
        a, c = points[1, axis] - points[0, axis], points[2, axis] - points[0, axis]
        first, second, chord = first + a * a, second + (c - a) ** 2, chord + c * c
        at_start, at_via = at_start + a * c, at_via + a * (c - a)
    for fault, is_broken in enumerate(
        (
            chord < MIN_STEP**2,
            first < MIN_STEP**2,
            second < MIN_STEP**2,
            at_start >= math.cos(_MIN_ANGLE_AT_START) * math.sqrt(first * chord),
            # The path turns at the via by half of the sweep.
            at_via < math.cos(_MAX_SWEEP / 2) * math.sqrt(first * second),
        )
    ):
        broken[fault] = is_broken


def _written(track: Track) -> Floats:
    """The positions with their rounded numbers. A contiguous copy rounds far more quickly."""
    return track.rows["position"].copy().round(budget.DECIMALS)


def _arc_faults_at(written: Floats, track: Track) -> Flags:
    """For each move, which limits it breaks at some positions. A line breaks none."""
    broken = np.zeros((len(track.is_arc), len(ARC_FAULTS)), bool)
    _judge_moves(written, track.ends, track.is_arc, broken)
    return broken


@kernel
def _judge_moves(positions: Floats, ends: Ints, is_arc: Flags, broken: Flags) -> None:
    for k in range(len(is_arc)):
        if is_arc[k]:
            _judge_arc(positions[ends[k + 1] - 2 : ends[k + 1] + 1], broken[k])


def unlawful_arcs(track: Track) -> Flags:
    """The moves that are arcs which a controller would refuse."""
    broken = _arc_faults_at(_written(track), track)
    return np.asarray(broken.any(axis=1) if np.count_nonzero(broken) else broken[:, 0])


def too_close(positions: Floats, quaternions: Floats) -> Flags:
    """For each step between locations. A turn on the spot is a move in its own right."""
    close = norms(positions[1:] - positions[:-1]) < MIN_STEP
    if np.count_nonzero(close):
        close[close] = (
            frames.turns_between(quaternions[:-1][close], quaternions[1:][close]) < MIN_TURN
        )
    return close


def faults(track: Track) -> list[Finding]:
    """The first fault of each kind on a track, with its row as the location."""
    written, found = _written(track), []
    close = too_close(written, track.rows["quaternion"]).nonzero()[0] + 1
    for row in close[:1].tolist():
        message = f"A location is within {MIN_STEP} mm of the one before."
        found.append(Finding("spacing", message, location=row, position=place_of(written[row])))
    table = _arc_faults_at(written, track)
    for reason, broken in zip(ARC_FAULTS, table.T, strict=True) if np.count_nonzero(table) else ():
        for row in track.ends[1:][broken][:1].tolist():
            message = f"An arc is refused: {reason}."
            found.append(
                Finding("arc-limit", message, location=row, position=place_of(written[row]))
            )
    return found
