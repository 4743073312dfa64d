"""Names for the arrays that pass between stages, and the few operations that all of them use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def norms(vectors: Floats) -> Floats:
    """The length of each vector along the last axis."""
    lengths: Floats = np.sqrt(np.vecdot(vectors, vectors))
    return lengths


def dots(a: Floats, b: Floats) -> Floats:
    """The dot product of each pair along the last axis."""
    products: Floats = np.vecdot(a, b)
    return products


def unit(vectors: Floats) -> Floats:
    """Each vector at length 1. A zero vector stays zero."""
    return vectors / np.maximum(norms(vectors), 1e-300)[..., None]


def angles_of(a: Floats, b: Floats) -> Floats:
    """The angle between each pair of unit vectors, exact for small ones too."""
    return np.asarray(2 * np.arctan2(norms(a - b), norms(a + b)))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of 3D vectors, without np.cross's overhead on short arrays."""
    product: Floats = a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]
    return product


def left_of(directions: Floats) -> Floats:
    """Each 2D direction turned a quarter anticlockwise."""
    return np.asarray(directions[..., ::-1] * np.array([-1.0, 1.0]))


def runs(flags: Flags) -> list[tuple[int, int]]:
    """The start and stop of each run of True."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def counted(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 1], the owners [0, 0, 1] and the steps within them [0, 1, 0]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
