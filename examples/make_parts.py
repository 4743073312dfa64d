"""Model the example parts: python examples/make_parts.py"""

from pathlib import Path

import cadquery as cq
import ezdxf

HERE = Path(__file__).parent


def flange() -> cq.Workplane:
    """A bolted plate under a tapering neck."""
    plate = cq.Workplane().rect(110, 110).extrude(8).edges("|Z").fillet(16)
    bolts = cq.Workplane().rect(80, 80, forConstruction=True).vertices().circle(5.5).extrude(8)
    neck = cq.Workplane().workplane(offset=8).circle(35).extrude(32, taper=7)
    return plate.cut(bolts).union(neck).cut(cq.Workplane().circle(24).extrude(40))


def link(path: Path) -> None:
    """A drawing of a link with two eyes and a slot."""
    drawing = ezdxf.new(units=ezdxf.units.MM)
    space = drawing.modelspace()
    for length, radius in ((50, 16), (18, 5)):
        ends = [
            (-length, -radius, 0),
            (length, -radius, 1),
            (length, radius, 0),
            (-length, radius, 1),
        ]
        space.add_lwpolyline(ends, format="xyb", close=True)
    for x in (-50, 50):
        space.add_circle((x, 0), 7)
    drawing.saveas(path)


def roll(path: Path) -> None:
    """The profile of a crowned roll with tapered ends."""
    drawing = ezdxf.new(units=ezdxf.units.MM)
    points = [(-70, 32, 0), (-50, 40, -0.08), (50, 40, 0), (70, 32, 0)]
    drawing.modelspace().add_lwpolyline(points, format="xyb")
    drawing.saveas(path)


def shaft() -> cq.Workplane:
    """A substrate along x."""
    return cq.Workplane("YZ", origin=(-50, 0, 0)).circle(40).extrude(100)


def boss() -> cq.Workplane:
    """A bored boss that stands 8 mm off the shaft."""
    sleeve = cq.Workplane("YZ", origin=(-50, 0, 0)).circle(48).circle(40).extrude(100)
    return cq.Workplane().circle(19).circle(7).extrude(60).intersect(sleeve)


def bend() -> cq.Workplane:
    """A quarter of a pipe ring, for slicing along a guide."""
    return cq.Workplane().circle(18).circle(15).revolve(90, (50, 0, 0), (50, 1, 0))


def flare() -> cq.Workplane:
    """A tube that opens out to 60 degrees, for a tool that leans with the wall."""
    outline = cq.Workplane("XZ").moveTo(20, 0).radiusArc((40, 34.641), 40).lineTo(43, 34.641)
    return outline.radiusArc((23, 0), -40).close().revolve(360, (0, 0, 0), (0, 1, 0))


if __name__ == "__main__":
    for solid in (flange, shaft, boss, bend, flare):
        solid().export(str(HERE / f"{solid.__name__}.step"))
    for drawing in (link, roll):
        drawing(HERE / f"{drawing.__name__}.dxf")
