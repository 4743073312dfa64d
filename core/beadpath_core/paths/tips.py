"""Pushing a loop's acute corners and tips out into the wedges behind them.

Each becomes a V whose legs leave the loop where its two sides are a bead apart, and narrow so
that they hold just the metal of the wedge.
"""

import math

import numpy as np
import shapely

from beadpath_core.geometry import polylines
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Flags, Floats, dots, left_of, norms, unit
from beadpath_core.geometry.compiled import kernel
from beadpath_core.paths.model import Bead, Kind, Sizes

# All in beads.
_LONGEST = 6.0
_BASE = 0.72  # half the width of a wedge at its loop
_CROOKED = 0.14
_OFF_CENTRE = 0.09
_OVERHANG = 0.18
_LONGEST_LEG = 3.5
_TAPERED_FROM = 3.0


def pushed(
    loops: list[Bead], cores: np.ndarray, inset: float, island: Area, sizes: Sizes
) -> tuple[list[Bead], Flags]:
    """Loops of even width, and the gaps that they now fill. Cores are gaps shrunk by an inset."""
    filled = np.zeros(len(cores), bool)
    if not loops or not len(cores):
        return loops, filled
    width = sizes.width
    lines = np.array([shapely.linestrings(loop.points) for loop in loops])
    small = np.flatnonzero(shapely.length(cores) < (2 * _LONGEST + 3) * width)
    which, loop = shapely.STRtree(lines).query(
        cores[small], "dwithin", 0.5 * loops[0].widths[0] + 2 * inset
    )
    alone = np.bincount(which, minlength=len(small))[which] == 1  # not a neck between two loops
    core, loop = small[which[alone]], loop[alone]
    if not len(core):
        return loops, filled
    centres = shapely.get_coordinates(shapely.centroid(cores[core]))
    station = shapely.line_locate_point(lines[loop], shapely.points(centres))
    base = shapely.get_coordinates(shapely.line_interpolate_point(lines[loop], station))
    tip, is_wedge = _wedges(cores[core], base, width)
    is_wedge &= np.abs(dots(centres - base, left_of(unit(tip - base)))) < _OFF_CENTRE * width
    is_wedge &= shapely.distance(shapely.points(tip), lines[loop]) > 0.85 * norms(tip - base)
    # The core's tip is the centre of the last disc that must be covered; a cap reaches further.
    tip -= unit(tip - base) * (sizes.narrowest / 2 - inset)
    metal = shapely.area(cores[core]) + shapely.length(cores[core]) * inset + math.pi * inset**2
    wedges = np.column_stack([station, tip, metal])
    result = list(loops)
    for k in np.unique(loop[is_wedge]).tolist():
        own = np.flatnonzero(is_wedge & (loop == k))
        own = own[np.argsort(station[own])]
        result[k], filled[core[own]] = _with_vees(loops[k], wedges[own], sizes)
        if loops[k].depth == 0 and len(astray := _near_contour(result[k], island, sizes)):
            # A stub of even width is no wedge, and straight legs would cut its corners.
            bad = shapely.dwithin(shapely.points(tip[own]), shapely.multilinestrings(astray), 1e-6)
            filled[core[own]], own, result[k] = False, own[~bad], loops[k]
            if len(own) and bad.any():
                result[k], filled[core[own]] = _with_vees(loops[k], wedges[own], sizes)
    return result, filled


def _near_contour(loop: Bead, island: Area, sizes: Sizes) -> np.ndarray:
    """The legs of an outer loop's Vs whose beads would hang over the contour."""
    halves = np.flatnonzero(~loop.outer)[::2]
    legs = (
        shapely.linestrings(loop.points[halves[:, None] + np.array([0, 2])])
        if len(halves)
        else halves
    )
    if not len(legs):
        return np.asarray(legs)
    overhang = np.minimum(loop.widths[halves], loop.widths[halves + 1]) / 2 - shapely.distance(
        legs, island.boundary
    )
    return np.asarray(legs[overhang > _OVERHANG * sizes.width])


def _wedges(cores: np.ndarray, base: Floats, width: float) -> tuple[Floats, Flags]:
    """Each core's furthest point from its base, and whether it tapers straight towards that."""
    points, owner = shapely.get_coordinates(cores, return_index=True)
    offsets = points - base[owner]
    order = np.lexsort([norms(offsets), owner])
    axis = offsets[order[np.cumsum(np.bincount(owner)) - 1]]
    length = norms(axis)
    ahead, aside = dots(offsets, unit(axis)[owner]), dots(offsets, left_of(unit(axis))[owner])
    outside = np.abs(aside) > width * (_BASE * (1.15 - ahead / length[owner]) + _CROOKED)
    return base + axis, (np.bincount(owner, outside) == 0) & (length < _LONGEST * width)


