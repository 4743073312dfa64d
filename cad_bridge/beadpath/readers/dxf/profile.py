"""From outlines to a profile: what is material, what is a hole, and what looks like a sheet."""

import re
from collections import defaultdict

import numpy as np
import shapely

from beadpath.readers.dxf import document, outlines
from beadpath.readers.dxf.curves import Collector, Curve
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import areas, polylines
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.rings import Rings
from beadpath_core.part.model import Part, Section
from beadpath_core.settings.model import UNIT_MM, Settings

_INSUNITS = {1: "inch", 2: "foot", 4: "mm", 5: "cm", 6: "m", 13: "um"}
_RARE_UNITS_MM = {3: 1609344.0, 7: 1e6, 8: 2.54e-5, 9: 0.0254, 10: 914.4, 12: 1e-6, 14: 100.0}
_FRAME_LAYER = re.compile(r"(?i)frame|border|title|sheet|rahmen|cartouche|format")
_PAPER_MM = [
    (297, 210),
    (420, 297),
    (594, 420),
    (841, 594),
    (1189, 841),
    (279, 216),
    (432, 279),
    (559, 432),
    (864, 559),
    (1118, 864),
]
_WORTH_TELLING = 0.005  # mm of gap


def read(data: bytes, settings: Settings, error: float) -> tuple[Part, bool]:
    """A drawing's profile, and whether the file states its unit."""
    drawing, findings = document.load(data)
    # ezdxf makes up a header, with a unit, for a file that has none.
    code = drawing.header.get("$INSUNITS", 0) if b"$INSUNITS" in data.replace(b"\0", b"") else 0
    unit = settings.units or _INSUNITS.get(code, "mm")
    factor = UNIT_MM[unit] if settings.units else _RARE_UNITS_MM.get(code, UNIT_MM[unit])
    collector = Collector(drawing, settings.dxf_layers, error)
    curves = collector.curves(factor * settings.scale)
    if not curves:
        raise InputError(f"It holds no visible curves. {collector.listed()}")
    try:
        found = outlines.outlines([curve.points for curve in curves], settings.gap_tolerance)
    except InputError as fault:
        raise InputError(
            f"{fault} {collector.listed() if len(collector.layers) > 1 else ''}".strip()
        ) from None
    findings += collector.findings(curves, settings.gap_tolerance)
    if gaps := [gap for gap in found.gaps if gap[0] > _WORTH_TELLING]:
        size, place = max(gaps, key=lambda gap: gap[0])
        findings.append(
            Finding(
                "gap-closed", f"Gaps of up to {size:.3f} mm were closed.", position=place_of(place)
            )
        )
    area = _nested(found.closed, 2 * error, settings.gap_tolerance, findings)
    beads = _single_beads(found.open, area, settings.gap_tolerance, findings)
    if area.is_empty and not beads:
        raise InputError(
            "Its curves are all shorter than gap_tolerance. Check --units and --scale."
        )
    if not settings.dxf_layers:
        has_notes = bool(drawing.modelspace().query("TEXT MTEXT ATTDEF DIMENSION"))
        if _has_frame(found, curves, has_notes=has_notes):
            findings.append(
                Finding("drawing-frame", f"The drawing has a frame. {collector.listed()}")
            )
        elif _has_views(area):
            findings.append(
                Finding(
                    "drawing-views",
                    f"The drawing seems to show several views. {collector.listed()}",
                )
            )
    part = Part(
        "",
        unit,
        profile=Section(Rings.of(area), tuple(beads)),
        error_mm=error,
        findings=tuple(dict.fromkeys(findings)),
    )
    return part, code in _INSUNITS or code in _RARE_UNITS_MM


