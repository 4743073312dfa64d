"""How a pattern is laid on a body of revolution."""

from typing import Literal

from beadpath_core.settings.fields import Pair, Table, setting


class Wrap(Table):
    """The axis is x. A pattern is a drawing in x and s."""

    mapping: Literal["true-length", "projected", "central", "unrolled"] = setting(
        "true-length", "How a pattern's s becomes an angle about the axis."
    )
    layers: int = setting(1, "Layers along the normal.", "", 1, 10_000)
    repeat: int = setting(1, "Copies of the pattern, evenly round the axis.", "", 1, 3600)
    start_angle: float = setting(0.0, "Turns the pattern about the axis.", "deg", -360, 360)
    fillet: float = setting(0.0, "Radius at corners. 0: the tool turns on the spot.", "mm", 0, 1e4)
    x_range: Pair | None = setting(
        None, "The ends of a library pattern or a profile function. Unset: the profile's.", "mm"
    )
    size: float = setting(10.0, "How far a line, arc or chevron reaches in s.", "mm", -1e5, 1e5)
    pitch: float | None = setting(
        None, "Distance between a helix's turns. Unset: path_width.", "mm", 0.05, 1e5
    )
