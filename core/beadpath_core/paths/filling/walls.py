"""Measuring walls, to choose how far apart the next loops lie in each area."""

import math

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.model import Sizes
from beadpath_core.paths.thresholds import THRESHOLDS


def spacings(areas: Rings, targets: rays.Targets, sizes: Sizes, turn: int) -> tuple[Floats, Ints]:
    """For each owner, the spacing in mm that spreads whole beads over its main wall, and how many.

    An area with no main wall gets the path width, and a count of 0.
    """
    width = sizes.width
    probes = targets.probes(len(areas), THRESHOLDS.probe_step * width, 2 * width)
    hits = targets.hit(probes.rays, THRESHOLDS.spread_up_to * width)
    thickness = np.where(hits.squareness > THRESHOLDS.parallel, hits.distance, np.inf)
    owner, rings = areas.owner.take(probes.line), np.bincount(areas.owner).tolist()
    order = np.lexsort((thickness, owner))
    thickness, lengths = thickness.take(order), probes.length.take(order)
    firsts = [0, *np.bincount(owner, minlength=len(rings)).cumsum().tolist()]
    spacing, counts = np.array([width] * len(rings)), np.zeros(len(rings), np.int64)
    for area, ring_count in enumerate(rings):
        own = slice(firsts[area], firsts[area + 1])
        wall, share = _main_wall(
            thickness[own], lengths[own], THRESHOLDS.same_wall * width, THRESHOLDS.rival_wall
        )
        if share >= THRESHOLDS.main_wall_share:
            is_ring = ring_count == 2 and share >= THRESHOLDS.ring_share
            counts[area] = count = bead_count(wall, sizes, turn, is_ring=is_ring)
            if count > 1:
                spacing[area] = min(max(wall / count, sizes.narrowest), sizes.widest)
    return spacing, counts


def bead_count(wall: float, sizes: Sizes, turn: int, *, is_ring: bool) -> int:
    """How many beads lie across a wall of this thickness.

    The count is even where the widths allow it, because loops then fill the wall. An odd count
    leaves a centre bead, whose two ends need a start or hold the seam in place. Round a ring the
    centre bead is a loop, so any count will do.
    """
    beads = wall / sizes.width
    if wall <= sizes.one_bead_up_to:
        return 1
    if not is_ring:
        fewer = max(2 * math.floor(beads / 2), 2)
        # Levelling needs room to widen a bead, so the spacing stops short of the widest.
        widest = min(THRESHOLDS.widest_spacing[turn] * sizes.width, sizes.widest)
        pairs = sorted((fewer, fewer + 2), key=lambda count: abs(math.log(beads / count)))
        for count in pairs:
            if sizes.narrowest <= wall / count <= widest:
                return count
    count = max(round(beads + 0.02), 2)
    if wall / count < sizes.narrowest and count > 2:
        return count - 1
    return count + (wall / count > sizes.widest)


@kernel
def _main_wall(
    thickness: Floats, lengths: Floats, band: float, rival: float
) -> tuple[float, float]:
    """The middle thickness of the longest wall and its share of the boundary, from sorted probes.

    Of walls that are about as long, the thinnest counts: a remainder hurts it most.
    """
    longest = total = 0.0
    for length in lengths:
        total += length
    for is_choosing in range(2):
        support, end = 0.0, 0
        for k in range(len(lengths)):
            while end < len(lengths) and thickness[end] - thickness[k] <= band:
                support, end = support + lengths[end], end + 1
            longest = max(longest, support)
            if is_choosing and end > k and support >= rival * longest:
                middle, run = k, lengths[k]
                while run < support / 2:
                    middle += 1
                    run += lengths[middle]
                return float(thickness[middle]), support / total
            support -= lengths[k]
    return 0.0, 0.0
