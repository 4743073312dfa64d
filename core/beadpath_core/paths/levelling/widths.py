"""Choosing a layer's widths: for the room that each bead has, and against the top below it."""

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.paths.levelling.pieces import Pieces
from beadpath_core.paths.levelling.rooms import Rooms
from beadpath_core.paths.levelling.top import Top
from beadpath_core.paths.levelling.width_changes import Wishes, widths_for
from beadpath_core.paths.model import Sizes, width_to_cover
from beadpath_core.paths.thresholds import THRESHOLDS
from beadpath_core.settings.process import Process


def following(pieces: Pieces, wanted: Floats, process: Process) -> Floats:
    """Calm widths in mm that keep close to those wanted for each piece."""
    wishes = Wishes(wanted, np.ones(len(wanted)), np.zeros(len(wanted)))
    return widths_for(pieces, wishes, process, THRESHOLDS.change_cost)


def unlevelled(pieces: Pieces, rooms: Rooms, process: Process) -> Floats:
    """The widths in mm that fill each piece's own room, whatever lies below."""
    own, cover = _wanted(rooms, process)
    wishes = Wishes(own, np.ones(len(cover)), cover)
    return widths_for(pieces, wishes, process, THRESHOLDS.split_cost)


def levelled(pieces: Pieces, rooms: Rooms, top: Top, process: Process) -> Floats:
    """For n pieces and their rooms, the n widths in mm that leave the top flattest.

    The top's layer must have begun with these pieces. No pieces give no widths.

    Each round lays the layer, and asks of each piece the width that would take off what stands over
    the plan there. What is left after the last round, the next layer takes on.
    """
    limits, width, height = THRESHOLDS, process.path_width, process.layer_height
    own, cover = _wanted(rooms, process)
    widths, weight = own, np.ones(len(own))
    for _ in range(limits.rounds):
        top.lay(widths)
        over, now = top.under_pieces(limits.read_lane * width, limits.peak * height)
        weight = np.maximum(weight, now)  # or a peak that one round has cut would come back
        wish = widths - over / height * own.clip(0.7 * width, 1.3 * width)
        wish = (weight * wish + limits.room_pull * own) / (weight + limits.room_pull)
        wish = np.where(
            rooms.widest < Sizes.of(process).widest, np.minimum(wish, rooms.widest), wish
        )
        widths = widths_for(pieces, Wishes(wish, weight, cover), process, limits.split_cost)
    return widths


def _wanted(rooms: Rooms, process: Process) -> tuple[Floats, Floats]:
    """The widths that hold each room's metal, and those whose footprints cover it."""
    own = Sizes.of(process).clipped(np.minimum(rooms.width, rooms.widest))
    return own, np.minimum(width_to_cover(rooms.reach, process), rooms.widest)
