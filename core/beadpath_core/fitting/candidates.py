"""Whether one line or arc can stand for the stretch of a 2D polyline from vertex i to j.

A polyline that stays within a distance of a move from end to end also has the move within that
distance of itself, so one direction of the check gives both. An arc is named by half its
sweep, anticlockwise. In the chord's frame (x along it from its middle, y to its right), the
arc of half chord h is where  (x^2 + y^2 - h^2) sin(half) / h + 2 y cos(half)  is zero, which
stays well conditioned down to a straight line.
"""

import math

from beadpath_core.geometry.arrays import Floats
from beadpath_core.kernels.decorators import inner

Chord = tuple[float, float, float, float, float]
"""Its middle, its unit direction and half its length."""


@inner
def line_error(xy: Floats, i: int, j: int, limit: float) -> float:
    """The worst distance from the line, or any distance over the limit."""
    dx, dy = xy[j, 0] - xy[i, 0], xy[j, 1] - xy[i, 1]
    squared = max(dx * dx + dy * dy, 1e-30)
    worst = 0.0
    for k in range(i + 1, j):
        px, py = xy[k, 0] - xy[i, 0], xy[k, 1] - xy[i, 1]
        share = min(max((px * dx + py * dy) / squared, 0.0), 1.0)
        px, py = px - share * dx, py - share * dy
        worst = max(worst, px * px + py * py)
        if worst > limit * limit:
            break
    return math.sqrt(worst)


@inner
def _in_chord_frame(xy: Floats, k: int, chord: Chord) -> tuple[float, float]:
    x, y, ux, uy, _ = chord
    px, py = xy[k, 0] - x, xy[k, 1] - y
    return px * ux + py * uy, px * uy - py * ux


@inner
def arc_error(xy: Floats, i: int, j: int, chord: Chord, half: float) -> float:
    """The worst distance from the arc, between vertices too."""
    sin, cos, h = math.sin(half), math.cos(half), chord[4]
    bend = sin / h
    worst, x0, y0 = 0.0, -h, 0.0
    least, most = 0.0, 0.0
    for k in range(i + 1, j + 1):
        x, y = _in_chord_frame(xy, k, chord)
        before, beyond = (x + h) * cos + y * sin < 0, (x - h) * cos - y * sin > 0
        if (before and beyond) if cos < 0 else (before or beyond):
            worst = max(worst, math.sqrt((abs(x) - h) ** 2 + y * y))
        level = (x * x + y * y - h * h) * bend + 2 * y * cos
        least, most = min(least, level), max(most, level)
        dx, dy = x - x0, y - y0
        nearest = -(bend * (x0 * dx + y0 * dy) + cos * dy) / (bend * (dx * dx + dy * dy))
        if 0 < nearest < 1:  # the segment's point nearest to the centre
            x0, y0 = x0 + nearest * dx, y0 + nearest * dy
            level = (x0 * x0 + y0 * y0 - h * h) * bend + 2 * y0 * cos
            least, most = min(least, level), max(most, level)
        x0, y0 = x, y
    for level in (least, most):
        worst = max(worst, abs(level) / (1 + math.sqrt(max(1 + bend * level, 0.0))))
    return worst


