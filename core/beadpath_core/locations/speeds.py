"""The speed at which a bead gets its size, and the size that a speed gives.

Among neighbours, volume decides: width x height x speed is what is fed. A wall of one bead has no
neighbours, so its height follows the measured law ln(height) = a ln(speed) + b, if there is one.
"""

import math

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats
from beadpath_core.locations.model import Lies, Rows
from beadpath_core.settings.process import Process


def lying(rows: Rows, where: Lies) -> Flags:
    """For each row, whether the move to it lies there."""
    return np.asarray(rows["lies"] & where.value > 0)


def feed_shares(rows: Rows, process: Process) -> Floats:
    """For each row, its feed over the layer's own."""
    return np.where(lying(rows, Lies.ON_CONTOUR), process.contour_share, 1.0)


def follow_law(rows: Rows, process: Process) -> Flags:
    """For each row, whether the height law bears on its speed."""
    return (lying(rows, Lies.IN_WEDGE) | (rows["wall"] > 0)) & bool(process.height_law)


def speeds_for(rows: Rows, process: Process) -> Floats:
    """The bead's speed in mm/s for the width and the thickness of each depositing row."""
    width, thickness = rows["width"], rows["thickness"]
    speeds = process.speed * process.path_width / thickness / width
    if process.height_law:
        a, b = process.height_law
        speeds *= np.where(lying(rows, Lies.IN_WEDGE), thickness ** (1 + 1 / a), 1.0)
        # In a wall, a width other than the wall's own is levelling's wish for another height.
        heights = process.layer_height * thickness * width / rows["wall"].clip(1e-9)
        speeds = np.where(rows["wall"] > 0, (heights / math.exp(b)) ** (1 / a), speeds)
    return np.asarray(speeds * feed_shares(rows, process) if process.contour_feed else speeds)


def widths_at(rows: Rows, speeds: Floats, process: Process, surplus: float = 1.0) -> Floats:
    """The inverse: the widths in mm at other speeds, when `surplus` times the metal arrives."""
    slower = speeds_for(rows, process) / speeds
    if process.height_law:
        in_wall = slower ** -process.height_law[0]
        return np.asarray(rows["width"] * np.where(rows["wall"] > 0, in_wall, slower * surplus))
    return np.asarray(rows["width"] * slower * surplus)
