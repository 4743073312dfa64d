"""Pushing a loop's acute corners and tips out into the wedges behind them.

Each becomes a V whose legs leave the loop where its two sides are a bead apart, and narrow so
that they hold just the metal of the wedge. In a short wedge, one side of an inner loop runs on
instead of a leg, which saves a move.
"""

import cmath
import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.arrays import Flags, Floats
from beadpath_core.geometry.compiled import inner, kernel
from beadpath_core.geometry.rings import Rings
from beadpath_core.geometry.spots import heading, leftwards, spots_of
from beadpath_core.paths.model import Bead, Kind, Sizes

# All in beads.
_LONGEST = 6.0
_BASE = 0.72  # half the width of a wedge at its loop
_CROOKED = 0.14
_OFF_CENTRE = 0.09
_OVERHANG = 0.18
_LONGEST_LEG = 3.5
_TAPERED_FROM = 3.0
_LONGEST_RUN_ON = 0.7
_SLIT_FROM = 2.5
_SLIT = 0.9  # of the narrowest bead


def pushed(
    loops: list[Bead], cores: Rings, inset: float, island: Rings, sizes: Sizes
) -> tuple[list[Bead], Flags]:
    """Loops of even width, and the gaps' rings that they now fill. Cores are gaps less an inset."""
    filled = np.zeros(len(cores), bool)
    is_small = (cores.lengths < (2 * _LONGEST + 3) * sizes.width) & (
        cores.of_island(np.ones(len(cores))) == 1
    )
    if not loops or not is_small.any():
        return loops, filled
    found, result, ring = (
        _wedges(loops, cores.only(is_small), inset, sizes),
        list(loops),
        is_small.nonzero()[0],
    )
    for k, own in found.items():
        core, wedges = ring[[number for number, _ in own]], np.array([row for _, row in own])
        result[k], filled[core] = _with_vees(loops[k], wedges, sizes)
        # A stub of even width is no wedge, and straight legs would cut its corners.
        if loops[k].depth == 0 and (astray := _near_contour(result[k], island, sizes)):
            is_sound = np.array([complex(x, y) not in astray for x, y in wedges[:, 1:3].tolist()])
            filled[core], result[k] = False, loops[k]
            if is_sound.any() and not is_sound.all():
                result[k], filled[core[is_sound]] = _with_vees(loops[k], wedges[is_sound], sizes)
    return result, filled


def _wedges(
    loops: list[Bead], cores: Rings, inset: float, sizes: Sizes
) -> dict[int, list[tuple[int, tuple[float, ...]]]]:
    """By loop, the cores that are its wedges, each with a (station, x, y, metal, side) row."""
    targets = rays.Targets([loop.points for loop in loops], sizes.width)
    point, line, _, _ = targets.near(cores.points, 0.5 * loops[0].widths[0] + 2 * inset)
    beside = defaultdict(set)
    for core, k in zip(
        (cores.firsts.searchsorted(point, "right") - 1).tolist(), line.tolist(), strict=True
    ):
        beside[core].add(k)
    found, lines = defaultdict(list), cores.lines
    metal = (cores.areas + cores.lengths * inset + math.pi * inset**2).tolist()
    for core, (k, *others) in beside.items():
        # Between two loops, it is a neck.
        if not others and (wedge := _wedge(loops[k], spots_of(lines[core]).tolist(), sizes.width)):
            station, base, tip = wedge
            length = abs(tip - base)
            if length > _SLIT_FROM * sizes.width and metal[core] < _SLIT * length * sizes.narrowest:
                continue  # two legs would lay far more metal than so thin a gap holds
            side, end = _run_on(loops[k], station, tip, inset) if loops[k].depth else (0, tip)
            if not side:
                # The tip is the centre of the last disc that must be covered. A cap gets further.
                end -= heading(tip - base) * (sizes.narrowest / 2 - inset)
            found[k].append((core, (station, end.real, end.imag, metal[core], side)))
    return {k: sorted(own, key=lambda entry: entry[1]) for k, own in found.items()}


def _wedge(loop: Bead, core: list[complex], width: float) -> tuple[float, complex, complex] | None:
    """The station and point of a core's base, and its tip, if it tapers straight towards that."""
    moment, area = 0j, 0.0
    for a, b in pairwise(core):
        share = leftwards(a - core[0], b - a)
        moment, area = moment + share * (core[0] + a + b), area + share
    centre = moment / (3 * area)
    station = loop.nearest(centre)
    base = loop.point_at(station)
    tip = max(core, key=lambda spot: abs(spot - base))
    length, turn = abs(tip - base), heading(tip - base).conjugate()
    if length >= _LONGEST * width or abs(((centre - base) * turn).imag) >= _OFF_CENTRE * width:
        return None
    for spot in core:
        offset = (spot - base) * turn
        if abs(offset.imag) > width * (_BASE * (1.15 - offset.real / length) + _CROOKED):
            return None
    return (
        (station, base, tip)
        if abs(tip - loop.point_at(loop.nearest(tip))) > 0.85 * length
        else None
    )


