"""Warnings about what a section asks of the process: thin features, overhangs, loose islands."""

import math

import shapely

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import areas
from beadpath_core.geometry.areas import Area
from beadpath_core.layers.stack import Slab
from beadpath_core.settings.process import Process

FURTHEST_LEAN = 80
"""The degrees up to which a tool follows a wall."""
_OVERHANG_SLACK = 0.03  # mm: a wall at just the limit passes, whatever its mesh


def buildable(area: Area, process: Process) -> Area:
    """The area without what is thinner than the narrowest bead."""
    return areas.opened(area, 0.98 * process.min_width * process.path_width)


def too_thin(area: Area, thick: Area, process: Process) -> list[Finding]:
    """One warning for the features that the buildable area lacks, placed on the largest."""
    narrowest = process.min_width * process.path_width
    lost = areas.islands(area.difference(thick.buffer(0.2 * narrowest, quad_segs=2)))
    # A sharp corner's tip is no feature, but a pin on its own is.
    lost = [
        piece
        for piece in lost
        if piece.area > narrowest**2 / 4 or piece.distance(thick) > narrowest / 2 or thick.is_empty
    ]
    if not lost:
        return []
    total = sum(piece.area for piece in lost)
    message = f"{total:.2g} mm2 is thinner than the narrowest bead, {narrowest:g} mm."
    return [_on_largest("too-thin", message, lost)]


def unsupported(area: Area, below: Area, slab: Slab) -> list[Finding]:
    """Warnings for islands with nothing under them, and for edges that lean out too far."""
    islands = areas.islands(area)
    resting = (
        shapely.dwithin(islands, below, slab.process.path_width / 2).tolist() if islands else []
    )
    findings = [
        _on_largest("unsupported-island", "An island rests on nothing.", [island])
        for island, rests in zip(islands, resting, strict=True)
        if not rests
    ]
    angle = slab.process.max_overhang if slab.process.tool_axis == "build" else FURTHEST_LEAN
    if angle < 90 and any(resting):
        allowed = slab.process.layer_height * math.tan(math.radians(angle)) + _OVERHANG_SLACK
        carried = shapely.multipolygons([i for i, r in zip(islands, resting, strict=True) if r])
        hanging = areas.islands(carried.difference(below.buffer(allowed, join_style="mitre")))
        if sum(piece.area for piece in hanging) > _OVERHANG_SLACK * slab.process.path_width:
            message = f"The part leans out by more than {angle:g} degrees."
            findings.append(_on_largest("overhang", message, hanging))
    return findings


def _on_largest(code: str, message: str, pieces: list[Area]) -> Finding:
    largest = max(pieces, key=lambda piece: piece.area)
    return Finding(code, message, position=place_of(largest.point_on_surface().coords[0]))