def _nested(shapes: list[Area], slack: float, gap: float, findings: list[Finding]) -> Area:
    """An outline within an odd number of others is a hole. One drawn twice counts once."""
    shapes = sorted(shapes, key=lambda shape: -shape.area)
    tree = shapely.STRtree(shapes)
    depths: dict[int, int] = {}
    for k, shape in enumerate(shapes):
        depth, is_twin = 0, False
        for other in (j for j in sorted(tree.query(shape).tolist()) if j in depths):
            shapely.prepare(shapes[other])
            if not shapes[other].intersects(shape):
                continue
            if _are_twins(shape, shapes[other], gap):
                is_twin = True
                break
            outside = 0.0 if shapes[other].covers(shape) else shape.difference(shapes[other]).area
            margin = min(slack * shape.length / 2, shape.area / 20)
            if outside <= margin:
                is_twin |= shapes[other].area - shape.area <= margin
                depth = max(depth, depths[other] + 1)
            elif shape.area - outside > margin:
                where = place_of(shape.intersection(shapes[other]).point_on_surface().coords[0])
                if all(finding.code != "outlines-cross" for finding in findings):
                    findings.append(
                        Finding(
                            "outlines-cross",
                            "Closed outlines overlap, and were united.",
                            position=where,
                        )
                    )
        if not is_twin:
            depths[k] = depth
    levels = defaultdict(list)
    for k, depth in depths.items():
        levels[depth].append(shapes[k])
    area = areas.EMPTY
    for depth in sorted(levels):
        level = shapely.union_all(levels[depth])
        area = area.difference(level) if depth % 2 else area.union(level)
    return area


def _are_twins(shape: Area, larger: Area, gap: float) -> bool:
    """Whether two outlines are nowhere further apart than the gap."""
    if np.abs(np.subtract(shape.bounds, larger.bounds)).max() > gap:
        return False
    a, b = shape.boundary, larger.boundary
    return bool(a.buffer(gap).covers(b) and b.buffer(gap).covers(a))


def _single_beads(
    curves: list[Floats], area: Area, least: float, findings: list[Finding]
) -> list[Floats]:
    """The open curves, but not where the area is filled already."""
    beads, covered = [], 0
    for curve in curves:
        line = shapely.linestrings(curve)
        if line.intersection(area).length > least:
            covered += 1
            pieces = shapely.get_parts(line.difference(area))
            beads += [shapely.get_coordinates(piece) for piece in pieces if piece.length > least]
        else:
            beads.append(polylines.without_repeats(curve))
    if covered:
        findings.append(
            Finding(
                "geometry-ignored",
                f"{covered} open curve(s) are not built where they lie on a filled region.",
            )
        )
    if beads and not area.is_empty:
        findings.append(
            Finding(
                "open-curve",
                f"{len(beads)} open curve(s) become single beads.",
                position=place_of(beads[0][0]),
            )
        )
    return beads


def _has_frame(found: outlines.Outlines, curves: list[Curve], *, has_notes: bool) -> bool:
    """A rectangle round everything else, with any one more mark of a sheet."""
    if not found.closed or len(found.closed) + len(found.open) < 2:
        return False
    everything = shapely.multipoints(np.concatenate([curve.points for curve in curves])).envelope
    on_sheet = [curve.points for curve in curves if _FRAME_LAYER.search(curve.layer)]
    if (
        0 < len(on_sheet) < len(curves)
        and shapely.multipoints(np.concatenate(on_sheet)).envelope.area > 0.8 * everything.area
    ):
        return True
    outer, *inner = sorted(found.closed, key=lambda shape: -shape.area)
    box = outer.envelope
    if outer.area < 0.999 * box.area or box.area < 0.8 * everything.area:
        return False
    rim = box.exterior.buffer(1e-4 * box.length)
    sides = sorted(np.ptp(shapely.get_coordinates(box), axis=0), reverse=True)
    is_paper = any(
        all(-1 < whole - side < 26 for whole, side in zip(paper, sides, strict=True))
        for paper in _PAPER_MM
    )
    has_islands = any(
        shape.contains(other) for shape in inner[:5] for other in inner[:50] if other is not shape
    )
    has_border = bool(inner) and inner[0].area > 0.8 * box.area and has_islands
    in_corner = any(rim.intersects(shape) for shape in inner) or any(
        rim.intersects(shapely.linestrings(c)) for c in found.open
    )
    return (
        has_border
        or (has_notes and in_corner)
        or (is_paper and (has_notes or has_islands or in_corner))
    )


def _has_views(area: Area) -> bool:
    """Views of one part line up: they share a width or a height, and differ in shape."""
    regions = sorted(areas.islands(area), key=lambda region: -region.area)[:20]
    for k, region in enumerate(regions):
        for other in regions[:k]:
            same = np.abs(np.subtract(region.bounds, other.bounds)) < 1e-4 * other.length
            if (same[::2].all() or same[1::2].all()) and abs(region.area / other.area - 1) > 0.01:
                return True
    return False
