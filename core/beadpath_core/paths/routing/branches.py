"""Joining the loops that no trunk reached, each to a bead beside it, by a pair of links.

Both beads leave a gap of one spacing, and the two links close the gaps crosswise. So the path
turns into the loop and back out of it in two square hairpins, and no metal is added. A loop on
the surface leaves no gap: the links meet the two ends of its overlap.
"""

import math

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.geometry.rays import Frame, Links, first_hit
from beadpath_core.kernels.decorators import inner, kernel
from beadpath_core.paths.model import Kind
from beadpath_core.paths.routing.network import End, Network
from beadpath_core.paths.thresholds import THRESHOLDS

COST, BEAD, MIDDLE, GAP, OTHER, OTHER_MIDDLE, OTHER_GAP, WAY = range(8)
"""The columns of a contact: a place where two beads lie side by side. A negative gap is an
overlap. The way is 1 where the links join the two cuts' like ends, and else -1."""

_CUT_BEAD, _CUT_MIDDLE, _CUT_LENGTH = range(3)  # as in Cut
_ALONE, _OPEN, _SMALL_LOOP, _LOOP = range(4)
_FEWEST_PLACES, _MOST_PLACES = 12, 120  # of one loop


def contacts(network: Network, overlaps: Floats, width: float, phase: float) -> Floats:
    """The contacts of the unused loops, best first. `overlaps` has each bead's, in mm.

    The phase, from 0 to 1, says which share of each loop is preferred, so that links move.
    """
    limits, targets = THRESHOLDS, network.targets
    small, kinds = (
        limits.small_loop * width**2,
        {Kind.ALONE: _ALONE, Kind.DRAWN: _ALONE, Kind.OPEN: _OPEN},
    )
    kind = np.array(
        [kinds.get(b.kind, _LOOP - (abs(b.signed_area) < small)) for b in network.beads]
    )
    counts = np.zeros(len(kind), np.int64)
    loops = [k for k in network.unused if network.beads[k].kind is Kind.LOOP]
    places = network.lengths[loops] / (limits.contact_step * width)
    counts[loops] = places.clip(_FEWEST_PLACES, _MOST_PLACES)
    rows = np.empty((2 * int(counts.sum()), 8))
    size = _find(
        targets.points,
        targets.firsts,
        targets.line,
        targets.frame,
        targets.grid,
        targets.lists,
        network.along,
        network.outer,
        kind,
        counts,
        overlaps,
        width,
        limits.neighbour * width,
        limits.outer_opening,
        phase,
        rows,
    )
    return rows[rows[:size, COST].argsort(kind="stable")]


def attach(network: Network, found: Floats, width: float) -> None:
    """Join every unused loop that a chain of contacts connects to a used bead, best ones first."""
    known = [(cut.bead, cut.middle, cut.length) for own in network.cuts.values() for cut in own]
    cuts, chosen = (
        np.empty((len(known) + 2 * len(network.beads), 3)),
        np.empty(len(network.beads), np.int64),
    )
    cuts[: len(known)] = known
    is_used, is_loop = np.array(
        [(k in network.cuts, b.kind is Kind.LOOP) for k, b in enumerate(network.beads)]
    ).T.copy()
    clearance = THRESHOLDS.link_clearance * width
    count = _choose(
        found,
        network.lengths,
        is_loop,
        is_used,
        clearance,
        cuts,
        len(known),
        np.zeros(len(found), bool),
        chosen,
    )
    for _, bead, middle, gap, other, other_middle, other_gap, way in found[chosen[:count]].tolist():
        first, second = (
            network.cut(int(bead), middle, gap),
            network.cut(int(other), other_middle, other_gap),
        )
        for side in (-1, 1):
            network.link(End(first, side), End(second, side * int(way)))


@inner
def _at(
    points: Floats, along: Floats, first: int, stop: int, station: float
) -> tuple[complex, int]:
    """A bead's point at a station, and the start of its segment."""
    k, share = polylines.located(along[first:stop], station % along[stop - 1])
    a, b = points[first + k], points[first + k + 1]
    return complex(a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])), first + k


@inner
def _bend(points: Floats, along: Floats, first: int, stop: int, middle: float, gap: float) -> float:
    """0 where a bead runs straight through a gap and a little beyond, 0.3 at a right angle."""
    chord = (
        _at(points, along, first, stop, middle + 1.1 * gap)[0]
        - _at(points, along, first, stop, middle - 1.1 * gap)[0]
    )
    return 1 - abs(chord) / (2.2 * gap + 1e-9)


