"""Single 2D points and directions as complex numbers, which are far quicker than small arrays."""

import numpy as np
from numpy.typing import NDArray

from beadpath_core.geometry.arrays import Floats

Spots = NDArray[np.complex128]


def spots_of(points: Floats) -> Spots:
    """A view of contiguous (n, 2) points."""
    return points.view(np.complex128)[:, 0]


def points_of(*spots: complex) -> Floats:
    """The way back."""
    return np.array(spots, np.complex128).view(np.float64).reshape(-1, 2)


def dot(a: complex, b: complex) -> float:
    """The dot product."""
    return a.real * b.real + a.imag * b.imag


def leftwards(a: complex, b: complex) -> float:
    """The cross product: positive where b points to the left of a."""
    return a.real * b.imag - a.imag * b.real


def heading(step: complex) -> complex:
    """A step at length 1. No step stays none."""
    return step / (abs(step) or 1.0)
