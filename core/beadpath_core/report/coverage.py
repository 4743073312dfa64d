"""What a layer's final beads lay, and what they leave empty."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from beadpath_core.geometry import arcs, pockets
from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.locations import aiming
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


def bead_strokes(tracks: Sequence[Track], to_plane: Floats, process: Process) -> Floats:
    """The beads of the depositing moves as (x0, y0, x1, y1, width) chords in a plane."""
    strokes, to_plane = [np.empty((0, 5))], np.ascontiguousarray(to_plane)
    for track in tracks:
        beads = aiming.bead_moves(track, process)
        counts = beads.chords_within(0.005 * process.path_width) * track.deposits
        strokes.append(np.empty((int(counts.sum()), 5)))
        widths = track.of_moves("width")
        _stroke(beads.table, counts, widths, to_plane, np.empty(3), strokes[-1])
    return np.concatenate(strokes)


@kernel
def _stroke(
    table: Floats, counts: Ints, widths: Floats, to_plane: Floats, point: Floats, strokes: Floats
) -> None:
    size = 0
    for k in range(len(table)):
        for step in range(counts[k]):
            stroke, size = strokes[size], size + 1
            for end in range(2):
                if end == 0 and size > 1 and (step or counts[k - 1]):
                    stroke[0], stroke[1] = strokes[size - 2, 2], strokes[size - 2, 3]
                    continue
                arcs.put_point(table[k], (step + end) / counts[k], point)
                place = arcs.in_plane(to_plane, point, 0)
                stroke[2 * end] = place.real + to_plane[0, 3]
                stroke[2 * end + 1] = place.imag + to_plane[1, 3]
            stroke[pockets.SIZE] = widths[k]


def voids(buildable: Rings, beads: Floats, process: Process) -> Voids:
    """The voids that beads' strokes leave in the buildable area, however small."""
    cell, wetted = _CELL * process.path_width, beads.copy()
    wetted[:, pockets.SIZE] = footprints(beads[:, pockets.SIZE], process)
    runs = pockets.uncovered(buildable, wetted, cell)
    if not len(runs):
        return Voids()
    area = float((runs[:, 1] - runs[:, 0] + cell).sum()) * cell
    if area > _WORTH_MEASURING * buildable.size:  # cells misjudge an edge along their rows
        area = pockets.uncovered_area(buildable, wetted, _EDGE_ERROR * process.path_width)
    return Voids(area, np.column_stack([runs[:, [0, 2, 1, 2]], np.full(len(runs), 0.6 * cell)]))
