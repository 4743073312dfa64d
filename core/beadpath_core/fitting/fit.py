"""Replace a 2D polyline by the fewest lines and arcs that stay within a tolerance of it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beadpath_core.fitting import search, vertices
from beadpath_core.fitting.candidates import circle
from beadpath_core.fitting.search import Bounds, Vertices
from beadpath_core.geometry import budget, polylines
from beadpath_core.geometry.arcs import Moves, through
from beadpath_core.geometry.arrays import Flags, Floats, Ints, left_of
from beadpath_core.geometry.spots import points_of, spots_of
from beadpath_core.settings.process import Process

MIN_SWEEP = math.radians(4.3)  # the controller's 4 degrees, and a margin for rounding
_MAX_SWEEP = math.radians(239.5)
_MAX_TURNING_SWEEP = math.radians(170)  # a controller turns the tool the short way round
_WIDTH_BAND = 0.42  # of the path width: how much a bead's width may vary under one speed


@dataclass(frozen=True)
class Fitted:
    """A chain of m moves."""

    ends: Floats
    """(m + 1, 2): the start, then each move's end."""
    sweep: Floats
    """Anticlockwise, and zero for a line."""
    error: Floats
    width: Floats
    """The mean width of the stretch that each move stands for."""
    outer: Flags

    @property
    def middles(self) -> Floats:
        """The point halfway along each move."""
        chords = self.ends[1:] - self.ends[:-1]
        bulge = np.tan(self.sweep / 4)[:, None]
        return np.asarray(self.ends[:-1] + (chords - left_of(chords) * bulge) / 2)

    @cached_property
    def moves(self) -> Moves:
        """The moves in space, at z = 0."""
        points = np.zeros((3, len(self.sweep), 3))
        points[..., :2] = self.ends[:-1], self.middles, self.ends[1:]
        return through(*points)


def bounds_of(process: Process, mesh_error: float) -> Bounds:
    """The limits of a fit under these settings."""
    line, arc = process.line_tolerance, process.arc_tolerance
    arc = -1.0 if process.lines_only else arc  # no arc is that near
    is_steady = process.tool_spin == "fixed" and not (process.lead_angle or process.side_angle)
    return Bounds(
        budget.inner_fit_tolerance(line),
        budget.inner_fit_tolerance(arc),
        budget.outer_fit_tolerance(line, mesh_error),
        budget.outer_fit_tolerance(arc, mesh_error),
        process.min_distance + 2 * budget.ROUNDING_MM,
        MIN_SWEEP,
        min(math.radians(process.max_arc_angle), _MAX_SWEEP if is_steady else _MAX_TURNING_SWEEP),
    )


def fit(
    xy: Floats,
    widths: Floats,
    outer: Flags,
    process: Process,
    mesh_error: float = 0.0,
    stops: Sequence[float] = (),
) -> Fitted:
    """Fit a polyline without repeated points, whose segments have widths and may be outer.

    A move ends at each station in `stops`.
    """
    bounds = bounds_of(process, mesh_error)
    along = polylines.stations(xy)
    added = np.concatenate([stops, vertices.helper_stations(along, bounds.min_distance)])
    xy, along, segment = _with_vertices(xy, along, added)
    widths, outer = widths[segment], outer[segment]
    stop_vertices = [int(np.abs(along - stop).argmin()) for stop in stops]
    kink = math.radians(process.max_kink)
    v = vertices.described(xy, along, outer, stop_vertices, bounds, kink, process.path_width)
    vertices.limit_width_change(v.reach, widths, _WIDTH_BAND * process.path_width)
    table = np.zeros((len(xy), 6))
    table[1:, search.COST] = np.inf
    search.shortest_path(v, bounds, table)
    return _walked_back(v, table, along, widths)


def unfitted(xy: Floats, widths: Floats, min_distance: float) -> Fitted:
    """The polyline itself as lines, less the points that lie too close to the one before."""
    along = polylines.stations(xy)
    least = min_distance + 2 * budget.ROUNDING_MM
    sharp = np.concatenate([[False], np.abs(polylines.turns(xy)) > vertices.CORNER, [True]])
    points, kept = xy.tolist(), [0]
    for k in range(1, len(points)):
        while sharp[k] and len(kept) > 1 and math.dist(points[k], points[kept[-1]]) < least:
            kept.pop()
        if math.dist(points[k], points[kept[-1]]) >= least:
            kept.append(k)
    nothing = np.zeros(len(kept) - 1)
    return Fitted(xy[kept], nothing, nothing, _means(along, widths, along[kept]), nothing > 0)


def _with_vertices(xy: Floats, along: Floats, added: Floats) -> tuple[Floats, Floats, Ints]:
    """The polyline with vertices at more stations, and the old segment of each new one."""
    segment = polylines.segments_at(along, added)
    added = added[np.minimum(added - along[segment], along[segment + 1] - added) > 1e-4]
    wanted = np.concatenate([along, added])
    wanted.sort()
    wanted = wanted[np.concatenate([[True], wanted[1:] > wanted[:-1]])]
    return polylines.points_at(xy, along, wanted), wanted, polylines.segments_at(along, wanted[:-1])


def _means(along: Floats, widths: Floats, cuts: Floats) -> Floats:
    metal = np.concatenate([[0.0], (widths * (along[1:] - along[:-1])).cumsum()])
    laid = np.interp(cuts, along, metal)
    return np.asarray((laid[1:] - laid[:-1]) / (cuts[1:] - cuts[:-1]))


def _walked_back(v: Vertices, table: Floats, along: Floats, widths: Floats) -> Fitted:
    steps, j = [], len(table) - 1
    while j:
        steps.append((int(table.item(j, search.PREVIOUS)), j))
        j = steps[-1][0]
    spots = spots_of(v.xy)
    ends, cuts, firsts, lasts = [spots.item(0)], [0.0], [], []
    for i, j in reversed(steps):
        parts = int(table.item(j, search.PARTS))
        if parts > 1:
            x, y, radius, sweep, _ = circle(v.xy, i, j, math.inf)
            angle, shares = (
                cmath.phase(spots.item(i) - complex(x, y)),
                [k / parts for k in range(1, parts)],
            )
            ends += [complex(x, y) + cmath.rect(radius, angle + sweep * share) for share in shares]
            cuts += [along.item(i) * (1 - share) + along.item(j) * share for share in shares]
        ends.append(spots.item(j))
        cuts.append(along.item(j))
        firsts += [i] * parts
        lasts += [j] * parts
    moves, outer = table.take(lasts, axis=0), v.outer.take(lasts) > v.outer.take(firsts)
    sweeps, means = 2 * moves[:, search.HALF], _means(along, widths, np.array(cuts))
    return Fitted(points_of(*ends), sweeps, moves[:, search.ERROR], means, outer)
