"""How far inside an area's boundary its loop lies, place by place.

Where the area is thick, that is half of the spacing. Where it is thin, the loop's two sides share
it equally. Where it is too thin for two beads, the loop turns back in a point.
"""

import math
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.filling import profiles, thickness, thin_parts
from beadpath_core.paths.model import Sizes
from beadpath_core.paths.thresholds import THRESHOLDS

_LOOP, _REST, _RADIUS = range(3)  # the rows of the distances that are written
_NO_TIPS = np.empty((0, 3))
_ACROSS = 2.06  # radii: an offset this deep clears a wall from one side, and leaves no sliver


class Insets(NamedTuple):
    """An area's rings with more points, and distances in mm for each point."""

    rings: Rings
    loop: Floats
    """To the loop's centre line."""
    rest: Floats
    """To what the loop leaves inside it."""
    radius: Floats
    """Half of the area's thickness, up to a little over the spacing."""
    tips: Floats
    """(x, y, radius) of the discs round thin tips that the loop keeps out of."""

    def bare(self, least: float, most: float) -> tuple[float, float]:
        """Where no loop reaches: the largest radius, and the area that lies between two radii."""
        return _measure_bare(
            self.rings.points, self.rings.firsts, self.loop, self.radius, least, most
        )

    def without(self, rings: Flags) -> "Insets":
        """The same for the other rings."""
        kept = (~rings).repeat(self.rings.counts)
        columns = self.loop[kept], self.rest[kept], self.radius[kept]
        return Insets(self.rings.only(~rings), *columns, self.tips)


def widest_slit(sizes: Sizes, turn: int) -> float:
    """The widest gap between beads, in mm, that they close by widening."""
    spare = THRESHOLDS.slit_share * (sizes.widest - sizes.width)
    return min(THRESHOLDS.slit[turn] * sizes.width, max(spare, THRESHOLDS.least_gap * sizes.width))


def insets(
    area: Rings, targets: rays.Targets, spacings: Floats, sizes: Sizes, depth: int, turn: int
) -> Insets:
    """The distances for an area with a spacing for each owner, `depth` loops inside the contour."""
    limits, width, spacings = THRESHOLDS, sizes.width, spacings[area.owner]
    slit = widest_slit(sizes, turn) / 2
    squeezed = max(limits.squeezed_pair * width / 2, sizes.narrowest)
    most = max(spacings.tolist()) + max(slit, squeezed) + limits.least_shift * width
    tip = limits.inner_tip if depth else limits.outer_tip
    found = thickness.measured(area, targets, spacings, width, tip, most)
    if depth:
        pair = max(slit, sizes.narrowest - limits.pair_shortfall * (width - sizes.narrowest))
        pair = min(pair, sizes.one_bead_up_to / 2)
        bare, tips = thin_parts.thinner_than(found, pair), _NO_TIPS
    else:
        bare, tips = thin_parts.kept_out_of(found, sizes, turn)
    scratch, loop, rest = np.empty((2, len(bare))), np.empty(len(bare)), np.empty(len(bare))
    _shifts(
        found.length,
        found.starts,
        found.radius,
        found.wall,
        found.peak,
        spacings,
        slit,
        squeezed,
        sizes.narrowest,
        min(limits.widest_pocket * width, sizes.widest),
        limits.shift_reach * width,
        limits.shift_slope,
        limits.least_shift * width,
        limits.tip_length * width,
        limits.root_inset,
        bare,
        scratch,
        loop,
        rest,
    )
    if depth == 0 and (furthest := _drawn_out(found, spacings.item(0), sizes)) is not None:
        loop = np.where(bare > 0, np.minimum(loop, furthest), loop)
    size = len(area.points) + len(bare)
    points, distances, firsts = np.empty((size, 2)), np.empty((3, size)), area.firsts.copy()
    size = _at_points(
        area.points,
        found.probes,
        found.length,
        found.segment,
        found.starts,
        loop,
        rest,
        found.radius,
        points,
        distances,
        firsts,
    )
    rings = Rings(points[:size], firsts, area.owner)
    loop, rest, radius = distances[_LOOP, :size], distances[_REST, :size], distances[_RADIUS, :size]
    return Insets(rings, loop, rest, radius, tips)


def _drawn_out(found: thickness.Thickness, spacing: float, sizes: Sizes) -> Floats | None:
    """The furthest inside that an outer loop may lie, for its metal to reach corners and rims."""
    limits, width = THRESHOLDS, sizes.width
    if found.length.sum() < limits.round_outline * found.peak.min():
        return np.maximum(limits.pin_inset * found.peak, width / 2)
    if not (sizes.corners_sink or spacing > limits.wide_outer * width):
        return None
    share = found.cornered / spacing
    return np.where(
        share < 1, share * spacing / 2 + (1 - share) * limits.corner_inset * width, np.inf
    )


