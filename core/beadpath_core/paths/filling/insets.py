"""How far inside an area's boundary its loop lies, place by place.

Where the area is thick, that is half of the spacing. Where it is thin, the loop's two sides share
it equally. Where it is too thin for two beads, the loop turns back in a point.
"""

from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import rays
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.filling import profiles, thickness, thin_parts
from beadpath_core.paths.model import Sizes
from beadpath_core.paths.thresholds import THRESHOLDS

_X, _Y, _LOOP, _REST, _RADIUS = range(5)  # the columns of the points that are written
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

    @property
    def is_bare(self) -> Flags:
        """Where no loop reaches."""
        return self.loop > 0.75 * _ACROSS * self.radius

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
    most = float(spacings.max()) + max(slit, squeezed) + limits.least_shift * width
    tip = limits.inner_tip if depth else limits.outer_tip
    found = thickness.measured(area, targets, spacings, width, tip, most)
    if depth:
        pair = max(slit, sizes.narrowest - limits.pair_shortfall * (width - sizes.narrowest))
        pair = min(pair, sizes.one_bead_up_to / 2)
        bare = np.where((found.radius < pair) & (found.length > 0), 0.0, np.inf)
        tips = np.empty((0, 3))
    else:
        bare, tips = thin_parts.kept_out_of(found, sizes, turn)
    stations, shift, loop, rest = np.empty((4, len(bare)))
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
        stations,
        shift,
        loop,
        rest,
    )
    if depth == 0:
        loop = np.where(bare > 0, np.minimum(loop, _drawn_out(found, spacings[0], sizes)), loop)
    rows, firsts = np.empty((len(area.points) + len(bare), 5)), area.firsts.copy()
    size = _at_points(
        area.points,
        found.probes,
        found.length,
        found.segment,
        found.starts,
        loop,
        rest,
        found.radius,
        rows,
        firsts,
    )
    rings = Rings(rows[:size, :_LOOP].copy(), firsts, area.owner)
    loop, rest, radius = rows[:size, _LOOP:].T.copy()
    return Insets(rings, loop, rest, radius, tips)


def _drawn_out(found: thickness.Thickness, spacing: float, sizes: Sizes) -> Floats:
    """The furthest inside that an outer loop may lie, for its metal to reach corners and rims."""
    limits, width, most = THRESHOLDS, sizes.width, np.full(len(found.length), np.inf)
    if found.length.sum() < limits.round_outline * found.peak.min():
        return np.maximum(limits.pin_inset * found.peak, width / 2)
    if sizes.corners_sink or spacing > limits.wide_outer * width:
        share = found.cornered / spacing
        most = np.where(
            share < 1, share * spacing / 2 + (1 - share) * limits.corner_inset * width, most
        )
    return most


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
    stations: Floats,
    shift: Floats,
    loop: Floats,
    rest: Floats,
) -> None:
    """Write `loop` and `rest`. In an even wall, a loop shifts inwards to close a slit, and
    outwards to make room for a narrow pair. `bare` becomes the distance from a bare probe."""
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
    rows: Floats,
    firsts: Ints,
) -> int:
    """Write (x, y, loop, rest, radius) for each vertex, and each probe where a distance changes."""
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
                other, row, size = k if is_probe or not lengths[k] else before, rows[size], size + 1
                row[_X] = probes[k, 0] if is_probe else points[segment[k], 0]
                row[_Y] = probes[k, 1] if is_probe else points[segment[k], 1]
                row[_LOOP], row[_REST] = (loop[k] + loop[other]) / 2, (rest[k] + rest[other]) / 2
                row[_RADIUS] = (radius[k] + radius[other]) / 2
        for column in range(5):
            rows[size, column] = rows[firsts[ring], column]
        size = firsts[ring + 1] = size + 1
    return size
