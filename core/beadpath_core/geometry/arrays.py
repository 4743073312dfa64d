"""Names for the arrays that pass between stages, and the few operations that all of them use."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
_IS_HIGH = (np.arange(8)[:, None] >> np.arange(3)) & 1 > 0  # for each corner of a box, by axis
_QUARTER_TURN = np.array([-1.0, 1.0])


def norms(vectors: Floats) -> Floats:
    """The length of each vector along the last axis."""
    lengths: Floats = np.sqrt(dots(vectors, vectors))
    return lengths


def dots(a: Floats, b: Floats) -> Floats:
    """The dot product of each pair along the last axis."""
    # Summing columns is several times quicker than any reduction over so short an axis.
    parts = (a * b).T
    total: Floats = parts[0] + parts[1]
    for k in range(2, len(parts)):
        total += parts[k]
    return total.T


def unit(vectors: Floats) -> Floats:
    """Each vector at length 1. A zero vector stays zero."""
    if vectors.ndim == 1:
        return vectors / (math.hypot(*vectors.tolist()) or 1.0)
    return vectors / np.maximum(norms(vectors), 1e-300)[..., None]


def angles_of(a: Floats, b: Floats) -> Floats:
    """The angle between each pair of unit vectors, exact for small ones too."""
    return np.asarray(2 * np.arctan2(norms(a - b), norms(a + b)))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of 3D vectors, without np.cross's overhead on short arrays."""
    product = np.empty(np.broadcast(a, b).shape)
    for axis, (j, k) in enumerate(((1, 2), (2, 0), (0, 1))):
        product[..., axis] = a[..., j] * b[..., k] - a[..., k] * b[..., j]
    return product


def left_of(directions: Floats) -> Floats:
    """Each 2D direction turned a quarter anticlockwise."""
    return np.asarray(directions[..., ::-1] * _QUARTER_TURN)


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The start and stop of each run of True."""
    padded = np.zeros(len(flags) + 2, bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def counted(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 1], the owners [0, 0, 1] and the steps within them [0, 1, 0]."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def box_of(points: Floats) -> Floats:
    """The lowest and the highest corner. Column by column is several times quicker."""
    return np.array([[column.min() for column in points.T], [column.max() for column in points.T]])


def corners_of(box: Floats) -> Floats:
    """The eight corners of a (2, 3) box."""
    return np.asarray(np.where(_IS_HIGH, box[1], box[0]))
