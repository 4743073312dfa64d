"""The beads that fill a section, before they are joined. Equal sections share them."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from beadpath_core.geometry import offsets
from beadpath_core.geometry.clipping import wound
from beadpath_core.geometry.rings import Rings
from beadpath_core.part.model import Section
from beadpath_core.paths import hatch, onion
from beadpath_core.paths.centre_beads import LEAST_GAP, buildable_cores, centre_beads
from beadpath_core.paths.evening import evened
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.twins import Twins
from beadpath_core.settings.process import Process


@dataclass(frozen=True, eq=False)
class Filled:
    """One island and its beads."""

    island: Rings
    beads: list[Bead]


def hatch_angle(process: Process, layer: int) -> float:
    """The direction of a layer's parallel beads in degrees, or 0 where it has none."""
    if process.pattern not in ("zigzag", "lines"):
        return 0.0
    return (process.fill_angle + (layer - 1) * process.angle_step) % 180


def fill(section: Section, process: Process, angle: float) -> list[Filled]:
    """The beads of each island, and each open curve as an island of its own."""
    area, first_loops = section.rings, None
    offset, half = process.contour_offset, process.path_width / 2
    if offset is not None and not math.isclose(offset, half):
        error = onion.offset_error(process)
        first_loops = offsets.grown(area, -offset, error)
        area = offsets.grown(area, half - offset, error)
    filled = []
    for island in area.islands():
        first_loop = None
        if first_loops is not None:
            first_loop = first_loops.only(island.hold(first_loops.points[first_loops.firsts[:-1]]))
        filled.append(Filled(island, _beads(island, first_loop, section, process, angle)))
    for curve in section.curves:
        flags = np.ones(len(curve) - 1, bool)
        bead = Bead(curve, flags * process.path_width, flags, Kind.ALONE)
        filled.append(Filled(Rings.of(shapely.linestrings(curve).buffer(half)), [bead]))
    return [each for each in filled if each.beads]


def _beads(
    island: Rings, first_loop: Rings | None, section: Section, process: Process, angle: float
) -> list[Bead]:
    sizes, pattern = Sizes.of(process), process.pattern
    levels = {"contour": 1, "zigzag": process.walls, "lines": process.walls}.get(pattern)
    peeled = onion.peel(island, process, levels, first_loop)
    others = []
    twins = Twins()
    for gap, depth in peeled.gaps:
        # An island that was grown for a contour offset has corners that belong to no wall.
        if depth or first_loop is None or len(wound(gap + section.rings, 0, times=2)):
            plan = partial(centre_beads, gap, depth, island, sizes, widening=True)
            others += twins.beads(gap, depth, plan) if depth else plan()
    for core in peeled.core if pattern != "contour" else []:
        depth = process.walls
        rows = []
        if not core.buffer(-0.75 * sizes.width).is_empty:
            rows = hatch.hatch(core, math.radians(angle), depth, sizes, zigzag=pattern == "zigzag")
        uncovered = Rings.of(hatch.uncovered(core, rows))
        gaps = offsets.grown(uncovered, -LEAST_GAP * sizes.width / 2, 0.01 * sizes.width)
        others += rows
        for gap in (gaps if depth else buildable_cores(gaps, island, sizes)).islands():
            is_pocket = gap.lengths.sum() < 3 * sizes.width
            others += centre_beads(gap, depth, island, sizes, widening=is_pocket or not rows)
    return evened(peeled.loops, others, sizes, shift=first_loop is None) + others
