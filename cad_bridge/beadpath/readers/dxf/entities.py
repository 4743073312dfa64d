"""One DXF entity as points, in the coordinates of its block."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import shapely
from ezdxf.entities import DXFGraphic
from ezdxf.math import bulge_to_arc

from beadpath.readers.dxf import splines
from beadpath_core import limits
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.geometry.polylines import stations

KINDS = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_FINEST_ARC = 0.06  # radians a chord, so that a small hole keeps its area
_OVER_A_TURN = 0.02  # radians: 2 pi rounded to three digits is still one turn
_SPLINE_CONTROL_POINT = 16

Vertex = tuple[float, float, float, float, float]
"""x, y, the widths at the start and the end of the next segment, and its bulge."""


def points_of(entity: DXFGraphic, error: float) -> Floats:
    """(n, 3) points whose chords lie within `error` of a curve. A polyline gives its middle."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if kind in ("ARC", "CIRCLE"):
        ends = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        start, end = map(math.radians, ends)
        xy = _arc(dxf.center.xyz, abs(dxf.radius), start, _sweep(start, end), error)
        return _in_space(entity, xy, dxf.center.z)
    if kind == "ELLIPSE":
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz])
        sweep = _sweep(dxf.start_param, dxf.end_param) or math.tau
        on_circle = _arc((0, 0), 1.0, dxf.start_param, sweep, error / norms(axes).max())
        return np.asarray(on_circle @ axes + dxf.center.xyz)
    if kind == "SPLINE":
        return splines.points_of(entity, error)
    if kind == "POLYLINE" and entity.is_3d_polyline:
        corners = [each.location.xyz for each in _drawn_vertices(entity)]
        return np.array(corners + corners[: entity.is_closed]).reshape(-1, 3)
    vertices = _vertices(entity)
    parts = [_segment(a, b, error)[1:] for a, b in itertools.pairwise(vertices)]
    first = np.array([each[:2] for each in vertices[:1]], dtype=float).reshape(-1, 2)
    return _in_space(entity, np.concatenate([first, *parts]), _elevation(entity))


def width_of(entity: DXFGraphic) -> float:
    """The greatest width of a polyline, and 0 for any other curve."""
    if "POLYLINE" not in entity.dxftype():
        return 0.0
    return max((max(each[2:4]) for each in _vertices(entity)[:-1]), default=0.0)


def band_of(entity: DXFGraphic, error: float) -> list[Floats]:
    """The closed outlines of the area that a wide polyline covers."""
    vertices = _vertices(entity)
    widths = {width for each in vertices[:-1] for width in each[2:4]}
    segments = [(_segment(a, b, error / 2), a) for a, b in itertools.pairwise(vertices)]
    if len(widths) == 1:
        line = shapely.LineString(np.concatenate([points for points, _ in segments]))
        band = line.buffer(widths.pop() / 2, cap_style="flat", join_style="mitre")
    else:
        sections = []
        for points, vertex in (each for each in segments if stations(each[0])[-1] > 0):
            along, steps = stations(points), np.gradient(points, axis=0)
            half = np.interp(along, along[[0, -1]], vertex[2:4]) / 2
            aside = steps[:, ::-1] * (-1, 1) * (half / norms(steps))[:, None]
            sections += list(np.stack([points - aside, points + aside], axis=1))
        if vertices[0][:2] == vertices[-1][:2]:
            sections += sections[:1]
        quads = np.concatenate([sections[:-1], sections[1:]], axis=1)
        band = shapely.union_all(shapely.convex_hull(shapely.multipoints(quads))).buffer(0)
    rings = shapely.get_rings(shapely.get_parts(band))
    return [_in_space(entity, shapely.get_coordinates(r), _elevation(entity)) for r in rings]


def _sweep(start: float, end: float) -> float:
    """Anticlockwise. An end that is a rounding error past a full turn makes a full turn."""
    sweep = (end - start) % math.tau
    return math.tau if sweep < _OVER_A_TURN and abs(end - start) > math.pi else sweep


def _arc(
    centre: Sequence[float], radius: float, start: float, sweep: float, error: float
) -> Floats:
    step = min(2 * math.sqrt(2 * error / max(radius, 1e-30)), _FINEST_ARC)
    count = math.ceil(abs(sweep) / step)
    limits.require_within(
        count, limits.DRAWING_POINTS, "points on an arc", "Check --units and --scale."
    )
    angles = start + np.linspace(0, sweep, count + 4 - count % 4 + 1)  # a vertex at each quarter
    return np.column_stack(
        [centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)]
    )


def _in_space(entity: DXFGraphic, xy: Floats, elevation: float) -> Floats:
    ocs = entity.ocs()
    axes = np.array([ocs.ux, ocs.uy, ocs.uz])
    return np.asarray(np.column_stack([xy, np.full(len(xy), elevation)]) @ axes)


def _elevation(entity: DXFGraphic) -> float:
    height = entity.dxf.elevation
    return float(height if entity.dxftype() == "LWPOLYLINE" else height.z)


def _drawn_vertices(polyline: DXFGraphic) -> list[DXFGraphic]:
    return [each.dxf for each in polyline.vertices if not each.dxf.flags & _SPLINE_CONTROL_POINT]


def _vertices(entity: DXFGraphic) -> list[Vertex]:
    """Those of a closed polyline end on the first."""
    dxf = entity.dxf
    if entity.dxftype() == "LWPOLYLINE":
        usual = dxf.const_width
        rows = [(x, y, a or usual, b or usual, bulge) for x, y, a, b, bulge in entity.get_points()]
        return rows + rows[: entity.closed]
    first, last = dxf.default_start_width, dxf.default_end_width
    rows = [
        (v.location.x, v.location.y, v.get("start_width", first), v.get("end_width", last), v.bulge)
        for v in _drawn_vertices(entity)
    ]
    return rows + rows[: entity.is_closed]


def _segment(first: Vertex, last: Vertex, error: float) -> Floats:
    (x0, y0, *_, bulge), (x1, y1, *_) = first, last
    if abs(bulge) <= 1e-8 or (x0, y0) == (x1, y1):
        return np.array([[x0, y0], [x1, y1]], dtype=float)
    centre, _, _, radius = bulge_to_arc((x0, y0), (x1, y1), bulge)
    start = math.atan2(y0 - centre.y, x0 - centre.x)
    points = _arc((centre.x, centre.y), radius, start, 4 * math.atan(bulge), error)
    points[[0, -1]] = (x0, y0), (x1, y1)
    return points
