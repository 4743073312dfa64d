"""Pushing a loop's acute corners and tips out into the wedges behind them.

Each becomes a V whose legs leave the loop where its two sides are a bead apart, and narrow so
that they hold just the metal of the wedge. In a short wedge, one side of an inner loop runs on
instead of a leg, which saves a move.
"""

import math
from itertools import compress, pairwise

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats
from beadpath_core.geometry.compiled import inner, kernel
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.wedges import Wedge, wedges_of

# All in beads.
_OVERHANG = 0.18
_LONGEST_LEG = 3.5
_TAPERED_FROM = 3.0


def pushed(
    loops: list[Bead], cores: Rings, inset: float, island: Rings, sizes: Sizes
) -> tuple[list[Bead], Flags]:
    """Loops of even width, and the gaps' rings that they now fill. Cores are gaps less an inset."""
    filled, result = np.zeros(len(cores), bool), list(loops)
    for k, wedges in wedges_of(loops, cores, inset, sizes).items():
        result[k], taken = _with_vees(loops[k], wedges, sizes)
        # A stub of even width is no wedge, and straight legs would cut its corners.
        if loops[k].depth == 0 and (astray := _near_contour(result[k], island, sizes)):
            sound = [wedge for wedge in wedges if complex(wedge.x, wedge.y) not in astray]
            result[k], taken = loops[k], []
            if 0 < len(sound) < len(wedges):
                result[k], taken = _with_vees(loops[k], sound, sizes)
        filled[taken] = True
    return result, filled


def _near_contour(loop: Bead, island: Rings, sizes: Sizes) -> set[complex]:
    """The ends of those legs of an outer loop's Vs whose beads would hang over the contour."""
    astray: set[complex] = set()
    for k in (~loop.outer).nonzero()[0][::2].tolist():
        start, end = loop.vertex(k), loop.vertex(k + 2)
        clearance = min(loop.widths[k : k + 2].tolist()) / 2 - _OVERHANG * sizes.width
        if island.edge.is_near(start, end, clearance):
            astray |= {start, end}
    return astray


def _with_vees(loop: Bead, found: list[Wedge], sizes: Sizes) -> tuple[Bead, list[int]]:
    """A loop with a V for each wedge that has room, and the rings of those."""
    width = float(loop.widths[0])
    # Twice round, so that a V may straddle the start.
    points = np.concatenate([loop.points, loop.points[1:], loop.points[1:]])
    along = polylines.stations(points)
    wedges = np.array(found, float)
    wedges[:, 0] += loop.length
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
        return loop, []
    rows = rows[:count]
    rows[-1, :2] = rows[0, :2]
    outer = (rows[1:, 3] > 0) & (loop.depth == 0)
    return Bead(rows[:, :2], rows[1:, 2], outer, Kind.LOOP, loop.depth), [
        w.ring for w in compress(found, done)
    ]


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