def _with_vees(loop: Bead, wedges: Floats, sizes: Sizes) -> tuple[Bead, Flags]:
    """A loop with a V for each (station, x, y, metal) row that has room, and which had."""
    width = float(loop.widths[0])
    # Twice round, so that a V may straddle the start.
    points = np.concatenate([loop.points, loop.points[1:], loop.points[1:]])
    along = polylines.stations(points)
    wedges[:, 0] += loop.length
    sides = np.diff(
        wedges[:, 0], prepend=wedges[-1, 0] - loop.length, append=wedges[0, 0] + loop.length
    )
    room = np.minimum(
        0.5 * np.minimum(sides[:-1], sides[1:]), min(_LONGEST_LEG * sizes.width, 0.3 * loop.length)
    )
    rows = np.zeros((len(loop.points) + 6 * len(wedges) + 1, 4))
    done = np.zeros(len(wedges), bool)
    count = _vees(
        points, along, wedges, room, width, sizes.narrowest, _TAPERED_FROM * sizes.width, rows, done
    )
    if not count:
        return loop, done
    rows = rows[:count][np.append(True, norms(np.diff(rows[:count, :2], axis=0)) > 1e-6)]
    rows[-1, :2] = rows[0, :2]
    outer = (rows[1:, 3] > 0) & (loop.depth == 0)
    return Bead(rows[:, :2], rows[1:, 2], outer, Kind.LOOP, loop.depth), done


@kernel
def _at(points: Floats, along: Floats, station: float) -> tuple[float, float, int]:
    low, high = 0, len(along) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if along[middle] <= station else (low, middle)
    share = (station - along[low]) / (along[high] - along[low])
    x = points[low, 0] + share * (points[high, 0] - points[low, 0])
    return x, points[low, 1] + share * (points[high, 1] - points[low, 1]), high


@kernel
def _put(rows: Floats, count: int, x: float, y: float, width: float, on_loop: float) -> int:
    rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3] = x, y, width, on_loop
    return count + 1


@kernel
def _leg(
    points: Floats, along: Floats, station: float, x: float, y: float, room: float, width: float
) -> float:
    """How much of the loop a V to (x, y) replaces on each side, or 0 where none will do."""
    leg, trial, is_wide = 0.0, min(0.6 * width, room), False
    while trial > leg:
        ax, ay, a = _at(points, along, station - trial)
        bx, by, b = _at(points, along, station + trial)
        apart = math.sqrt((ax - bx) ** 2 + (ay - by) ** 2)
        if not leg and (apart > 1.7 * trial or trial < 0.25 * width):
            return 0.0  # no corner: the gap lies beside the loop
        if leg and not (_leads_to(points, a - 1, a, x, y) and _leads_to(points, b, b - 1, x, y)):
            break
        leg, was_wide, is_wide = trial, is_wide, apart > 0.97 * width and trial >= 0.8 * width
        if not is_wide:
            trial = min(leg + 0.1 * width, room)
        elif not was_wide and room - leg < 0.5 * width:  # meet the next V, for one move less
            trial = room
    return leg


@kernel
def _leads_to(points: Floats, a: int, b: int, x: float, y: float) -> bool:
    """Whether a segment points at a tip nearly enough for a straight leg to stay in its lane."""
    dx, dy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
    tx, ty = x - points[a, 0], y - points[a, 1]
    return bool(abs(dx * ty - dy * tx) < 0.42 * (dx * tx + dy * ty))


@kernel
def _vees(
    points: Floats,
    along: Floats,
    wedges: Floats,
    room: Floats,
    width: float,
    narrowest: float,
    tapered_from: float,
    rows: Floats,
    done: Flags,
) -> int:
    """Write (x, y, width of the segment before, whether that is the loop's own) rows."""
    count, vertex, first = 0, 0, 0.0
    for k in range(len(wedges) + 1):
        is_last = k == len(wedges)
        if is_last and not count:
            break
        leave, leg = first + along[-1] / 3, 0.0
        if not is_last:
            leg = _leg(points, along, wedges[k, 0], wedges[k, 1], wedges[k, 2], room[k], width)
            if not leg:
                continue
            leave = wedges[k, 0] - leg
        ax, ay, onward = _at(points, along, leave)
        if count:
            for passed in range(vertex, onward):
                count = _put(rows, count, points[passed, 0], points[passed, 1], width, 1.0)
        else:
            first = leave
        count = _put(rows, count, ax, ay, width, 1.0)
        if is_last:
            break
        bx, by, vertex = _at(points, along, wedges[k, 0] + leg)
        x, y = wedges[k, 1], wedges[k, 2]
        legs = math.sqrt((x - ax) ** 2 + (y - ay) ** 2) + math.sqrt((x - bx) ** 2 + (y - by) ** 2)
        base = min((width + math.sqrt((ax - bx) ** 2 + (ay - by) ** 2)) / 2, width)
        mean = min(max((leg * (base + 0.8 * width) + wedges[k, 3]) / legs, narrowest), width)
        taper = 0.22 * width if legs > 2 * tapered_from else 0.0
        count = _put(rows, count, (ax + x) / 2, (ay + y) / 2, mean + taper, 0.0)
        count = _put(rows, count, x, y, max(mean - taper, narrowest), 0.0)
        count = _put(rows, count, (bx + x) / 2, (by + y) / 2, max(mean - taper, narrowest), 0.0)
        count = _put(rows, count, bx, by, mean + taper, 0.0)
        done[k] = True
    return count
