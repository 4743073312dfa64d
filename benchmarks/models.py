"""The parts that the benchmark slices."""

import math
from collections.abc import Callable

import cadquery as cq


def sleeve(height: float = 40) -> cq.Workplane:
    """A plain wall of 2.5 beads, whose layers are all equal."""
    return cq.Workplane().circle(35).circle(27.5).extrude(height)


def housing() -> cq.Workplane:
    """A bolted plate under a tapering neck."""
    bolts = cq.Workplane().polarArray(52, 0, 360, 8).circle(4.5).extrude(12)
    neck = cq.Workplane().workplane(offset=12).circle(38).extrude(55, taper=8)
    return (
        cq.Workplane()
        .circle(64)
        .extrude(12)
        .cut(bolts)
        .union(neck)
        .cut(cq.Workplane().circle(21).extrude(67))
    )


def vane() -> cq.Workplane:
    """A twisted aerofoil with a thin trailing edge."""
    angles = [math.tau * k / 40 for k in range(40)]
    outline = [(35 * math.cos(a), 5 * math.sin(a) * (1.1 - math.cos(a))) for a in angles]
    return cq.Workplane().spline(outline, periodic=True, makeWire=True).twistExtrude(100, 30)


def funnel(height: float = 100) -> cq.Workplane:
    """A cone whose wall thins out, so that every layer differs."""
    outline = [(38, 0), (46, 0), (23, height), (19, height)]
    return cq.Workplane("XZ").polyline(outline).close().revolve(360, (0, 0, 0), (0, 1, 0))


def clevis() -> cq.Workplane:
    """A foot with two bored ears: few triangles, and sections that fall apart and change."""
    foot = cq.Workplane().rect(110, 80).extrude(8).edges("|Z").fillet(12)
    ear = cq.Workplane("XZ").polyline([(-38, 8), (38, 8), (16, 72), (-16, 72)]).close().extrude(13)
    ear = ear.cut(cq.Workplane("XZ").center(0, 48).circle(11).extrude(13))
    return foot.union(ear.translate((0, -14, 0))).union(ear.translate((0, 27, 0)))


def grille() -> cq.Workplane:
    """The large one: 600 x 400 x 100 mm, with 24 drafted windows."""
    plate = cq.Workplane().box(600, 400, 100, centered=(True, True, False)).edges("|Z").fillet(25)
    window = (
        cq.Workplane()
        .placeSketch(cq.Sketch().rect(85, 85).vertices().fillet(11))
        .extrude(100, taper=2)
    )
    for column in range(6):
        for row in range(4):
            plate = plate.cut(window.translate((96 * (column - 2.5), 95 * (row - 1.5), 0)))
    return plate


SMALL: list[Callable[[], cq.Workplane]] = [sleeve, housing, vane, funnel, clevis]
