"""Finding the gaps that are wedges behind a loop's acute corners."""

import cmath
import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.rings import Rings
from beadpath_core.geometry.spots import heading, leftwards, spots_of
from beadpath_core.paths.model import Bead, Sizes

# All in beads.
_LONGEST = 6.0
_BASE = 0.72  # half the width of a wedge at its loop
_CROOKED = 0.14
_OFF_CENTRE = 0.09
_LONGEST_RUN_ON = 0.7
_SLIT_FROM = 2.5

_SLIT = 0.9  # of the narrowest bead


class Wedge(NamedTuple):
    """The station of a corner, and the point to which its loop has to reach."""

    station: float
    x: float
    y: float
    metal: float
    side: int
    """-1 or 1 where the side before or after the corner can run on to that point, or else 0."""
    ring: int
    """Of its core."""


def wedges_of(
    loops: list[Bead], cores: Rings, inset: float, sizes: Sizes
) -> dict[int, list[Wedge]]:
    """By the number of their loop, in order along it. Cores are gaps less an inset."""
    is_small = cores.lengths < (2 * _LONGEST + 3) * sizes.width
    is_small &= cores.of_island(np.ones(len(cores))) == 1
    if not loops or not is_small.any():
        return {}
    small, found = cores.only(is_small), defaultdict(list)
    metal = (small.areas + small.lengths * inset + math.pi * inset**2).tolist()
    rings, lines = is_small.nonzero()[0].tolist(), small.lines
    for core, k in _beside_one_loop(loops, small, inset, sizes):
        if shape := _tapering(loops[k], spots_of(lines[core]).tolist(), sizes.width):
            station, base, tip = shape
            length = abs(tip - base)
            if length > _SLIT_FROM * sizes.width and metal[core] < _SLIT * length * sizes.narrowest:
                continue  # two legs would lay far more metal than so thin a gap holds
            side, end = _run_on(loops[k], station, tip, inset) if loops[k].depth else (0, tip)
            if not side:
                # The tip is the centre of the last disc that must be covered. A cap gets further.
                end -= heading(tip - base) * (sizes.narrowest / 2 - inset)
            found[k].append(Wedge(station, end.real, end.imag, metal[core], side, rings[core]))
    return {k: sorted(own) for k, own in found.items()}


def _beside_one_loop(
    loops: list[Bead], cores: Rings, inset: float, sizes: Sizes
) -> list[tuple[int, int]]:
    """Each such core, and that loop. A core between two loops is a neck."""
    targets = rays.Targets.of([loop.points for loop in loops], sizes.width)
    point, line, _, _ = targets.near(cores.points, 0.5 * loops[0].widths[0] + 2 * inset)
    owners, beside = cores.firsts.searchsorted(point, "right") - 1, defaultdict(set)
    for core, k in zip(owners.tolist(), line.tolist(), strict=True):
        beside[core].add(k)
    return [(core, k) for core, (k, *others) in beside.items() if not others]


def _tapering(
    loop: Bead, core: list[complex], width: float
) -> tuple[float, complex, complex] | None:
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