@kernel
def _shifts(
    lengths: Floats,
    starts: Ints,
    radius: Floats,
    wall: Floats,
    peak: Floats,
    spacings: Floats,
    slit: float,
    squeezed: float,
    narrowest: float,
    widest: float,
    reach: float,
    slope: float,
    least: float,
    tip: float,
    root: float,
    bare: Floats,
    scratch: Floats,
    loop: Floats,
    rest: Floats,
) -> None:
    """Write `loop` and `rest`. In an even wall, a loop shifts inwards to close a slit, and
    outwards to make room for a narrow pair. `bare` becomes the distance from a bare probe."""
    stations, shift = scratch[0], scratch[1]
    for ring in range(len(spacings)):
        a, b, spacing = starts[ring], starts[ring + 1], spacings[ring]
        at, pocket = stations[a:b], min(spacing + slit, widest)
        around, is_shifted, has_bare = profiles.measure(lengths[a:b], at), False, False
        for k in range(a, b):
            spare = wall[k] - spacing
            lacking = min(squeezed - spare, spacing - narrowest)
            shift[k] = max(spare if spare < slit else lacking, 0.0) / 2
            shift[k] *= radius[k] > spacing - least and peak[k] >= pocket
            if k > a and shift[k - 1] and (spare < slit) != (wall[k - 1] - spacing < slit):
                shift[k] = 0.0
            is_shifted, has_bare = is_shifted or shift[k] > 0, has_bare or bare[k] == 0
        if is_shifted:  # a shift costs moves, so only a long stretch gets one, with ramps
            profiles.towards(shift[a:b], at, around, reach, 0.0, loop[a:b])
            profiles.towards(loop[a:b], at, around, reach, spacing, shift[a:b])
            profiles.limit_slope(shift[a:b], at, around, slope)
        if has_bare:
            profiles.limit_slope(bare[a:b], at, around, 1.0)
        for k in range(a, b):
            spare = radius[k] - spacing if peak[k] < pocket else min(radius[k] - spacing, 0.0)
            change = shift[k] if wall[k] - spacing < slit else -shift[k]
            change = spare / 2 if abs(spare) > least and not shift[k] else change
            loop[k] = spacing / 2 + change * min(max(2 * abs(change) / least - 1, 0.0), 1.0)
            rest[k] = 2 * loop[k]
            if spare > least and not shift[k]:
                rest[k] = _ACROSS / 2 * radius[k]
            elif rest[k] > wall[k] - 2 * least:
                rest[k] = max(rest[k], _ACROSS / 2 * wall[k])
            elif change < 0 and not shift[k]:
                rest[k] = spacing
            if bare[k] == 0:
                loop[k] = rest[k] = _ACROSS * radius[k]
            elif bare[k] < tip and not lengths[k]:  # the corner at the root of a thin wall
                loop[k], rest[k] = spacing / 2, spacing
            elif not lengths[k]:
                loop[k] = min(loop[k], root * min(radius[k - 1 if k > a else b - 1], radius[k + 1]))
            elif bare[k] < tip and spare < 0:
                loop[k] = max(loop[k], radius[k] * (1 - bare[k] / tip / 2))


@kernel
def _at_points(
    points: Floats,
    probes: Floats,
    lengths: Floats,
    segment: Ints,
    starts: Ints,
    loop: Floats,
    rest: Floats,
    radius: Floats,
    places: Floats,
    distances: Floats,
    firsts: Ints,
) -> int:
    """Write a place and its distances for each vertex, and each probe where a distance changes."""
    size = 0
    for ring in range(len(starts) - 1):
        first, stop = starts[ring], starts[ring + 1]
        for k in range(first, stop):
            before, after = k - 1 if k > first else stop - 1, k + 1 if k + 1 < stop else first
            change = abs(loop[before] - loop[k]) + abs(loop[after] - loop[k])
            change += abs(rest[before] - rest[k]) + abs(rest[after] - rest[k])
            is_vertex = k == first or segment[k] != segment[before]
            # Beside a concave corner, a point of its own would only leave a tiny side.
            is_wanted = change > 1e-3 and min(lengths[before], lengths[k], lengths[after]) > 0
            for is_probe in range(1 - is_vertex, 1 + is_wanted):
                other = k if is_probe or not lengths[k] else before
                for axis in range(2):
                    places[size, axis] = probes[k, axis] if is_probe else points[segment[k], axis]
                distances[_LOOP, size] = (loop[k] + loop[other]) / 2
                distances[_REST, size] = (rest[k] + rest[other]) / 2
                distances[_RADIUS, size], size = (radius[k] + radius[other]) / 2, size + 1
        places[size, 0], places[size, 1] = places[firsts[ring], 0], places[firsts[ring], 1]
        for row in range(len(distances)):
            distances[row, size] = distances[row, firsts[ring]]
        size = firsts[ring + 1] = size + 1
    return size


@kernel
def _measure_bare(
    points: Floats, firsts: Ints, loop: Floats, radius: Floats, least: float, most: float
) -> tuple[float, float]:
    largest = area = 0.0
    for ring in range(len(firsts) - 1):
        was_between = False
        for k in range(firsts[ring], firsts[ring + 1]):
            is_bare = loop[k] > 0.75 * _ACROSS * radius[k]
            largest, is_between = max(largest, is_bare * radius[k]), least < radius[k] < most
            if is_bare and is_between and was_between:
                dx, dy = points[k, 0] - points[k - 1, 0], points[k, 1] - points[k - 1, 1]
                area += math.sqrt(dx * dx + dy * dy) * radius[k]
            was_between = is_bare and is_between
    return largest, area
