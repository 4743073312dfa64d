"""Areas in a plane, as shapely geometries."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely
from shapely import Geometry, Polygon

from beadpath_core.geometry.arrays import Floats

Area: TypeAlias = Geometry
EMPTY: Area = Polygon()


def islands(area: Area) -> list[Polygon]:
    """The polygons of any geometry, without its lines and points."""
    if isinstance(area, Polygon):
        return [] if area.is_empty else [area]
    if not hasattr(area, "geoms"):
        return []
    return [island for part in shapely.get_parts(area) for island in islands(part)]


def rings(area: Area) -> list[Floats]:
    """Each closed boundary, with the material on its left."""
    oriented = shapely.orient_polygons(islands(area))
    return (
        [shapely.get_coordinates(ring) for ring in shapely.get_rings(oriented)]
        if len(oriented)
        else []
    )


def together(polygons: Sequence[Area]) -> Area:
    """Polygons that do not overlap, as one area."""
    return shapely.multipolygons(polygons) if len(polygons) else EMPTY


def simplified(area: Area, error: float) -> Area:
    """The area without the vertices that lie within the error of a straight edge."""
    return shapely.simplify(area, error, preserve_topology=False)


def enclosed(boundaries: Sequence[Floats], min_winding: int = 1) -> Area:
    """The area round which closed rings wind anticlockwise at least so often.

    Their sides may coincide.
    """
    noded = shapely.union_all([shapely.linestrings(ring) for ring in boundaries], grid_size=1e-6)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    inside = shapely.get_coordinates(shapely.point_on_surface(faces))
    edges = np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in boundaries])
    kept = [
        face
        for face, point in zip(faces, inside, strict=True)
        if _winding(edges, point) >= min_winding
    ]
    return shapely.union_all(kept) if kept else EMPTY


def _winding(edges: Floats, point: Floats) -> int:
    """How often edges (x0, y0, x1, y1) wind round a point."""
    crossing = edges[(edges[:, 1] <= point[1]) != (edges[:, 3] <= point[1])]
    x0, y0, x1, y1 = crossing.T
    to_the_right = x0 + (point[1] - y0) * (x1 - x0) / (y1 - y0) > point[0]
    return int(np.sign(y1 - y0)[to_the_right].sum())
