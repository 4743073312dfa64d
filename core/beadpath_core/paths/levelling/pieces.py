"""A layer's moves, cut into pieces that are short enough to stand for one place each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beadpath_core.geometry.arcs import Moves
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.paths.thresholds import THRESHOLDS


@dataclass(frozen=True, eq=False)
class Pieces:
    """The paths of one layer as polylines in its plane, end to end.

    Each column has a row for each of the n points, and tells of the piece that ends there. So a
    path's first row is a piece of no length.
    """

    points: Floats
    """(n, 2)."""
    firsts: Ints
    """Where each path starts, and then n."""
    centres: Floats
    """(n, 2): each piece's centre of mass, which on an arc lies off its chord."""
    length: Floats
    """Of the tool's way, in mm."""
    load: Floats
    """The area of the plane that it fills to the layer's height, for each mm of its width."""
    stretch: Floats
    """Its width on the part, for each mm of width in the plane. It is 1 on a flat layer."""
    ends_move: Flags
    shortest: Floats
    """The length in mm under which a part of its move could not stay an arc, or else 0."""


_COLUMNS = ("points", "centres", "length", "load", "stretch", "ends_move", "shortest")
NO_PIECES = Pieces(
    np.empty((0, 2)),
    np.zeros(1, np.int64),
    np.empty((0, 2)),
    np.empty(0),
    np.empty(0),
    np.empty(0),
    np.empty(0, bool),
    np.empty(0),
)


def joined(paths: Sequence[Pieces]) -> Pieces:
    """The pieces of single paths as those of one layer."""
    if len(paths) < 2:
        return paths[0] if paths else NO_PIECES
    columns = {name: np.concatenate([getattr(path, name) for path in paths]) for name in _COLUMNS}
    return Pieces(firsts=np.cumsum([0, *(len(path.points) for path in paths)]), **columns)


def counts_for(moves: Moves, width: float) -> Ints:
    """How many equal pieces each move needs, under beads of this width."""
    needed = np.maximum(
        moves.length / (THRESHOLDS.piece * width), moves.sweep / THRESHOLDS.piece_sweep
    )
    return np.maximum(np.ceil(needed - 1e-3), 1).astype(np.int64)
