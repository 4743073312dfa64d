"""The section of a build at a layer."""

import numpy as np
import shapely

from beadpath_core.geometry import areas, budget, offsets
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, Ints, cross, dots, left_of, norms, unit
from beadpath_core.geometry.compiled import kernel
from beadpath_core.layers.stack import Slab
from beadpath_core.part.model import Body, Section
from beadpath_core.part.placement import Build

_NUDGE = 2e-4  # mm: a cut in the plane of a flat face passes just above it
_SEAM = 0.002  # mm: bodies nearer than this, and than their meshes' error, are touching


class Cutter:
    """Cuts one closed mesh at any height."""

    def __init__(self, mesh: Body) -> None:
        heights = mesh.vertices[:, 2][mesh.triangles]
        order = np.argsort(heights.min(axis=1), kind="stable")
        self._vertices, self._triangles = mesh.vertices, mesh.triangles[order]
        self._low, self._high = heights.min(axis=1)[order], heights.max(axis=1)[order]
        self._highest_so_far = np.maximum.accumulate(self._high)
        a, b, c = np.moveaxis(mesh.vertices[self._triangles], 1, 0)
        self._facing_up = unit(cross(b - a, c - a))[:, 2]

    def _between(self, bottom: float, top: float) -> Ints:
        first = int(np.searchsorted(self._highest_so_far, bottom, side="right"))
        last = int(np.searchsorted(self._low, top, side="right"))
        return first + np.flatnonzero(self._high[first:last] > bottom)

    def steepest_overhang(self, bottom: float, top: float) -> float:
        """The sine of the furthest that a face between two heights leans out."""
        return float(-self._facing_up[self._between(bottom, top)].min(initial=0.0))

    def at(self, z: float) -> Area:
        """The area at a height."""
        triangles = self._triangles[self._between(z, z)]
        above = self._vertices[:, 2][triangles] > z
        onward, rows = np.roll(above, -1, axis=1), np.arange(len(triangles))
        # With the material on its left, the cut runs from a falling side to a rising one.
        falling, rising = (above & ~onward).argmax(axis=1), (~above & onward).argmax(axis=1)
        upper, lower = triangles[rows, falling], triangles[rows, (falling + 1) % 3]
        leaves = (triangles[rows, (rising + 1) % 3] << 32) | triangles[rows, rising]
        following = np.empty(len(triangles), np.int64)
        following[np.argsort(leaves, kind="stable")] = np.argsort(
            (upper << 32) | lower, kind="stable"
        )
        a, b = self._vertices[lower], self._vertices[upper]
        points = a[:, :2] + (b - a)[:, :2] * ((z - a[:, 2]) / (b - a)[:, 2])[:, None]
        order, starts = np.empty_like(following), np.zeros_like(following)
        _walk_rings(following, order, starts)
        rings = np.split(points[order], np.flatnonzero(starts)[1:])
        return areas.enclosed([_corners_of(ring) for ring in rings if len(ring) > 2])

    def walls(self, z: float) -> tuple[Floats, Floats]:
        """The (n, 2, 2) edges of the cut at a height, and the normals of their faces."""
        corners = self._vertices[self._triangles[self._between(z, z)]]
        onward = np.roll(corners, -1, axis=1)
        cut = (corners[..., 2] > z) != (onward[..., 2] > z)
        a, b = corners[cut], onward[cut]
        points = a[:, :2] + (b - a)[:, :2] * ((z - a[:, 2]) / (b - a)[:, 2])[:, None]
        sides = onward - corners
        return points.reshape(-1, 2, 2), unit(cross(sides[:, 0], sides[:, 1]))

    def envelope(self, bottom: float, top: float) -> Area:
        """The shadow of all material between two heights.

        Going up from any of it, one meets the top cut or a face that looks upwards.
        """
        near = self._between(bottom, top)
        corners = self._vertices[self._triangles[near[self._facing_up[near] > 1e-9]]]
        ends = np.roll(corners, -1, axis=1)
        rise = (ends - corners)[..., 2]
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = [np.nan_to_num((z - corners[..., 2]) / rise).clip(0, 1) for z in (bottom, top)]
        points = np.concatenate([corners + (ends - corners) * s[..., None] for s in shares], axis=1)
        owner, which = np.nonzero(
            np.abs(points[..., 2] - (bottom + top) / 2) <= (top - bottom) / 2 + 1e-9
        )
        groups = np.unique(owner, return_inverse=True)[1]
        clipped = shapely.convex_hull(shapely.multipoints(points[owner, which, :2], indices=groups))
        shadows = [hull for hull in clipped if hull.geom_type == "Polygon"]
        shadow = shapely.union_all([self.at(top), *shadows], grid_size=1e-6)
        return _closed_up(areas.together(areas.islands(shadow)), _SEAM)


@kernel
def _walk_rings(following: Ints, order: Ints, starts: Ints) -> None:
    """List the segments ring by ring, and mark where each ring starts."""
    count = 0
    for first in range(len(following)):
        segment = first
        if following[segment] >= 0:
            starts[count] = 1
        while following[segment] >= 0:
            order[count], count = segment, count + 1
            onward = following[segment]
            following[segment], segment = -1, onward


def _corners_of(ring: Floats) -> Floats:
    """A closed ring without the points that triangles' diagonals leave on straight edges.

    So the sections of a prism are equal to the last digit, and are planned once.
    """
    ring = ring[norms(ring - np.roll(ring, 1, axis=0)) > 1e-9]
    before, after = unit(ring - np.roll(ring, 1, axis=0)), unit(np.roll(ring, -1, axis=0) - ring)
    ring = ring[(np.abs(dots(left_of(before), after)) > 1e-7) | (dots(before, after) < 0)].round(7)
    return np.concatenate([ring, ring[:1]])


def _closed_up(area: Area, gap: float) -> Area:
    """The area without the slits that meshing leaves between touching bodies."""
    swollen = area.buffer(gap / 2, join_style="mitre")
    # Swelling alone shortens a boundary by less than a gap for each corner.
    if swollen.length > area.length - gap * (10 + shapely.get_num_coordinates(area) / 10):
        return area
    return swollen.buffer(-gap / 2, join_style="mitre")


def section_of(build: Build, cutter: Cutter | None, slab: Slab) -> Section:
    """What a layer has to fill."""
    process = slab.process
    error = budget.OFFSET_SHARE * min(process.line_tolerance, process.arc_tolerance)
    if cutter is None:
        section = build.profile or Section()
        area = section.area
    elif process.section == "envelope":
        section, area = Section(), cutter.envelope(slab.bottom + _NUDGE, slab.top - _NUDGE)
    else:
        section, area = Section(), cutter.at(slab.middle + _NUDGE)
    area = areas.simplified(shapely.normalize(area), error / 6)
    if build.body_count > 1:
        area = _closed_up(area, _SEAM + max(2 * build.error_mm, 3 * error))
    return Section(offsets.grown_area(area, process.allowance, error / 2), section.curves)
