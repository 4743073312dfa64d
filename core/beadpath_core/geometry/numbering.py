"""Numbering equal rows alike, through a hash table: several times quicker than by sorting."""

import numpy as np

from beadpath_core.geometry.arrays import Ints
from beadpath_core.kernels.decorators import kernel


def numbered(rows: Ints) -> tuple[Ints, Ints]:
    """Each row's number, counted as new rows appear, and the first row with each number."""
    rows = np.ascontiguousarray(rows[:, None] if rows.ndim == 1 else rows, np.int64)
    bits = (3 * len(rows) // 2 + 1).bit_length()
    numbers, firsts = np.empty((2, len(rows)), np.int64)
    count = _number(rows, np.full(1 << bits, -1, np.int32), bits, numbers, firsts)
    return numbers, firsts[:count]


@kernel
def _number(rows: Ints, slots: np.ndarray, bits: int, numbers: Ints, firsts: Ints) -> int:
    count, mask = 0, len(slots) - 1
    for k in range(len(rows)):
        mixed = 0
        for value in rows[k]:
            mixed = (mixed ^ value) * 6364136223846793005
            mixed ^= mixed >> 29
        slot, is_same = (mixed * 6364136223846793005) >> (64 - bits) & mask, False
        while slots[slot] >= 0 and not is_same:
            other, is_same = slots[slot], True
            for column in range(rows.shape[1]):
                is_same &= rows[k, column] == rows[other, column]
            numbers[k], slot = numbers[other], (slot + 1) & mask
        if not is_same:
            slots[slot], numbers[k], firsts[count], count = k, count, k, count + 1
    return count
