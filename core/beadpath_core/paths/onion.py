"""Peeling an island: loops on true offsets, and the gaps that are too thin for a loop."""

from dataclasses import dataclass, field

import numpy as np

from beadpath_core.geometry import budget, offsets
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.clipping import wound
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths import tips, walls
from beadpath_core.paths.centre_beads import LEAST_GAP, buildable_cores
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.settings.process import Process

_PAD = 0.02  # of a bead: keeps two boundaries that should coincide from making slivers
_SHARPEST = 4.0  # the mitre limit: corners down to 29 degrees stay whole
_THICK = 3.9  # beads: from here on, the outer loop keeps to the nominal width


@dataclass
class Peeled:
    """An island, taken apart."""

    loops: list[Bead] = field(default_factory=list)
    gaps: list[tuple[Rings, int]] = field(default_factory=list)
    """Thin areas, shrunk by half of the least gap, each with its depth."""
    core: list[Area] = field(default_factory=list)
    """What lies inside the last loops, where their number was limited."""


def offset_error(process: Process) -> float:
    """The share of the tolerance that offsetting may use."""
    return 0.7 * budget.OFFSET_SHARE * min(process.line_tolerance, process.arc_tolerance)


def peel(island: Rings, process: Process, levels: int | None, first_loop: Rings | None) -> Peeled:
    """Loops from the contour inwards. `first_loop` fixes the area that the first one encloses."""
    sizes, error = Sizes.of(process), offset_error(process)
    peeled = Peeled()
    remaining, depth = island, 0
    while len(remaining) and depth != levels:
        gauge = walls.gauge(remaining, sizes)
        widths = gauge.loop_width
        if depth == 0 and (levels or first_loop is not None or _is_thick(island, widths[0], sizes)):
            widths = np.array([sizes.width])
        if depth or first_loop is None:
            inset = offsets.grown(remaining, -widths / 2, error)
            insides = _wide_parts(inset, (gauge.one_bead_up_to - widths) / 2, sizes)
        else:
            insides = first_loop
        cores = _gap_cores(remaining, insides, widths, sizes)
        if depth == 0:
            cores = buildable_cores(cores, island, sizes)
        loops = [
            Bead.even(points, width, Kind.LOOP, depth)
            for points, width in zip(insides.lines, widths[insides.owner].tolist(), strict=True)
        ]
        if process.pattern != "contour" and (depth or first_loop is None):
            loops, filled = tips.pushed(loops, cores, LEAST_GAP * sizes.width / 2, island, sizes)
            cores = cores.only(~filled)
        peeled.loops += loops
        peeled.gaps += [(core, depth) for core in cores.islands()]
        inner = offsets.grown(insides, -widths / 2, error)
        inner = inner.only(inner.of_island(inner.areas) > (0.15 * sizes.width) ** 2)
        remaining, depth = inner.by_island(), depth + 1
    peeled.core = list(remaining.polygons())
    return peeled


def _is_thick(island: Rings, loop_width: float, sizes: Sizes) -> bool:
    """Whether the outer loop keeps to the nominal width, in place of this one."""
    depth = _THICK * sizes.width / 2
    # No area is deeper than its own share of its boundary, which spares most offsets.
    if loop_width == sizes.width or island.areas.sum() > depth * island.lengths.sum():
        return True
    return bool(len(offsets.grown(island, -depth, _PAD * sizes.width)))


def _gap_cores(area: Rings, insides: Rings, widths: Floats, sizes: Sizes) -> Rings:
    """What loops leave of an area outside them, shrunk by half of the least gap."""
    inset, pad = LEAST_GAP * sizes.width / 2, _PAD * sizes.width
    room = offsets.moved(area, -inset, pad / 4)
    return wound(room + -offsets.moved(insides, widths / 2 + pad + inset, pad / 4), pad / 20)


def _wide_parts(insets: Rings, margins: Floats, sizes: Sizes) -> Rings:
    """The insets, cut off where a loop's two sides would lie on each other."""
    margins, pad = np.maximum(margins, 0.05 * sizes.width), _PAD * sizes.width
    cores = _without_knots(offsets.grown(insets, -margins, pad / 2), insets, sizes)
    if not len(cores):
        return cores
    masks = offsets.grown(cores, margins + pad, pad / 2, mitre=_SHARPEST)
    kept = wound(insets + masks, 0, times=2)
    return kept.only(kept.of_island(kept.areas) > 2 * margins[kept.owner] ** 2)


def _without_knots(cores: Rings, insets: Rings, sizes: Sizes) -> Rings:
    """Where thin walls meet, their beads cover the knot better than a tiny loop would."""
    width = sizes.width
    kept = (cores.of_island(cores.areas) > 0.15 * width**2) | (
        cores.of_island(cores.lengths) > 4 * width
    )
    if kept.all():
        return cores
    around = np.bincount(insets.owner, insets.lengths)
    walls = around - np.bincount(cores.owner, cores.lengths, len(around))
    return cores.only(kept | (walls < 4 * width)[cores.owner])
