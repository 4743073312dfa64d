"""A layer's drawing as SVG or PNG, with beads at their true width."""

import io

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.pockets import SIZE
from beadpath_core.geometry.polylines import signed_area
from beadpath_core.preview import drawing as look
from beadpath_core.preview.drawing import Drawing

_BEAD_SHARE = 0.92  # a hairline between beads lets the eye tell them apart
_FINER = 3  # PNGs are drawn larger and scaled down, for smooth edges


def _scale(drawing: Drawing, pixels: int) -> tuple[float, tuple[int, int]]:
    sides = np.ptp(drawing.box, axis=0)
    scale = pixels / float(sides.max())
    return scale, (max(round(sides[0] * scale), 1), max(round(sides[1] * scale), 1))


def svg(drawing: Drawing, pixels: int) -> str:
    """An SVG whose user units are mm."""
    (left, bottom), (right, top) = drawing.box
    scale, (width, height) = _scale(drawing, pixels)

    def svg_path(points: Floats) -> str:
        return "M" + " ".join(f"{x:.2f},{-y:.2f}" for x, y in points.tolist())

    def stroke(points: Floats, colour: str, size: float, more: str = "") -> str:
        return f'<path d="{svg_path(points)}" stroke="{colour}" stroke-width="{size:.3f}"{more}/>'

    outline = " ".join(svg_path(ring) + "Z" for ring in drawing.rings)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{left:.2f} {-top:.2f} {right - left:.2f} {top - bottom:.2f}" '
        'fill="none" stroke-linecap="round" stroke-linejoin="round" '
        f'style="background:{look.PAPER}">',
        f'<path d="{outline}" fill="{look.SECTION}" stroke="{look.EDGE}" '
        f'stroke-width="{1 / scale:.3f}"/>',
        *(stroke(s.points, look.BEAD, s.width, ' opacity=".45"') for s in drawing.strokes),
        *(stroke(row[:SIZE].reshape(2, 2), look.VOID, 2 * row[SIZE]) for row in drawing.voids),
        *(
            stroke(s.points, look.ARC if s.is_arc else look.LINE, 1.3 / scale)
            for s in drawing.strokes
        ),
        *(stroke(np.array([start, start]), look.START, 9 / scale) for start in drawing.starts),
        "</svg>",
    ]
    return "\n".join(parts)


def png(drawing: Drawing, pixels: int) -> bytes:
    """A PNG whose longer side has so many pixels."""
    from PIL import Image, ImageDraw

    scale, size = _scale(drawing, pixels * _FINER)
    corner = np.array([drawing.box[0, 0], drawing.box[1, 1]])
    image = Image.new("RGB", size, look.PAPER)
    pen = ImageDraw.Draw(image)

    def in_pixels(points: Floats) -> list[tuple[float, float]]:
        return [(x, y) for x, y in ((points - corner) * [scale, -scale]).tolist()]

    def stroke(points: Floats, colour: str, width: float) -> None:
        line, radius = in_pixels(points), max(width / 2 - 0.5, 0.5)
        pen.line(line, colour, max(round(width), 1))
        for x, y in line:
            pen.ellipse((x - radius, y - radius, x + radius, y + radius), colour)

    for ring in sorted(drawing.rings, key=lambda ring: -abs(signed_area(ring))):
        pen.polygon(in_pixels(ring), look.SECTION if signed_area(ring) > 0 else look.PAPER)
    for share, colour in ((1.0, look.BEAD), (_BEAD_SHARE, "#c3ccd6")):
        for each in drawing.strokes:
            stroke(each.points, colour, each.width * scale * share)
    for ring in drawing.rings:
        pen.line(in_pixels(ring), look.EDGE, _FINER)
    for row in drawing.voids:
        stroke(row[:SIZE].reshape(2, 2), look.VOID, 2 * row[SIZE] * scale)
    for each in drawing.strokes:
        stroke(each.points, look.ARC if each.is_arc else look.LINE, 1.4 * _FINER)
    for start in drawing.starts:
        stroke(np.array([start, start]), look.START, 9 * _FINER)
    image.reduce(_FINER).save(buffer := io.BytesIO(), "PNG")
    return buffer.getvalue()
