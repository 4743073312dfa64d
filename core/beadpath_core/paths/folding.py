"""Laying a centre bead out and back from its neighbour, so that it needs no start of its own.

At a loop's corner this pushes the corner out into its wedge.
"""

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import left_of
from beadpath_core.geometry.spots import heading, leftwards, points_of, spots_of
from beadpath_core.paths.model import Bead, Kind, Sizes

_CHEAP = 0.7  # square beads: no more excess than a start and its crater bring
_DEAREST = 5.0  # square beads: more than this is a double bead, whatever it saves
_STRAIGHT = 0.1  # of a bead
_BUDGET = 0.035  # of the island's area


def excess(bead: Bead, sizes: Sizes) -> float:
    """The metal that two beads in place of this one add, since neither can be narrower."""
    pair = np.maximum(bead.widths, 2 * sizes.narrowest)
    return float(
        (bead.along[1:] - bead.along[:-1]) @ (pair - np.maximum(bead.widths, sizes.narrowest))
    )


def worth_folding(beads: list[Bead], area: float, sizes: Sizes) -> list[Bead]:
    """The centre beads to fold. A wall of one bead is laid once, and so is a path's last bead."""
    if len(beads) < 2:
        return []
    costs = {bead: excess(bead, sizes) for bead in beads if bead.kind is Kind.CENTRE}
    square = sizes.width**2
    short = [
        b
        for b, cost in costs.items()
        if cost < _CHEAP * square and b.length < (2.5 if b.depth else 1.5) * sizes.width
    ]
    rest = sorted(
        (b for b in costs if b not in short and b.depth), key=lambda b: (costs[b], b.length)
    )
    has_free_ends = any(
        bead.kind is Kind.RUN or (bead in costs and not bead.depth and bead not in short)
        for bead in beads
    )
    budget, chosen = _BUDGET * area, short
    for bead in rest if has_free_ends else rest[:-1]:
        budget -= costs[bead]
        if budget < 0 or costs[bead] > _DEAREST * square:
            break
        chosen.append(bead)
    return chosen


def hairpin(bead: Bead, sizes: Sizes) -> Bead:
    """Two beads side by side, out from the bead's start on its right and back on its left."""
    tip_gap = float(bead.widths[-1])
    pointed = tip_gap < 0.8 * sizes.width
    # The legs begin past the base, where the links from the neighbour reach them, and a blunt
    # end's turn brings metal of its own.
    start, stop = 0.4 * sizes.width, bead.length - (0.0 if pointed else 0.15 * sizes.width)
    if stop - start < 0.6 * sizes.width:
        return Bead(bead.points[-1:], np.empty(0), np.empty(0, bool), Kind.RUN, bead.depth)
    stem = _straightened(bead.between(start, stop), sizes)
    gaps = np.interp(stem.along, (stem.along[1:] + stem.along[:-1]) / 2, stem.widths)
    spread = gaps / 4
    if pointed:  # the legs close evenly, so that a straight wedge gives two straight moves
        spread = np.maximum(gaps - gaps[-1] * (stem.along / stem.length), 0) / 4
        spread[-1] = 0
    aside = left_of(polylines.vertex_tangents(stem.points)) * spread[:, None]
    out, back = stem.points - aside, (stem.points + aside)[::-1]
    halves = np.maximum(stem.widths / 2, sizes.narrowest)
    turn = np.empty(0) if pointed else halves[-1:]
    widths = np.concatenate([halves, turn, halves[::-1]])
    points = np.concatenate([out, back[int(pointed) :]])
    return Bead(points, widths, np.zeros(len(widths), bool), Kind.RUN, bead.depth)


def from_links(legs: Bead, leave: complex, rejoin: complex, sizes: Sizes) -> Bead:
    """A hairpin, or only its tip, where straight links to that would do as well."""
    if len(legs.points) != 3:
        return legs
    tip = legs.vertex(1)
    aside = (
        leftwards(heading(tip - spot), legs.vertex(k) - spot)
        for k, spot in ((0, leave), (2, rejoin))
    )
    if max(map(abs, aside)) > 2 * _STRAIGHT * sizes.width:
        return legs
    return Bead(legs.points[1:2], legs.widths[:0], legs.outer[:0], Kind.RUN, legs.depth)


def _straightened(stem: Bead, sizes: Sizes) -> Bead:
    """One segment, if the stem is nearly straight and nearly of one width."""
    start, end = stem.vertex(0), stem.vertex(-1)
    aside = ((spots_of(stem.points) - start) * heading(end - start).conjugate()).imag
    if np.abs(aside).max() > _STRAIGHT * sizes.width or np.ptp(stem.widths) > 0.5 * sizes.width:
        return stem
    return Bead.even(points_of(start, end), stem.metal / stem.length, stem.kind, stem.depth)
