"""Peeling an island: loops on true offsets, and the gaps that are too thin for a loop."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from beadpath_core.geometry import areas, budget
from beadpath_core.geometry.areas import Area
from beadpath_core.paths import tips, walls
from beadpath_core.paths.centre_beads import LEAST_GAP, buildable_cores
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.settings.process import Process

_PAD = 0.02  # of a bead: keeps two boundaries that should coincide from making slivers
_SHARPEST = 4.0  # the mitre limit: corners down to 29 degrees stay whole
_THICK = 3.9  # beads: from here on, the outer loop keeps to the nominal width
_QUAD_SEGS = 16


@dataclass
class Peeled:
    """An island, taken apart."""

    loops: list[Bead] = field(default_factory=list)
    gaps: list[tuple[Area, int]] = field(default_factory=list)
    """Thin areas, shrunk by half of the least gap, each with its depth."""
    core: list[Area] = field(default_factory=list)
    """What lies inside the last loops, where their number was limited."""


def offset_error(process: Process) -> float:
    """The share of the tolerance that offsetting may use."""
    return 0.7 * budget.OFFSET_SHARE * min(process.line_tolerance, process.arc_tolerance)


def peel(island: Area, process: Process, levels: int | None, first_loop: Area | None) -> Peeled:
    """Loops from the contour inwards. `first_loop` fixes the area that the first one encloses."""
    sizes, error = Sizes.of(process), offset_error(process)
    peeled = Peeled()
    remaining, depth = np.array([island], dtype=object), 0
    while len(remaining) and depth != levels:
        gauge = walls.gauge(remaining, sizes)
        widths = gauge.loop_width
        if depth == 0 and (levels or first_loop is not None or _is_thick(island, sizes)):
            widths = np.array([sizes.width])
        if depth:
            offsets = _shrunk(remaining, widths / 2, error)
            insides = _wide_parts(offsets, (gauge.one_bead_up_to - widths) / 2, sizes)
        elif first_loop is None:
            offsets = np.array([areas.grown_exactly(island, -widths[0] / 2, error)], dtype=object)
            insides = _wide_parts(offsets, (gauge.one_bead_up_to - widths) / 2, sizes)
        else:
            insides = np.array([first_loop], dtype=object)
        covered = shapely.buffer(insides, widths / 2 + _PAD * sizes.width, quad_segs=4)
        inset = LEAST_GAP * sizes.width / 2
        cores = shapely.get_parts(
            shapely.buffer(shapely.difference(remaining, covered), -inset, quad_segs=2)
        )
        cores = cores[~shapely.is_empty(cores)]
        if depth == 0:
            cores = buildable_cores(cores, island, sizes)
        loops = _loops(insides, widths, depth)
        if process.pattern != "contour" and (depth or first_loop is None):
            loops, filled = tips.pushed(loops, cores, inset, island, sizes)
            cores = cores[~filled]
        peeled.loops += loops
        peeled.gaps += [(core, depth) for core in cores]
        inner = shapely.get_parts(_shrunk(insides, widths / 2, error))
        remaining, depth = inner[shapely.area(inner) > (0.15 * sizes.width) ** 2], depth + 1
    peeled.core = list(remaining)
    return peeled


def _loops(insides: np.ndarray, widths: np.ndarray, depth: int) -> list[Bead]:
    polygons, owner = shapely.get_parts(shapely.orient_polygons(insides), return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    each = np.split(points, np.flatnonzero(np.diff(ring)) + 1) if len(rings) else []
    return [
        Bead.even(xy, w, Kind.LOOP, depth)
        for xy, w in zip(each, widths[owner[polygon]], strict=True)
    ]


def _is_thick(island: Area, sizes: Sizes) -> bool:
    depth = _THICK * sizes.width / 2
    # No area is deeper than its own share of its boundary, which spares most offsets.
    if island.area > depth * island.length:
        return True
    return not areas.simplified(island, 0.02 * sizes.width).buffer(-depth, quad_segs=4).is_empty


def _shrunk(shapes: np.ndarray, distances: np.ndarray, error: float) -> np.ndarray:
    return np.asarray(
        areas.simplified(shapely.buffer(shapes, -distances, quad_segs=_QUAD_SEGS), error)
    )


def _wide_parts(offsets: np.ndarray, margins: np.ndarray, sizes: Sizes) -> np.ndarray:
    """The offsets, cut off where a loop's two sides would lie on each other."""
    margins, pad = np.maximum(margins, 0.05 * sizes.width), _PAD * sizes.width
    cores = shapely.buffer(areas.simplified(offsets, pad / 4), -margins, quad_segs=4)
    cores = np.array([_without_knots(*pair, sizes) for pair in zip(cores, offsets, strict=True)])
    masks = shapely.buffer(cores, margins + pad, join_style="mitre", mitre_limit=_SHARPEST)
    kept = offsets.copy()
    shapely.prepare(masks)
    for k in np.flatnonzero(~shapely.contains_properly(masks, offsets)):
        pieces = areas.islands(shapely.intersection(offsets[k], masks[k]))
        pieces = [piece for piece in pieces if piece.area > 2 * margins[k] ** 2]
        kept[k] = areas.together(pieces)
    return kept


def _without_knots(core: Area, offset: Area, sizes: Sizes) -> Area:
    """Where thin walls meet, their beads cover the knot better than a tiny loop would."""
    pieces, width = areas.islands(core), sizes.width
    kept = [p for p in pieces if p.area > 0.15 * width**2 or p.length > 4 * width]
    if len(kept) == len(pieces) or offset.length < core.length + 4 * width:
        return core
    return areas.together(kept)
