"""The shortest path through a polyline's vertices, with lines and arcs as its steps.

Only the few furthest vertices that a number of moves can reach are followed up, and landmarks.
That keeps the time linear, and the result within a few percent of a full search.
"""

import math
from typing import NamedTuple

from beadpath_core.fitting.candidates import arc_error, arc_range, circle, line_error
from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.kernels.decorators import inner, kernel

BARRED, PLAIN, LANDMARK = 0, 1, 2
"""Whether a move may end on a vertex, and whether ending there is always tried."""
COLUMNS = 6
COST, TIE_BREAK, PREVIOUS, HALF, PARTS, ERROR = range(COLUMNS)
"""The columns of the search's table."""

_FOLLOWED = 5
_TRIED = 8
_FAR, _NEAR, _FITS = 0, 1, 2
_STRAYING = 1000.0  # the cost of a move that min_distance forces out of tolerance
_BRIEF = 1.0  # what a move under the calm length costs more
_SWEEP_SLACK = 0.01  # a mesh's circle sweeps a hair more or less than the true one


class Vertices(NamedTuple):
    """A polyline, and what holds at each vertex."""

    xy: Floats
    along: Floats
    rank: Ints
    reach: Ints
    """The furthest vertex that one move from here may end on."""
    outer: Ints
    """How many segments before this vertex belong to the outer bead."""
    heading: Floats
    leeway: Floats
    """How far a move's direction may differ from the heading here."""


class Bounds(NamedTuple):
    """The tolerances and limits of a fit, in mm and radians."""

    line: float
    arc: float
    outer_line: float
    outer_arc: float
    min_distance: float
    min_sweep: float
    max_sweep: float
    calm_length: float


@inner
def _wrapped(angle: float) -> float:
    return angle - 2 * math.pi * math.floor(angle / (2 * math.pi) + 0.5)


@inner
def _largest_half(chord: float, max_sweep: float) -> float:
    """Rounding changes the sweep of a short arc noticeably, so it keeps a margin."""
    return (max_sweep - max(0.004 / chord - 0.004, 0.0)) / 2


@inner
def one_move(v: Vertices, bounds: Bounds, i: int, j: int) -> tuple[int, float, float]:
    """Whether one move leads from i to j (or comes near), its half sweep and its error."""
    xy = v.xy
    dx, dy = xy[j, 0] - xy[i, 0], xy[j, 1] - xy[i, 1]
    chord = math.sqrt(dx * dx + dy * dy)
    is_outer = v.outer[j] > v.outer[i]
    line_limit = bounds.outer_line if is_outer else bounds.line
    arc_limit = bounds.outer_arc if is_outer else bounds.arc
    direction = math.atan2(dy, dx)
    at_start, at_end = _wrapped(direction - v.heading[i]), _wrapped(v.heading[j] - direction)
    smooth_low = max(at_start - v.leeway[i], at_end - v.leeway[j])
    smooth_high = min(at_start + v.leeway[i], at_end + v.leeway[j])
    error = line_error(xy, i, j, line_limit)
    if error <= line_limit and smooth_low <= 0 <= smooth_high and chord >= bounds.min_distance:
        return _FITS, 0.0, error
    outcome = _NEAR if error <= line_limit else _FAR
    if j == i + 1 or chord < 1e-6:
        return outcome, 0.0, error
    frame = xy[i, 0] + dx / 2, xy[i, 1] + dy / 2, dx / chord, dy / chord, chord / 2
    low, best, high = arc_range(xy, i, j, frame, arc_limit)
    largest = _largest_half(chord, bounds.max_sweep)
    low, high = max(low, -largest), min(high, largest)
    if low > high:
        return outcome, 0.0, error
    low, high = max(low, smooth_low), min(high, smooth_high)
    if best > 0:
        low = max(low, bounds.min_sweep / 2)
    else:
        high = min(high, -bounds.min_sweep / 2)
    if low > high:
        return _NEAR, 0.0, error
    margin = 0.1 * (high - low)
    half = min(max(best, low + margin * (low > -largest)), high - margin * (high < largest))
    if chord / (2 * math.cos(half / 2)) < bounds.min_distance:
        return _NEAR, 0.0, error
    error = arc_error(xy, i, j, frame, half)
    return (_FITS if error <= arc_limit else _NEAR), half, error


@inner
def equal_arcs(v: Vertices, bounds: Bounds, i: int, j: int) -> tuple[int, float, float, float]:
    """The same for two or more equal parts of one circle, with their count."""
    limit = bounds.outer_arc if v.outer[j] > v.outer[i] else bounds.arc
    cx, cy, radius, sweep, error = circle(v.xy, i, j, limit)
    if error > limit:
        return _FAR, 0.0, error, 0.0
    largest = 2 * _largest_half(2 * radius * math.sin(bounds.max_sweep / 2), bounds.max_sweep)
    if largest < bounds.min_sweep * 2:
        return _NEAR, 0.0, error, 0.0
    parts = float(math.ceil(abs(sweep) / largest - _SWEEP_SLACK))
    if parts < 2:
        return _NEAR, 0.0, error, 0.0
    each = min(abs(sweep) / parts, largest)
    error += radius * (abs(sweep) / parts - each) / 2
    fits = error <= limit and 2 * radius * math.sin(each / 4) >= bounds.min_distance + error
    for k in (i, j):
        tangent = math.atan2(v.xy[k, 1] - cy, v.xy[k, 0] - cx) + math.copysign(math.pi / 2, sweep)
        fits = fits and abs(_wrapped(tangent - v.heading[k])) + error / radius <= v.leeway[k]
    return (_FITS if fits else _NEAR), math.copysign(each / 2, sweep), error, parts