@inner
def arc_range(xy: Floats, i: int, j: int, chord: Chord, limit: float) -> tuple[float, float, float]:
    """The least, the best and the greatest half sweep within the limit, to first order."""
    h, before, after = chord[4], i, j
    while after - before > 1:  # the vertex beside the chord's middle gives the first guess
        middle = (before + after) // 2
        is_before = _in_chord_frame(xy, middle, chord)[0] < 0
        before, after = (middle, after) if is_before else (before, middle)
    x, y = _in_chord_frame(xy, before, chord)
    x1, y1 = _in_chord_frame(xy, after, chord)
    if before == i or (after < j and x1 - 0.5 * abs(y1) < -x - 0.5 * abs(y)):
        x, y = x1, y1
    guess = math.atan2(2 * h * y, h * h - x * x - y * y)
    sin, cos = math.sin(guess), math.cos(guess)
    low, high, pull, weight = -1.0, 1.0, 0.0, 1e-30
    x0, y0, inverse = -h, 0.0, 1 / h
    for k in range(i + 1, j + 1):
        x1, y1 = _in_chord_frame(xy, k, chord)
        for is_vertex in range(2):
            x, y = (x1, y1) if is_vertex else ((x0 + x1) / 2, (y0 + y1) / 2)
            power = (x * x + y * y - h * h) * inverse
            level, slope = power * sin + 2 * y * cos, power * cos - 2 * y * sin
            if abs(slope) > 1e-9:
                steepness = 1 / slope
                centre, leeway = -level * steepness, 2 * limit * abs(steepness)
                low, high = max(low, centre - leeway), min(high, centre + leeway)
                if is_vertex:  # vertices lie on the true curve, and chords cut inside it
                    pull, weight = pull - level * slope, weight + slope * slope
        if low > high:
            break
        x0, y0 = x1, y1
    return guess + low, guess + pull / weight, guess + high


@inner
def circle(xy: Floats, i: int, j: int, limit: float) -> tuple[float, float, float, float, float]:
    """A free circle for any sweep, even past a full turn: centre, radius, sweep and error.

    The error counts the ends twice, since moves have to start and end on them, off the circle.
    """
    count = j - i + 1
    cx, cy = 0.0, 0.0
    for k in range(i, j + 1):
        cx, cy = cx + xy[k, 0], cy + xy[k, 1]
    cx, cy = cx / count, cy / count
    xx, xy_, yy, xr, yr = 0.0, 0.0, 0.0, 0.0, 0.0
    for k in range(i, j + 1):
        x, y = xy[k, 0] - cx, xy[k, 1] - cy
        xx, xy_, yy = xx + x * x, xy_ + x * y, yy + y * y
        xr, yr = xr + x * (x * x + y * y) / 2, yr + y * (x * x + y * y) / 2
    determinant = xx * yy - xy_ * xy_
    if determinant < 1e-18:
        return cx, cy, 0.0, 0.0, math.inf
    dx, dy = (xr * yy - yr * xy_) / determinant, (yr * xx - xr * xy_) / determinant
    radius = math.sqrt(dx * dx + dy * dy + (xx + yy) / count)
    cx, cy = cx + dx, cy + dy
    x0, y0 = xy[i, 0] - cx, xy[i, 1] - cy
    at_ends = abs(math.sqrt(x0 * x0 + y0 * y0) - radius)
    worst, sweep, travelled, off = at_ends, 0.0, 0.0, 0.0
    for k in range(i + 1, j + 1):
        x, y = xy[k, 0] - cx, xy[k, 1] - cy
        off = abs(math.sqrt(x * x + y * y) - radius)
        dx, dy = x - x0, y - y0
        share = min(max(-(x0 * dx + y0 * dy) / (dx * dx + dy * dy), 0.0), 1.0)
        dx, dy = x0 + share * dx, y0 + share * dy
        worst = max(worst, max(off, radius - math.sqrt(dx * dx + dy * dy)))
        if worst > limit:
            return cx, cy, radius, 0.0, math.inf
        across, along = x0 * y - y0 * x, x0 * x + y0 * y
        if abs(across) < 0.2 * along:  # the series is far quicker
            t = across / along
            step = t * (1 - t * t * (1 / 3 - t * t * (1 / 5 - t * t / 7)))
        else:
            step = math.atan2(across, along)
        sweep, travelled = sweep + step, travelled + abs(step)
        x0, y0 = x, y
    backtracking = (travelled - abs(sweep)) * radius
    return cx, cy, radius, sweep, worst + 1.16 * max(at_ends, off) + backtracking
