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


if __name__ == "__main__":
    flange().export(str(HERE / "flange.step"))
    link(HERE / "link.dxf")
