"""The library's patterns that are drawn in x and s. A helix and rings are laid on the body."""

import math

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.geometry.arrays import Floats
from beadpath_core.surfaces.outlines import arc_points

ROUND = ("helix", "ring")
LIBRARY = ("line", "arc", "chevron", *ROUND)


def drawn(name: str, first: float, last: float, size: float) -> Floats:
    """A line from s = 0 to `size`, or an arc or a chevron that reaches `size` halfway."""
    if math.isclose(first, last) and not (name == "line" and size):
        raise InputError(f"This {name} has no length. Widen wrap.x_range.")
    start, half = np.array([first, 0.0]), (last - first) / 2
    if name == "line" or not size:
        return np.array([start, [last, size]])
    if name == "chevron":
        return np.array([start, [first + half, size], [last, 0]])
    centre = np.array([first + half, (size**2 - half**2) / (2 * size)])
    return arc_points(centre, start, -4 * math.atan(size / half))