def _run_on(loop: Bead, station: float, tip: complex, inset: float) -> tuple[int, complex]:
    """The side before (-1) or after (1) a corner whose cap can reach a tip, and its end."""
    width, corner, best = float(loop.widths[0]), loop.point_at(station), (0.2, 0, tip)
    for side in (-1, 1):
        near, far = (
            loop.point_at((station + side * share * width) % loop.length) for share in (0.5, 1)
        )
        ahead = heading(corner - near)
        turn = cmath.phase(ahead * (near - far).conjugate())
        wanted = (tip - corner) * ahead.conjugate()
        run = wanted.real - math.sqrt(max((width / 2 + 0.3 * inset) ** 2 - wanted.imag**2, 0))
        if abs(turn) < best[0] and run < _LONGEST_RUN_ON * width and abs(wanted.imag) < width / 2:
            run = max(run, 0.1 * width)
            # On the side's own circle, so that one arc takes it in.
            best = abs(turn), side, corner + ahead * cmath.rect(run, turn * (0.5 + run / width))
    return best[1:]


def _near_contour(loop: Bead, island: Rings, sizes: Sizes) -> set[complex]:
    """The ends of those legs of an outer loop's Vs whose beads would hang over the contour."""
    astray: set[complex] = set()
    for k in (~loop.outer).nonzero()[0][::2].tolist():
        start, end = loop.vertex(k), loop.vertex(k + 2)
        clearance = min(loop.widths[k : k + 2].tolist()) / 2 - _OVERHANG * sizes.width
        if island.edge.is_near(start, end, clearance):
            astray |= {start, end}
    return astray


def _with_vees(loop: Bead, wedges: Floats, sizes: Sizes) -> tuple[Bead, Flags]:
    """A loop with a V for each row of `_wedges` that has room, and which had."""
    width = float(loop.widths[0])
    # Twice round, so that a V may straddle the start.
    points = np.concatenate([loop.points, loop.points[1:], loop.points[1:]])
    along = polylines.stations(points)
    wedges = wedges + np.array([loop.length, 0, 0, 0, 0])
    stations = wedges[:, 0].tolist()
    sides = [
        b - a
        for a, b in pairwise([stations[-1] - loop.length, *stations, stations[0] + loop.length])
    ]
    most = min(_LONGEST_LEG * sizes.width, 0.3 * loop.length)
    room = np.array([min(a / 2, b / 2, most) for a, b in pairwise(sides)])
    rows = np.zeros((len(loop.points) + 6 * len(wedges) + 1, 4))
    done = np.zeros(len(wedges), bool)
    count = _vees(
        points, along, wedges, room, width, sizes.narrowest, _TAPERED_FROM * sizes.width, rows, done
    )
    if not count:
        return loop, done
    rows = rows[:count]
    rows[-1, :2] = rows[0, :2]
    outer = (rows[1:, 3] > 0) & (loop.depth == 0)
    return Bead(rows[:, :2], rows[1:, 2], outer, Kind.LOOP, loop.depth), done


@inner
def _at(points: Floats, along: Floats, station: float) -> tuple[float, float, int]:
    low, high = 0, len(along) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if along[middle] <= station else (low, middle)
    share = (station - along[low]) / (along[high] - along[low])
    x = points[low, 0] + share * (points[high, 0] - points[low, 0])
    return x, points[low, 1] + share * (points[high, 1] - points[low, 1]), high


@inner
def _put(rows: Floats, count: int, x: float, y: float, width: float, on_loop: float) -> int:
    if count and abs(x - rows[count - 1, 0]) + abs(y - rows[count - 1, 1]) <= 2e-6:
        return count
    rows[count, 0], rows[count, 1], rows[count, 2], rows[count, 3] = x, y, width, on_loop
    return count + 1


@inner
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


@inner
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
            leave = wedges[k, 0] - leg * (wedges[k, 4] >= 0)
        ax, ay, onward = _at(points, along, leave)
        if count:
            for passed in range(vertex, onward):
                count = _put(rows, count, points[passed, 0], points[passed, 1], width, 1.0)
        else:
            first = leave
        count = _put(rows, count, ax, ay, width, 1.0)
        if is_last:
            break
        x, y, side = wedges[k, 1], wedges[k, 2], wedges[k, 4]
        bx, by, vertex = _at(points, along, wedges[k, 0] + leg * (side <= 0))
        out, back = (
            math.sqrt((x - ax) ** 2 + (y - ay) ** 2),
            math.sqrt((x - bx) ** 2 + (y - by) ** 2),
        )
        base = min((width + math.sqrt((ax - bx) ** 2 + (ay - by) ** 2)) / 2, width)
        metal, done[k] = leg * (base + 0.8 * width) + wedges[k, 3], True
        if side:
            mean = (metal - (leg + min(out, back)) * width) / max(out, back)
            mean = min(max(mean, narrowest), width)
            count = _put(rows, count, x, y, width if side < 0 else mean, 0.0)
            count = _put(rows, count, bx, by, mean if side < 0 else width, 0.0)
            continue
        mean = min(max(metal / (out + back), narrowest), width)
        taper = 0.22 * width if out + back > 2 * tapered_from else 0.0
        count = _put(rows, count, (ax + x) / 2, (ay + y) / 2, mean + taper, 0.0)
        count = _put(rows, count, x, y, max(mean - taper, narrowest), 0.0)
        count = _put(rows, count, (bx + x) / 2, (by + y) / 2, max(mean - taper, narrowest), 0.0)
        count = _put(rows, count, bx, by, mean + taper, 0.0)
    return count
