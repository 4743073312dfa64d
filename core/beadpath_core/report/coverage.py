"""What a layer's final beads lay, and what they leave empty."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from beadpath_core.geometry import frames, pockets
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.rings import Rings
from beadpath_core.locations.model import Track
from beadpath_core.paths.model import footprints
from beadpath_core.settings.process import Process

_CELL, _EDGE_ERROR = 0.07, 0.002  # of a bead
_WORTH_MEASURING = 0.001  # of the area


@dataclass(frozen=True, eq=False)
class Voids:
    """What no bead's footprint touches, in the layer's plane."""

    area: float = 0.0
    strokes: Floats = field(default_factory=lambda: np.empty((0, 5)))
    """Round-ended (x0, y0, x1, y1, radius) rows that cover them."""


def bead_strokes(tracks: Sequence[Track], to_plane: Floats, width: float) -> Floats:
    """The depositing moves as (x0, y0, x1, y1, width) chords in a plane."""
    strokes = [np.empty((0, 5))]
    for track in tracks:
        samples = track.sampled(track.moves.chords_within(0.005 * width))
        xy, move = frames.moved(to_plane, samples.points)[:, :2], samples.move[1:]
        rows = np.column_stack([xy[:-1], xy[1:], track.of_moves("width")[move]])
        strokes.append(rows[track.deposits[move]])
    return np.concatenate(strokes)


def voids(buildable: Rings, beads: Floats, process: Process) -> Voids:
    """The voids that beads' strokes leave in the buildable area, however small."""
    cell, wetted = _CELL * process.path_width, beads.copy()
    wetted[:, pockets.SIZE] = footprints(beads[:, pockets.SIZE], process)
    runs = pockets.uncovered(buildable, wetted, cell)
    area = float((runs[:, 1] - runs[:, 0] + cell).sum()) * cell
    if area > _WORTH_MEASURING * buildable.areas.sum():  # cells misjudge an edge along their rows
        area = pockets.uncovered_area(buildable, wetted, _EDGE_ERROR * process.path_width)
    return Voids(area, np.column_stack([runs[:, [0, 2, 1, 2]], np.full(len(runs), 0.6 * cell)]))
