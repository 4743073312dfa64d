"""Pushing a loop's acute corners out into the wedges that its round bead would leave empty."""

import math

import numpy as np
import shapely

from beadpath_core.geometry import polylines
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import norms, unit
from beadpath_core.paths.model import Bead, Kind, Sizes, chained

_POCKET = 0.09  # of a bead: the radius of the pocket that may remain, as behind a right angle
_ACUTE = math.radians(103)  # a gentler turn leaves no pocket worth two more moves
_HAIRPIN = math.radians(155)  # a sharper one has a centre bead behind it


def pushed(loop: Bead, area: Area, sizes: Sizes) -> Bead:
    """A loop of even width that lies in an area, with a narrower V at each acute corner."""
    turn = polylines.turns(np.vstack([loop.points[-2], loop.points]))
    acute = np.flatnonzero((turn > _ACUTE) & (turn < _HAIRPIN))
    if not len(acute):
        return loop
    width = float(loop.widths[0])
    corners = loop.along[:-1][turn > _ACUTE / 2]
    sides = np.diff(corners, append=corners[0] + loop.length)
    start = (corners[sides.argmax()] + sides.max() / 2) % loop.length
    ring, pieces, reached = loop.starting_at(start), [], 0.0
    for station, k in sorted(((loop.along[k] - start) % loop.length, k) for k in acute):
        side = int(np.searchsorted(corners, loop.along[k]))
        room = 0.42 * min(sides[side], sides[side - 1])
        half = (math.pi - turn[k]) / 2
        # Longer legs would move the loop's own inner corner, and open the next pocket.
        leg = min(max(width / 2 / math.tan(half), 0.8 * width), room)
        pocket = _POCKET * sizes.width
        push = (width / 2 - pocket) / math.sin(half) - width / 2 - pocket
        leave, rejoin = ring.point_at(station - leg), ring.point_at(station + leg)
        corner = loop.points[k]
        outwards = unit(unit(corner - leave) + unit(corner - rejoin))
        narrower = max(width * leg / float(norms(corner + push * outwards - leave)), sizes.narrowest)
        tip = corner + (push + (width - narrower) / 2) * outwards
        clearance = area.boundary.distance(shapely.points(tip))
        if leg < 0.3 * width or clearance < 0.35 * narrower / 2 or not area.covers(shapely.points(tip)):
            continue
        pieces += [
            ring.between(reached, station - leg),
            Bead.even(np.array([leave, tip, rejoin]), narrower, Kind.RUN),
        ]
        reached = station + leg
    return chained([*pieces, ring.between(reached, ring.length)], width) if pieces else loop


def uncovered(gap: Area, loops: list[Bead], width: float) -> Area:
    """What the pushed corners leave of the gap round loops of this width."""
    for loop in loops:
        legs = np.flatnonzero(loop.widths != width)
        if len(legs):
            lines = shapely.linestrings(np.stack([loop.points[legs], loop.points[legs + 1]], axis=1))
            gap = gap.difference(shapely.union_all(shapely.buffer(lines, loop.widths[legs] / 2, quad_segs=4)))
    return gap
