"""Finding the pockets that beads leave in an area, on a raster.

A disc fits in a pocket wherever its centre is a radius away from every bead and from the area's
edge. So beads and edges are painted a radius too wide, and the cells that remain are such centres.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.compiled import kernel

Raster = NDArray[np.uint8]
_BAND_CELLS = 2_000_000  # small enough for the processor's cache


@dataclass(frozen=True)
class Pockets:
    """Runs of cells, as (x from, x to, y) rows through the cells' centres."""

    runs: Floats
    cell: float

    @property
    def cells(self) -> Floats:
        """The centre of every cell."""
        counts = np.rint((self.runs[:, 1] - self.runs[:, 0]) / self.cell).astype(np.int64) + 1
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        return np.repeat(self.runs[:, [0, 2]], counts, axis=0) + np.outer(steps, [self.cell, 0])


def pocket_centres(rings: Sequence[Floats], beads: Floats, radius: float, cell: float) -> Pockets:
    """Where a disc fits inside closed rings, between beads of (x0, y0, x1, y1, width) rows."""
    if not rings:
        return Pockets(np.empty((0, 3)), cell)
    edges = np.concatenate([np.hstack([r[:-1], r[1:], np.zeros((len(r) - 1, 1))]) for r in rings])
    low = edges[:, :2].min(axis=0) - cell * 0.37  # so that no row runs along a round coordinate
    columns, rows = ((edges[:, :2].max(axis=0) - low) / cell).astype(np.int64) + 3
    strokes = (np.concatenate([edges, beads]) - np.array([*low, *low, 0.0])) / cell
    strokes[:, 4] = strokes[:, 4] / 2 + radius / cell
    band, found = max(_BAND_CELLS // columns, 1), []
    for first in range(0, rows, band):
        raster = np.zeros((min(band, rows - first), columns), np.uint8)
        shifted = strokes - np.array([0, first, 0, first, 0])
        _fill(raster, shifted[: len(edges)])
        _paint(raster, shifted, 0)
        # The last column lies outside, so no run goes on into the next row.
        row, column = np.divmod(np.flatnonzero(raster.view(bool)), columns)
        starts = np.flatnonzero(np.diff(row * columns + column, prepend=-2) > 1)
        found.append(
            np.column_stack([column[starts], column[np.roll(starts, -1) - 1], first + row[starts]])
        )
    runs = np.concatenate(found)
    return Pockets(runs * cell + low[[0, 0, 1]], cell)


def covered_area(strokes: Floats, cell: float) -> float:
    """The area under (x0, y0, x1, y1, radius) rows, where they overlap counted once."""
    if not len(strokes):
        return 0.0
    low = strokes[:, :2].min(axis=0) - strokes[:, 4].max() - cell * 0.37
    high = np.maximum(strokes[:, :2], strokes[:, 2:4]).max(axis=0) + strokes[:, 4].max()
    columns, rows = ((high - low) / cell).astype(np.int64) + 2
    scaled = (strokes - np.array([*low, *low, 0.0])) / cell
    band, count = max(_BAND_CELLS // columns, 1), 0
    for first in range(0, rows, band):
        raster = np.zeros((min(band, rows - first), columns), np.uint8)
        _paint(raster, scaled - np.array([0, first, 0, first, 0]), 1)
        count += int(np.count_nonzero(raster))
    return count * cell**2


@kernel
def _fill(raster: Raster, edges: Floats) -> None:
    """Set the cells inside closed rings: mark each crossing, then run up the columns."""
    rows, columns = raster.shape
    for e in range(len(edges)):
        x0, y0, x1, y1 = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
        for column in range(math.ceil(min(x0, x1)), math.ceil(max(x0, x1))):
            row = max(math.ceil(y0 + (column - x0) * (y1 - y0) / (x1 - x0)), 0)
            if row < rows:
                raster[row, column] ^= 1
    for row in range(1, rows):
        for column in range(columns):
            raster[row, column] ^= raster[row - 1, column]


@kernel
def _paint(raster: Raster, strokes: Floats, value: int) -> None:
    """Set the cells under round-ended strokes."""
    rows = len(raster)
    for s in range(len(strokes)):
        x0, y0, x1, y1 = strokes[s, 0], strokes[s, 1], strokes[s, 2], strokes[s, 3]
        radius, dx, dy = strokes[s, 4], x1 - x0, y1 - y0
        # In any row, the stroke reaches furthest from the points that lie this far above or below.
        lift = radius * dx / math.sqrt(dx * dx + dy * dy + 1e-30)
        first, last = math.ceil(min(y0, y1) - radius), math.floor(max(y0, y1) + radius)
        for row in range(max(first, 0), min(last + 1, rows)):
            left, right = math.inf, -math.inf
            for side in (-lift, lift):
                share = (row + side - y0) / dy if abs(dy) > 1e-12 else (1.0 if side > 0 else 0.0)
                share = min(max(share, 0.0), 1.0)
                half = math.sqrt(max(radius * radius - (y0 + share * dy - row) ** 2, 0.0))
                left, right = min(left, x0 + share * dx - half), max(right, x0 + share * dx + half)
            line = raster[row, max(math.ceil(left), 0) : max(math.floor(right) + 1, 0)]
            for column in range(len(line)):  # from 0, so that the compiler fills it in blocks
                line[column] = value
