"""From a layer's beads to its paths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beadpath_core.fitting import fit, patching
from beadpath_core.geometry import frames, polylines
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.job import measuring
from beadpath_core.job.model import PlannedLayer, PlannedPath, Site
from beadpath_core.locations import courses, dressing
from beadpath_core.locations import curved as curved_courses
from beadpath_core.locations.courses import Polyline
from beadpath_core.locations.model import Rows, Track
from beadpath_core.paths.model import Bead, Sizes
from beadpath_core.report import coverage
from beadpath_core.settings.process import Process


def _fitted(bead: Bead, process: Process, mesh_error: float) -> fit.Fitted:
    """A bead as moves whose widths the process can lay, with a location where _nom belongs."""
    sizes = Sizes.of(process)
    # Rounded, so that points which were taken into space and back give the same moves.
    points, widths = bead.points.round(7), sizes.clipped(bead.widths)
    if process.fit_arcs:
        start, _ = dressing.process_distances(bead.length, process)
        result = fit.fit(points, widths, bead.outer, process, mesh_error, [start] if start else [])
    else:
        result = fit.unfitted(points, widths, process.min_distance)
    return replace(result, width=sizes.stepped(result.width))


def _patched(
    fits: list[fit.Fitted], site: Site, process: Process, others: Floats
) -> list[fit.Fitted]:
    if process.pattern == "contour":
        return fits
    return patching.patched(
        fits, others, site.region.buildable, Sizes.of(process), process.min_distance
    )


def _fits(beads: Sequence[Bead], site: Site) -> dict[Bead, fit.Fitted]:
    """Each bead's moves in the plane. A mere dot is left out."""
    process = site.slab.process
    least = courses.least_step(process) - 1e-9
    fits = {bead: _fitted(bead, process, site.mesh_error) for bead in beads}
    return {
        b: f
        for b, f in fits.items()
        if len(f.sweep) and norms(f.ends[1:] - f.ends[:-1]).min() >= least
    }


def _final(fits: dict[Bead, fit.Fitted], site: Site) -> dict[Bead, fit.Fitted]:
    patched = _patched(list(fits.values()), site, site.slab.process, np.empty((0, 5)))
    return dict(zip(fits, patched, strict=True))


def _paths(fits: dict[Bead, fit.Fitted], site: Site) -> list[PlannedPath]:
    process, plane, paths = site.slab.process, site.plane, []
    assert plane is not None
    for bead, moves in fits.items():
        original = Polyline(
            frames.lifted(plane, bead.points), plane[None, :3, 2], bead.widths, bead.outer
        )
        paths.append(
            PlannedPath(dressing.dressed(courses.in_plane(moves, plane), process), original)
        )
    return paths


def laid(layers: Sequence[tuple[Sequence[Bead], Site]]) -> list[PlannedLayer]:
    """The flat layers in which these beads are the paths, stage by stage."""
    fitted = [(_fits(beads, site), site) for beads, site in layers]
    final = [(_final(fits, site), site) for fits, site in fitted]
    dressed = [(_paths(fits, site), site) for fits, site in final]
    return [measuring.measured(paths, site) for paths, site in dressed]


def with_final_widths(beads: Sequence[Bead], site: Site) -> list[Bead]:
    """The beads in short steps, with the widths that would leave a flat layer without pockets."""
    result = []
    for bead, moves in _final(_fits(beads, site), site).items():
        points, owner = polylines.densified(bead.points, site.slab.process.path_width / 6)
        along, run = polylines.stations(points), np.cumsum(moves.moves.length)
        near = np.searchsorted(along, run * along[-1] / run[-1])[:, None] + np.arange(-4, 5)
        near = near.clip(0, len(owner))
        ends = near[np.arange(len(near)), norms(points[near] - moves.ends[1:, None]).argmin(axis=1)]
        move = np.searchsorted(np.maximum.accumulate(ends), np.arange(len(owner)), side="right")
        result.append(Bead(points, moves.width[move.clip(0, len(ends) - 1)], bead.outer[owner]))
    return result


def curved(lines: Sequence[Polyline], site: Site) -> PlannedLayer:
    """The layer in which these lines in space are the paths. A mere dot is left out."""
    process = site.slab.process
    fitted = [(curved_courses.course(line, process, site.mesh_error), line) for line in lines]
    paths = [
        PlannedPath(dressing.dressed(course, process), line)
        for course, line in fitted
        if len(course) > 1
    ]
    return measuring.measured(paths, site)


def course_for(line: Polyline, site: Site, process: Process, others: Sequence[Track]) -> Rows:
    """One polyline's course, among the other tracks of its layer."""
    if site.plane is None or len(line.normals) > 1:
        return curved_courses.course(line, process, site.mesh_error)
    to_plane = frames.inverse(site.plane)
    bead = Bead(frames.moved(to_plane, line.points)[:, :2], line.widths, line.outer)
    around = coverage.bead_strokes(others, to_plane, process.path_width)
    return courses.in_plane(
        _patched([_fitted(bead, process, site.mesh_error)], site, process, around)[0], site.plane
    )