@inner
def _offer(v: Vertices, bounds: Bounds, table: Floats, i: int, j: int, several: bool) -> int:
    """Try the step from i to j, and note it if it is the best way to j so far."""
    if several:
        outcome, half, error, parts = equal_arcs(v, bounds, i, j)
    else:
        (outcome, half, error), parts = one_move(v, bounds, i, j), 1.0
    if outcome != _FITS:
        return outcome
    if v.rank[j] == BARRED:
        return _NEAR
    # Among equally short programs: whole circles, then lines, then the smallest errors.
    dx, dy = v.xy[j, 0] - v.xy[i, 0], v.xy[j, 1] - v.xy[i, 1]
    is_brief = not several and dx * dx + dy * dy < bounds.calm_length**2
    cost = table[i, COST] + parts + _BRIEF * is_brief
    tie_break = table[i, TIE_BREAK] + 10 + 2 * (half != 0) + error / max(bounds.line, bounds.arc)
    if cost < table[j, COST] or (cost == table[j, COST] and tie_break < table[j, TIE_BREAK]):
        table[j, COST], table[j, TIE_BREAK], table[j, PREVIOUS] = cost, tie_break, i
        table[j, HALF], table[j, PARTS], table[j, ERROR] = half, parts, error
    return _FITS


@inner
def _explore(
    v: Vertices, bounds: Bounds, table: Floats, i: int, first: int, guess: int, several: bool
) -> int:
    """Offer the furthest steps from i that end after `first`, and return the furthest end."""
    last = v.reach[i]
    near, far, furthest = first, last + 1, i
    j, stride = min(max(guess, first + 1), last), 1 if guess > first + 4 else 4
    while far - near > 1:  # gallop from the guess, then bisect
        outcome = _offer(v, bounds, table, i, j, several)
        near, far = (near, j) if outcome == _FAR else (j, far)
        furthest = j if outcome == _FITS else furthest
        j = min(near + stride, last) if far > last else (near + far) // 2
        if near == first:
            j = max(j, far - stride) if not several else first + 1
        stride *= 2
    found, landmarks, due = 0, 0, min(near + 2, last)
    for j in range(due, first, -1):
        is_landmark = v.rank[j] == LANDMARK and landmarks < 3
        if is_landmark or (j <= due and found < _TRIED):
            landmarks += is_landmark
            is_known = table[j, COST] <= table[i, COST] + 1 and not is_landmark
            if is_known or _offer(v, bounds, table, i, j, several) == _FITS:
                found, furthest = found + 1, max(furthest, j)
            due = j - (1 + (near - j) // 12 if j < near else 1)
    return furthest


@kernel
def shortest_path(v: Vertices, bounds: Bounds, table: Floats) -> int:
    """Fill a table of zeros with the best step to each vertex. Returns the moves to the last."""
    for j in range(1, len(table)):
        table[j, COST] = math.inf
    front = 0
    for i in range(len(table) - 1):
        last = v.reach[i]
        if table[i, COST] >= table[last, COST]:
            continue
        rivals = 0
        for j in range(front, i, -1):
            rivals += table[j, COST] <= table[i, COST]
            if rivals >= _FOLLOWED:
                break
        if rivals >= _FOLLOWED and v.rank[i] != LANDMARK:
            continue
        furthest = i
        for attempt in range(4):
            several = attempt % 2 == 1
            if attempt < 2 and front <= i:  # between two corners, one line or circle is likely
                fits = _offer(v, bounds, table, i, last, several) == _FITS
                furthest = last if fits else i
            elif attempt >= 2:
                furthest = max(furthest, _explore(v, bounds, table, i, furthest, front, several))
            if furthest == last:
                break
        if furthest == i:
            furthest = _stray(v, bounds, table, i)
        front = max(front, furthest)
    moves, j = 0, len(table) - 1
    while j:
        moves, j = moves + int(table[j, PARTS]), int(table[j, PREVIOUS])
    return moves


@inner
def _stray(v: Vertices, bounds: Bounds, table: Floats, i: int) -> int:
    """With no lawful step from i, take a line to the first vertex that is far enough away."""
    j = i + 1
    while j < len(table) - 1:
        dx, dy = v.xy[j, 0] - v.xy[i, 0], v.xy[j, 1] - v.xy[i, 1]
        if v.rank[j] != BARRED and dx * dx + dy * dy >= bounds.min_distance**2:
            break
        j += 1
    error = line_error(v.xy, i, j, math.inf)
    dx, dy = v.xy[j, 0] - v.xy[i, 0], v.xy[j, 1] - v.xy[i, 1]
    too_short = dx * dx + dy * dy < bounds.min_distance**2
    limit = bounds.outer_line if v.outer[j] > v.outer[i] else bounds.line
    cost = table[i, COST] + 4 + _STRAYING * (max(error / limit - 1, 0.0) + 100 * too_short)
    if cost < table[j, COST]:
        table[j, COST], table[j, TIE_BREAK], table[j, PREVIOUS] = cost, table[i, TIE_BREAK], i
        table[j, HALF], table[j, PARTS], table[j, ERROR] = 0.0, 1.0, error
    return j
