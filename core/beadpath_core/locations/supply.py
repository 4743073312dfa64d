"""The feed and the power that hold on each move of a path."""

from typing import NamedTuple

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.locations import speeds
from beadpath_core.locations.model import Lies, Rows, Track
from beadpath_core.settings.process import Process


class Rates(NamedTuple):
    """For the move to each row. One that is not set is 0."""

    feed: Floats
    """In m/min of wire, or g/min of powder."""
    power: Floats
    """In W."""


def rates(rows: Rows, process: Process) -> Rates:
    """The feed and the power of some rows."""
    powers = process.contour_power or process.power or 0.0, process.power or 0.0
    return Rates(
        ((process.feed or 0.0) * speeds.feed_shares(rows, process)).round(9),
        np.where(speeds.lying(rows, Lies.ON_CONTOUR), *powers),
    )


def changes(track: Track, process: Process) -> dict[int, tuple[float, float]]:
    """The feed and the power, by the row from which they hold. The first is the path's start."""
    if not (process.feed or process.power or process.contour_power):
        return {}
    moves = np.flatnonzero(track.deposits)
    values = np.column_stack(rates(track.rows[track.ends[moves + 1]], process))
    is_new = np.append(True, (values[1:] != values[:-1]).any(axis=1))
    rows = track.ends[moves[is_new]].tolist()
    return {
        row: (feed, power) for row, (feed, power) in zip(rows, values[is_new].tolist(), strict=True)
    }
