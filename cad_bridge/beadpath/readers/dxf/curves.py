"""A drawing's visible geometry as polylines, with its blocks expanded."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic
from ezdxf.math import bulge_to_arc

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.geometry import frames, polylines
from beadpath_core.geometry.arrays import Floats

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_UNREADABLE = {
    "3DSOLID",
    "REGION",
    "BODY",
    "SURFACE",
    "MESH",
    "3DFACE",
    "MLINE",
    "HELIX",
    "ACAD_PROXY_ENTITY",
}
_NOTES = re.compile(
    r"(?i)defpoints|(cent(er|re)[ _-]?(lines?|marks?)?|dim(ension)?s?|mittellinien?)( \(\w+\))?"
)
_CENTRE_LINE = re.compile(r"(?i)cent(er|re)|dashdot|phantom|chain|mitte|iso0?(4|8|10)w")
_BROKEN_LINE = re.compile(r"(?i)hidden|dash|dot|verdeckt|divide|acad_iso")
_FINEST_ARC = 0.06  # radians a chord, so that a small hole keeps its area
_SPLINE_CONTROL_POINT = 16


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline in mm. A closed one ends on its first point."""

    points: Floats
    layer: str


@dataclass(frozen=True)
class _Context:
    """What a block's entities take from their insert."""

    transform: Floats
    layer: str = "0"
    linetype: str = "CONTINUOUS"
    blocks: tuple[str, ...] = ()


class Collector:
    """Walks one drawing."""

    def __init__(self, document: Drawing, chosen: Sequence[str], error: float) -> None:
        self._document, self._error = document, error
        self._chosen = {name.casefold() for name in chosen}
        self._layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self._points = 0
        self._sizes: dict[str, int] = {}
        self._ignored: Counter[str] = Counter()
        self.layers: Counter[str] = Counter()
        """How many curves each layer holds, chosen or not."""

    def curves(self, scale: float) -> list[Curve]:
        """The curves of the model space, times a scale."""
        space = self._document.modelspace()
        count = self._count(space, ())
        limits.require_within(count, limits.DRAWING_CURVES, "curves", "Export only the profile.")
        found = list(self._walk(space, _Context(np.diag([scale, scale, scale, 1.0]))))
        known = {name.casefold() for name in self.layers}
        for name in sorted(self._chosen - known):
            raise InputError(f"It has no layer {name!r} with curves. {self.listed()}")
        return found

    def listed(self) -> str:
        """A sentence that lists the layers."""
        names = ", ".join(f"{name!r} ({count})" for name, count in self.layers.most_common(30))
        return f"Its layers, with their numbers of curves: {names or 'none'}."

    def findings(self) -> list[Finding]:
        """What was passed over although it might be meant."""
        return [
            Finding("geometry-ignored", f"{count} {what} not built.")
            for what, count in self._ignored.items()
        ]

    def _count(self, entities: Sequence[DXFGraphic], path: tuple[str, ...]) -> int:
        """How many entities the blocks expand to, before any of them is expanded."""
        limits.require_within(
            len(path), limits.BLOCK_DEPTH, "levels of nested blocks", "Explode them in CAD."
        )
        count = 0
        for entity in entities:
            if entity.dxftype() == "INSERT":
                name = entity.dxf.name.casefold()
                if name in path:
                    raise InputError(
                        f"The block {entity.dxf.name!r} inserts itself. Explode it in CAD."
                    )
                block = self._document.blocks.get(entity.dxf.name)
                if block is None or block.block.is_xref:
                    raise InputError(
                        f"It inserts the block {entity.dxf.name!r}, which it does not hold. "
                        "Bind its external references, and export it again."
                    )
                if name not in self._sizes:
                    self._sizes[name] = self._count(block, (*path, name))
                count += max(self._sizes[name], 1) * max(entity.mcount, 1)
            else:
                count += 1
        return count

    def _walk(self, entities: Sequence[DXFGraphic], context: _Context) -> Iterator[Curve]:
        for entity in entities:
            kind = entity.dxftype()
            if kind not in _CURVES | _UNREADABLE | {"INSERT"} or entity.dxf.get("invisible"):
                continue
            name = context.layer if entity.dxf.layer == "0" else entity.dxf.layer
            layer = self._layers.get(name.casefold())
            linetype = entity.dxf.linetype.upper()
            if linetype == "BYBLOCK":
                linetype = context.linetype
            elif linetype == "BYLAYER":
                linetype = layer.dxf.linetype if layer else "CONTINUOUS"
            is_chosen = name.casefold() in self._chosen
            if kind == "INSERT":
                if is_chosen or not (layer and layer.is_frozen()):
                    yield from self._inserted(
                        entity, replace(context, layer=name, linetype=linetype)
                    )
                continue
            self.layers[name] += 1
            is_hidden = (layer and (layer.is_off() or layer.is_frozen())) or _NOTES.fullmatch(name)
            if (not is_chosen and (self._chosen or is_hidden)) or _CENTRE_LINE.search(linetype):
                continue
            if kind in _UNREADABLE or (
                kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)
            ):
                self._ignored[f"{kind} entities are no plain curves, and are"] += 1
            elif _BROKEN_LINE.search(linetype) and not is_chosen:
                self._ignored[f"dashed curves on layer {name!r} are"] += 1
            elif len(points := self._flattened(entity, context.transform)) > 1:
                yield Curve(points, name)

    def _inserted(self, insert: DXFGraphic, context: _Context) -> Iterator[Curve]:
        if not insert.dxf.zscale:
            insert.dxf.zscale = 1
        block = self._document.blocks.get(insert.dxf.name)
        for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
            placing = each.matrix44() if each.block() else insert.matrix44()
            local = np.array(list(placing.rows())).T
            yield from self._walk(block, replace(context, transform=context.transform @ local))

    def _flattened(self, entity: DXFGraphic, transform: Floats) -> Floats:
        error = self._error / max(float(np.linalg.norm(transform[:3, :3], 2)), 1e-30)
        try:
            points = frames.moved(
                transform, np.array(_points(entity, error), dtype=float).reshape(-1, 3)
            )
        except InputError:
            raise
        except Exception:  # ezdxf raises whatever a malformed curve leads to
            raise InputError(
                f"A {entity.dxftype()} on layer {entity.dxf.layer!r} is malformed. "
                "Redraw it in CAD."
            ) from None
        self._points += len(points)
        limits.require_within(
            self._points, limits.DRAWING_POINTS, "points", "Raise the tolerances."
        )
        if not np.isfinite(points).all():
            raise InputError(
                f"A {entity.dxftype()} has coordinates that are not numbers. Redraw it in CAD."
            )
        if not len(points):
            return points
        if np.ptp(points[:, 2]) > 0.01 * np.ptp(points[:, :2], axis=0).max() + 10 * self._error:
            raise InputError(
                "Its curves do not lie in the x, y plane. "
                "Export a flat profile, or STEP for a solid."
            )
        return polylines.without_repeats(points[:, :2])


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


