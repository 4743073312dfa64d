"""Piling beads up with the model of docs/flat-builds.md, but with none of Beadpath's code."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter

_BINS = 8  # to a bead
_LANES = (np.arange(37) - 18) / 37


def _drops(line: Any, width: float, step: float) -> tuple[np.ndarray, np.ndarray]:
    samples = shapely.get_coordinates(shapely.segmentize(line, step)) @ [1, 1j]
    moves = np.diff(samples)
    across = 1j * np.exp(1j * np.angle(moves)) * width * _LANES[:, None]
    return (samples[1:] - moves / 2 + across).ravel(), np.tile(abs(moves) * width / 37, 37)


def worst(
    layers: Sequence[tuple[Any, Sequence[tuple[Any, float]]]],
    width: float,
    spreads: Sequence[tuple[float, float]],
) -> np.ndarray:
    """For each (flow, remelt), the worst hump and hollow in layers.

    A layer is its section, and its beads as (line, width) pairs.
    """
    cell = width / _BINS
    left, low, right, high = shapely.total_bounds([area for area, _ in layers])
    edges = [np.arange(a - 4 * width, b + 4 * width, cell) for a, b in ((left, right), (low, high))]
    x, y = np.meshgrid(*(each[:-1] for each in edges), indexing="ij")
    tops, found = np.zeros((len(spreads), *x.shape)), np.zeros((len(spreads), 2))
    solid, known, offsets = 0 * x, None, (np.arange(7) + 0.5) * cell / 7
    for area, beads in layers:
        if area is not known:
            shapely.prepare(known := area)
            inside = [shapely.contains_xy(area, x + u, y + v) for u in offsets for v in offsets]
            wanted = np.mean(inside, axis=0)
            within = shapely.contains_xy(area.buffer(-cell), x + cell / 2, y + cell / 2)
        drops, amounts = map(
            np.concatenate, zip(*(_drops(*b, cell / 5) for b in beads), strict=True)
        )
        excess = (
            np.histogram2d(drops.real, drops.imag, edges, weights=amounts)[0] / cell**2 - wanted
        )
        below, solid = solid, 1.0 * (wanted > 0.5)
        for top, most, (flow, remelt) in zip(tops, found, spreads, strict=True):
            weight = gaussian_filter(below, _BINS * remelt).clip(1e-9)
            top[:] = below * gaussian_filter(top, _BINS * remelt) / weight
            top[:] = solid * (top + gaussian_filter(excess, _BINS * flow))
            most[:] = np.maximum(most, (top[within].max(initial=0), -top[within].min(initial=0)))
    return found
