"""2D points and directions as complex numbers. For single ones, that is far quicker than arrays."""

import numpy as np
from numpy.typing import NDArray

from beadpath_core.geometry.arrays import Floats

ComplexPoints = NDArray[np.complex128]


def as_complex(points: Floats) -> ComplexPoints:
    """Contiguous (n, 2) points as n complex numbers. It is a view, and no copy."""
    return points.view(np.complex128)[:, 0]


def as_array(*points: complex) -> Floats:
    """Complex numbers as an (n, 2) array of x and y."""
    return np.array(points, np.complex128).view(np.float64).reshape(-1, 2)


def dot(a: complex, b: complex) -> float:
    """The dot product of two directions."""
    return a.real * b.real + a.imag * b.imag


def cross_2d(a: complex, b: complex) -> float:
    """The cross product of two directions: positive where b points to the left of a."""
    return a.real * b.imag - a.imag * b.real


def direction(step: complex) -> complex:
    """A step, scaled to length 1. A step of no length gives 0."""
    return step / (abs(step) or 1.0)