def _points(entity: DXFGraphic, error: float) -> object:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [dxf.start.xyz, dxf.end.xyz]
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = (end - start) % 360 or (360 if end != start else 0)
        xy = _arc(dxf.center.xyz, abs(dxf.radius), math.radians(start), math.radians(sweep), error)
        return _in_space(entity, xy, dxf.center.z)
    if kind in ("ELLIPSE", "SPLINE"):
        # ezdxf tests each chord at its middle only, so it is given half of the error.
        return [point.xyz for point in entity.flattening(error / 2, 16)]
    if kind == "LWPOLYLINE":
        return _in_space(
            entity, _bulged(entity.get_points("xyb"), error, closed=entity.closed), dxf.elevation
        )
    vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & _SPLINE_CONTROL_POINT]
    if entity.is_3d_polyline:
        return [v.location.xyz for v in vertices + vertices[: entity.is_closed]]
    rows = [(v.location.x, v.location.y, v.bulge) for v in vertices]
    return _in_space(entity, _bulged(rows, error, closed=entity.is_closed), dxf.elevation.z)


def _bulged(rows: list[tuple[float, float, float]], error: float, *, closed: bool) -> Floats:
    rows = rows + rows[:closed]
    parts = [np.array([row[:2] for row in rows[:1]], dtype=float).reshape(-1, 2)]
    for (x0, y0, bulge), (x1, y1, _) in itertools.pairwise(rows):
        if abs(bulge) > 1e-8 and (x0, y0) != (x1, y1):
            centre, _, _, radius = bulge_to_arc((x0, y0), (x1, y1), bulge)
            start = math.atan2(y0 - centre.y, x0 - centre.x)
            parts.append(
                _arc((centre.x, centre.y), radius, start, 4 * math.atan(bulge), error)[1:-1]
            )
        parts.append(np.array([[x1, y1]]))
    return np.concatenate(parts)
