"""What a layer's final beads lay, and what they leave empty."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from beadpath_core.geometry import frames, pockets
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.rings import Rings
from beadpath_core.locations.model import Track

VOID = 0.25
"""Of a bead: an empty pocket is a void where a disc of this diameter fits in it."""
_CELL = 0.07
_MOST_ROWS = 4000


@dataclass(frozen=True, eq=False)
class Voids:
    """A layer's voids, in its build's x and y."""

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


def voids(buildable: Rings, beads: Floats, width: float) -> Voids:
    """The voids that beads' strokes leave in the buildable area."""
    radius, cell = VOID * width / 2, _CELL * width
    runs = pockets.pocket_centres(buildable, beads, radius, cell).runs
    # A cell stands for all the centres round it, which reach a little further.
    strokes = np.column_stack([runs[:, [0, 2, 1, 2]], np.full(len(runs), radius + cell / 4)])
    area = pockets.covered_area(
        strokes, cell / (3 if len(runs) < _MOST_ROWS and _is_compact(runs, cell) else 1)
    )
    return Voids(area, strokes)


def _is_compact(runs: Floats, cell: float) -> bool:
    return len(runs) > 0 and float(np.ptp(runs[:, :2]) * np.ptp(runs[:, 2])) < 1e6 * cell**2