@kernel
def _find(
    points: Floats,
    firsts: Ints,
    line: Ints,
    frame: Frame,
    grid: Links,
    lists: Links,
    along: Floats,
    outer: Flags,
    kind: Ints,
    counts: Ints,
    overlaps: Floats,
    width: float,
    reach: float,
    opening: float,
    phase: float,
    rows: Floats,
) -> int:
    """Two rays from the ends of a gap that meet one other bead are links that cross nothing."""
    size = 0
    for bead in range(len(counts)):
        first, stop = firsts[bead], firsts[bead + 1]
        gap = min(width, along[stop - 1] / 4)
        for place in range(2 * counts[bead]):
            rank = (place // 2 + 0.5) / counts[bead]
            middle = (phase * (1 + bead % 3) + 0.618 * bead + rank) % 1 * along[stop - 1]
            (low, segment), high = (
                _at(points, along, first, stop, middle - gap / 2),
                _at(points, along, first, stop, middle + gap / 2)[0],
            )
            way = (high - low) * complex(0, (1 - place % 2 * 2) / (abs(high - low) + 1e-12))
            near, _, a = first_hit(
                points, frame, grid, lists, low.real, low.imag, way.real, way.imag, reach
            )
            far, _, b = first_hit(
                points, frame, grid, lists, high.real, high.imag, way.real, way.imag, reach
            )
            other, longest = line[a], max(near, far)
            if longest == math.inf or other != line[b] or other == bead or kind[other] == _ALONE:
                continue
            half = along[firsts[other + 1] - 1] / 2
            start = along[a] + abs(low + near * way - complex(points[a, 0], points[a, 1]))
            span = along[b] + abs(high + far * way - complex(points[b, 0], points[b, 1])) - start
            span = (span + half) % (2 * half) - half
            centre, opposite = start + span / 2, abs(span)
            is_at_end = kind[other] == _OPEN and abs(centre - half) > half - opposite
            if opposite > min(2 * gap, 0.7 * half) or is_at_end:
                continue
            # Best are straight beads a usual spacing apart, and off the surface.
            bend = _bend(points, along, first, stop, middle, gap) + _bend(
                points, along, firsts[other], firsts[other + 1], centre, opposite
            )
            uneven = (
                abs(near - far)
                + max(0.6 * width - longest, 0)
                + 2.5 * max(longest - 1.3 * width, 0)
            )
            is_outer, faces_outer = outer[segment], outer[a] and kind[other] != _OPEN
            row, size = rows[size], size + 1
            row[COST] = rank + 10 * bend + 4 * uneven / width + 2 * is_outer + 2 * faces_outer
            row[BEAD], row[MIDDLE], row[GAP] = bead, middle, gap
            row[OTHER], row[OTHER_MIDDLE], row[OTHER_GAP] = other, centre, opposite
            row[WAY] = math.copysign(1.0, span)
            if is_outer and not faces_outer and kind[other] != _SMALL_LOOP:
                row[GAP], row[OTHER_GAP], row[WAY] = -overlaps[bead], opening * opposite, -row[WAY]
            elif faces_outer and not is_outer and kind[bead] != _SMALL_LOOP:
                row[GAP], row[OTHER_GAP], row[WAY] = opening * gap, -overlaps[other], -row[WAY]
    return size


@kernel
def _choose(
    rows: Floats,
    lengths: Floats,
    is_loop: Flags,
    is_used: Flags,
    clearance: float,
    cuts: Floats,
    known: int,
    is_spent: Flags,
    chosen: Ints,
) -> int:
    """Prim's tree: again and again, the best contact that leads to a new loop and has room."""
    count = k = 0
    while k < len(rows):
        row, k = rows[k], k + 1
        bead, other = int(row[BEAD]), int(row[OTHER])
        if is_used[bead] == is_used[other] or is_spent[k - 1]:
            continue
        is_spent[k - 1], column = True, BEAD if is_used[bead] else OTHER
        host, new, has_room = int(row[column]), bead + other - int(row[column]), True
        whole = lengths[host]
        for cut in cuts[:known]:
            if cut[_CUT_BEAD] == host:
                away = abs(
                    (cut[_CUT_MIDDLE] - row[column + _CUT_MIDDLE] + whole / 2) % whole - whole / 2
                )
                has_room &= away > (
                    abs(cut[_CUT_LENGTH]) + abs(row[column + _CUT_LENGTH])
                ) / 2 + min(clearance, whole / 8)
        if has_room and is_loop[new]:
            for column in (BEAD, OTHER):
                for part in range(3):
                    cuts[known, part] = row[column + part]
                known += 1
            is_used[new], chosen[count], count, k = True, k - 1, count + 1, 0
    return count
