"""One layer, from its beads to its measured paths."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.fitting import fit, patching
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.job.model import PlannedBuild, PlannedLayer, PlannedPath, Region
from beadpath_core.layers.stack import Slab
from beadpath_core.locations import checks, courses, dressing
from beadpath_core.locations.model import Track
from beadpath_core.paths.model import Bead, Sizes
from beadpath_core.report import coverage, totals
from beadpath_core.settings.process import Process

_VOID_SHARE = 0.01
_METAL_SHARE = 1.25


def fitted(bead: Bead, process: Process, mesh_error: float) -> fit.Fitted:
    """A bead as moves whose widths the process can lay, with a location where _nom belongs."""
    sizes = Sizes.of(process)
    widths = sizes.clipped(bead.widths)
    if process.fit_arcs:
        start, _ = dressing.process_distances(bead.length, process)
        result = fit.fit(bead.points, widths, bead.outer, process, mesh_error, [start] if start else [])
    else:
        result = fit.unfitted(bead.points, widths, process.min_distance)
    return replace(result, width=sizes.stepped(result.width))


def laid(beads: Sequence[Bead], region: Region, slab: Slab, build: PlannedBuild) -> PlannedLayer:
    """The layer in which these beads are the paths."""
    process, plane = slab.process, build.plane(slab.tool_height)
    pairs = [(bead, fitted(bead, process, build.shape.error_mm)) for bead in beads]
    least = courses.least_step(process)
    pairs = [(b, moves) for b, moves in pairs if len(moves.sweep) and norms(np.diff(moves.ends, axis=0)).min() >= least - 1e-9]
    moves = [each for _, each in pairs]
    if process.pattern != "contour":
        moves = patching.patched(moves, region.rings, Sizes.of(process), process.min_distance)
    paths = []
    for (bead, _), each in zip(pairs, moves, strict=True):
        points = frames.moved(plane, np.column_stack([bead.points, np.zeros(len(bead.points))]))
        original = courses.Polyline(points, plane[None, :3, 2], bead.widths, bead.outer)
        paths.append(PlannedPath(dressing.dressed(courses.in_plane(each, plane), process), original))
    return measured(paths, region, slab, build)


def measured(paths: Sequence[PlannedPath], region: Region, slab: Slab, build: PlannedBuild) -> PlannedLayer:
    """A layer of these paths, checked and measured."""
    process, tracks = slab.process, [path.track for path in paths]
    area = region.section.area.area
    voids = coverage.voids(region.rings, tracks, build.shape.frame.T, process.path_width)
    seconds = _seconds(tracks)
    wait = process.dwell + max(process.min_layer_time - seconds - process.dwell, 0) if paths else 0.0
    sums = totals.of_layer(tracks, process.layer_height, area, voids.area, seconds + wait)
    flat = list(region.too_thin)
    if process.pattern != "contour" and voids.area > _VOID_SHARE * area:
        message = f"{100 * voids.area / area:.1f} % of the layer is void."
        flat.append(Finding("void", message, position=place_of(voids.strokes[0, :2])))
    findings = list(placed(flat, slab, build))
    if area and not region.section.curves and sums.metal_mm3 > _METAL_SHARE * sums.volume_mm3:
        message = f"The layer gets {100 * sums.metal_mm3 / sums.volume_mm3:.0f} % of the metal that it holds."
        findings.append(Finding("excess-metal", message, slab.build, slab.number))
    for number, track in enumerate(tracks):
        found = checks.faults(track) + _strays(track, process)
        findings += [replace(f, build=slab.build, layer=slab.number, path=number) for f in found]
    return PlannedLayer(slab, region, tuple(paths), sums, voids, wait, tuple(findings))


def placed(findings: Iterable[Finding], slab: Slab, build: PlannedBuild) -> tuple[Finding, ...]:
    """Findings with a position in the build's x and y, placed on this layer in the work object."""
    plane = build.plane(slab.tool_height)
    return tuple(
        replace(f, build=slab.build, layer=slab.number, position=place_of(frames.moved(plane, np.array(f.position))))
        for f in findings
    )


def _strays(track: Track, process: Process) -> list[Finding]:
    row = int(track.rows["error"].argmax())
    error = track.rows["error"][row]
    if error <= 1.15 * max(process.line_tolerance, process.arc_tolerance):
        return []
    message = f"The path strays by {error:.2f} mm at a detail smaller than min_distance."
    return [Finding("tolerance", message, location=row, position=place_of(track.rows["position"][row]))]


def _seconds(tracks: Sequence[Track]) -> float:
    seconds = sum(float((track.moves.length / track.of_moves("speed")).sum()) for track in tracks)
    for before, after in zip(tracks, tracks[1:], strict=False):
        gap: Floats = after.rows["position"][0] - before.rows["position"][-1]
        seconds += float(norms(gap) / after.rows["speed"][0])
    return seconds
