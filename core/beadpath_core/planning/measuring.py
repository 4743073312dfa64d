"""Checking and measuring a layer's final paths, whether planned or edited."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from beadpath_core.findings import Finding, place_of, transformed
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.pockets import START
from beadpath_core.kernels.decorators import kernel
from beadpath_core.locations import checks
from beadpath_core.locations.model import Track
from beadpath_core.planning.model import PlannedLayer, PlannedPath, Region, Site
from beadpath_core.report import coverage, totals
from beadpath_core.settings.process import Process

_VOID_SHARE = 0.01
_METAL_SHARE = 1.25


def measured(
    paths: Sequence[PlannedPath], site: Site, site_findings: tuple[Finding, ...] = ()
) -> PlannedLayer:
    """The layer of these paths, with its totals, its voids and the findings about them."""
    slab, region = site.slab, site.region
    process, tracks, area = slab.process, [path.track for path in paths], region.section.size
    voids = coverage.Voids()
    findings: list[Finding] = []
    if site.plane is not None:
        strokes = coverage.bead_strokes(tracks, site.to_plane, process)
        voids = coverage.voids(region.buildable, strokes, process)
        flat = _outside(strokes, region)
        if process.pattern != "contour" and voids.area > _VOID_SHARE * area:
            message = f"{100 * voids.area / area:.1f} % of the layer is void."
            flat.append(Finding("void", message, position=place_of(voids.strokes[0, START])))
        findings += placed(flat, site)
    void = None if site.plane is None else voids.area
    depth = process.layer_height * site.scale * site.thickness
    sums = replace(
        totals.of_layer(tracks, process),
        volume_mm3=area * depth,
        void_mm3=None if void is None else void * depth,
        left_out_mm3=region.thin_features.size * depth + site.missed_mm3,
    )
    if area and not region.section.curves and sums.metal_mm3 > _METAL_SHARE * sums.volume_mm3:
        message = (
            f"The layer gets {100 * sums.metal_mm3 / sums.volume_mm3:.0f} % of the metal that "
            "it holds."
        )
        findings.append(Finding("excess-metal", message, slab.build, slab.number))
    for number, path in enumerate(paths):
        found = checks.faults(path.track) + _strays(
            path.track, process.model_copy(update=path.changes) if path.changes else process
        )
        findings += [replace(f, build=slab.build, layer=slab.number, path=number) for f in found]
    return PlannedLayer(site, tuple(paths), sums, voids, tuple(findings), site_findings)


def placed(findings: Iterable[Finding], site: Site) -> tuple[Finding, ...]:
    """Findings with a position in a flat section, placed on its layer in the work object."""
    assert site.plane is not None
    return tuple(
        replace(f, build=site.slab.build, layer=site.slab.number)
        for f in transformed(findings, site.plane)
    )


def _outside(strokes: Floats, region: Region) -> list[Finding]:
    """A warning where a bead's middle leaves the section, by more than its settings explain."""
    process, section = region.process, region.section
    allowed = 0.25 * process.path_width + max(-(process.contour_offset or 0), 0)
    if process.contour_offset is not None:  # the fill inside such a loop reaches further out
        allowed += process.path_width / 4
    points = np.empty((3 * len(strokes), 2))
    points = points[: _list_points(strokes, points)]
    if np.count_nonzero(is_inside := section.rings.hold(points)) == len(points):
        return []
    places = points[~is_inside]
    shapes = shapely.STRtree([section.area, *map(shapely.linestrings, section.curves)])
    near = shapes.query(shapely.points(places), "dwithin", allowed)[0]
    places = np.delete(places, near, axis=0)
    message = "A bead runs outside the part."
    return [Finding("outside-part", message, position=place_of(place)) for place in places[:1]]


@kernel
def _list_points(strokes: Floats, points: Floats) -> int:
    """Write the start, the middle and the end of each stroke, but no end twice."""
    size = 0
    for k in range(len(strokes)):
        x0, y0, x1, y1 = strokes[k, 0], strokes[k, 1], strokes[k, 2], strokes[k, 3]
        if size and x0 == points[size - 1, 0] and y0 == points[size - 1, 1]:
            size -= 1
        for x, y in ((x0, y0), ((x0 + x1) / 2, (y0 + y1) / 2), (x1, y1)):
            points[size, 0], points[size, 1], size = x, y, size + 1
    return size


def _strays(track: Track, process: Process) -> list[Finding]:
    row = int(track.rows["error"].argmax())
    error = track.rows["error"][row]
    if error <= 1.15 * max(process.line_tolerance, process.arc_tolerance):
        return []
    message = f"The path strays by {error:.2f} mm at a detail smaller than min_distance."
    return [
        Finding("tolerance", message, location=row, position=place_of(track.rows["position"][row]))
    ]
