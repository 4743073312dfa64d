"""Warnings about what a section asks of the process: thin features, overhangs, loose islands."""

import math

import numpy as np
import shapely

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import offsets
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.clipping import wound
from beadpath_core.geometry.rings import Rings
from beadpath_core.layers.stack import Slab
from beadpath_core.settings.process import Process

FURTHEST_LEAN = 80
"""The degrees up to which a tool follows a wall."""
_ERROR = 0.005  # of the narrowest bead
_OVERHANG_SLACK = 0.03  # mm: a wall at just the limit passes, whatever its mesh


def buildable(area: Rings, process: Process) -> Rings:
    """The area without what is thinner than the narrowest bead."""
    narrowest = process.min_width * process.path_width
    return offsets.opened(area, 0.98 * narrowest, _ERROR * narrowest)


def too_thin(area: Rings, thick: Rings, process: Process) -> list[Finding]:
    """One warning for the features that the buildable area lacks, placed on the largest."""
    narrowest = process.min_width * process.path_width
    pieces = wound(area + -offsets.moved(thick, 0.2 * narrowest, _ERROR * narrowest), 0)
    if not len(pieces):
        return []
    # A sharp corner's tip is no feature, but a pin on its own is.
    is_pin = np.abs(pieces.areas[pieces.shell, None] - area.areas).min(axis=1) < 1e-4 * narrowest**2
    lost = list(
        pieces.only(is_pin | (pieces.of_island(pieces.areas) > narrowest**2 / 4)).polygons()
    )
    if not lost:
        return []
    total = sum(piece.area for piece in lost)
    message = f"{total:.2g} mm2 is thinner than the narrowest bead, {narrowest:g} mm."
    return [_on_largest("too-thin", message, lost)]


def unsupported(area: Rings, below: Rings, slab: Slab) -> list[Finding]:
    """Warnings for islands with nothing under them, and for edges that lean out too far."""
    process, island = slab.process, area.by_island().owner
    resting, findings = np.bincount(island.repeat(area.counts), below.hold(area.points)) > 0, []
    if not resting.all():  # it may still lie close beside, or all round, what is below
        islands = area.polygons()
        resting = shapely.dwithin(islands, below.as_area(), process.path_width / 2)
        findings = [
            _on_largest("unsupported-island", "An island rests on nothing.", [each])
            for each in islands[~resting]
        ]
    angle = process.max_overhang if process.tool_axis == "build" else FURTHEST_LEAN
    if angle < 90 and resting.any():
        allowed = process.layer_height * math.tan(math.radians(angle)) + _OVERHANG_SLACK
        reached = offsets.moved(below, allowed, _OVERHANG_SLACK / 10, mitre=5)
        hanging = wound(area.only(resting[island]) + -reached, 0)
        if hanging.areas.sum() > _OVERHANG_SLACK * process.path_width:
            message = f"The part leans out by more than {angle:g} degrees."
            findings.append(_on_largest("overhang", message, list(hanging.polygons())))
    return findings


def _on_largest(code: str, message: str, pieces: list[Area]) -> Finding:
    largest = max(pieces, key=lambda piece: piece.area)
    return Finding(code, message, position=place_of(largest.point_on_surface().coords[0]))
