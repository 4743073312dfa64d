"""Measuring walls, to choose the width of the next loop in each area."""

import math
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.compiled import inner, kernel
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import Sizes

_SPREAD_UP_TO = 9.0  # beads: a thicker wall has room to absorb its remainder further in
_PARALLEL = 0.97
_DOMINANT = 0.35  # of an area's boundary


@dataclass(frozen=True)
class Gauge:
    """For each area, in mm."""

    loop_width: Floats
    one_bead_up_to: Floats
    """A thinner wall gets one centre bead, and a thicker one a loop."""


def gauge(areas: Rings, sizes: Sizes) -> Gauge:
    """Widths that spread a whole number of beads evenly over each owner's main wall."""
    targets = rays.Targets(areas.points, areas.firsts, sizes.width)
    probes = targets.probes(len(areas), 0.5 * sizes.width, 2 * sizes.width)
    hits = targets.hit(probes.rays, _SPREAD_UP_TO * sizes.width)
    thickness = np.where(hits.squareness > _PARALLEL, hits.distance, np.inf)
    owner = areas.owner[probes.line]
    order = np.lexsort((thickness, owner))
    firsts = np.concatenate([[0], np.bincount(owner).cumsum()])
    chosen = np.empty((2, len(firsts) - 1))
    limits = sizes.width, sizes.narrowest, sizes.widest
    _choose(thickness[order], probes.length[order], firsts, *limits, chosen)
    return Gauge(chosen[0], chosen[1])


@kernel
def _choose(
    thickness: Floats,
    lengths: Floats,
    firsts: Ints,
    width: float,
    narrowest: float,
    widest: float,
    chosen: Floats,
) -> None:
    """Each area's probes come from the thinnest wall up."""
    most = min(1.5 * width, max(widest, (widest + 2 * narrowest) / 2))
    for area in range(len(firsts) - 1):
        first, stop = firsts[area], firsts[area + 1]
        threshold = _clear_threshold(thickness[first:stop], lengths[first:stop], most, width)
        while first < stop and thickness[first] <= threshold:
            first += 1
        wall, loop = _main_wall(thickness[first:stop], lengths[first:stop], width), width
        if wall:
            count = max(int(wall / width + 0.52), 2)
            if wall / count < narrowest and count > 2:
                count -= 1
            elif wall / count > widest:
                count += 1
            loop = min(max(wall / count, narrowest), widest)
        chosen[0, area], chosen[1, area] = min(loop, threshold), threshold


@inner
def _clear_threshold(thickness: Floats, lengths: Floats, most: float, width: float) -> float:
    """A wall just at the threshold would flicker between one bead and two, so keep clear of it."""
    best, least = most, math.inf
    for step in range(4, -1, -1):
        threshold, crowding = most - 0.05 * step * width, 0.0
        for k in range(len(lengths)):
            crowding += lengths[k] * (abs(thickness[k] - threshold) < 0.025 * width)
        least = min(least, crowding)
        if crowding <= least + 2 * width:
            best = threshold
    return best


@inner
def _main_wall(thickness: Floats, lengths: Floats, width: float) -> float:
    """The middle thickness of the longest wall, or 0 where none dominates.

    Of walls that are about as long, the thinnest counts: a remainder hurts it most.
    """
    longest = total = 0.0
    for length in lengths:
        total += length
    for is_choosing in range(2):
        support, end = 0.0, 0
        for k in range(len(lengths)):
            while end < len(lengths) and thickness[end] - thickness[k] <= 0.15 * width:
                support, end = support + lengths[end], end + 1
            longest = max(longest, support)
            if is_choosing and end > k and support >= 0.8 * longest:
                middle, run = k, lengths[k]
                while run < support / 2:
                    middle += 1
                    run += lengths[middle]
                return float(thickness[middle]) if support >= _DOMINANT * total else 0.0
            support -= lengths[k]
    return 0.0
