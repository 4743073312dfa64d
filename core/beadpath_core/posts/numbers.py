"""Numbers as programs hold them."""

import numpy as np
from numpy.typing import NDArray

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.kernels.decorators import kernel

_ZERO, _MINUS, _POINT, _COMMA, _SPACE = b"0-., "
_LONGEST = 22  # characters of one number, with its sign, its point and what follows it


def number(value: float, decimals: int = 6) -> str:
    """A number without trailing zeros or an exponent."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def row_texts(table: Floats, decimals: int) -> list[str]:
    """Each row of an (n, k) table as "1.500,-0.250". Python's own formatting is far slower."""
    scaled = np.rint(table * 10**decimals)
    if not (np.abs(scaled) < 2**53).all():
        raise ValueError("A number is too large to be written, or is none.")
    text = np.empty(_LONGEST * table.size, np.uint8)
    size = _write(np.ascontiguousarray(scaled, np.int64), decimals, text)
    return text[:size].tobytes().decode().split()


@kernel
def _write(scaled: Ints, decimals: int, text: NDArray[np.uint8]) -> int:
    size = 0
    for row in scaled:
        for value in row:
            text[size] = _MINUS
            left, digits, size = abs(value), 1, size + (value < 0)
            while digits <= decimals or left >= 10**digits:
                digits += 1
            text[size + digits - decimals] = _POINT
            for place in range(digits):
                text[size + digits - place - (place >= decimals)] = _ZERO + left % 10
                left //= 10
            text[size + digits + 1], size = _COMMA, size + digits + 2
        text[size - 1] = _SPACE
    return size
