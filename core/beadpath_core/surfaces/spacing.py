"""Bead widths on a surface that stretches the plane in which the beads were planned."""

from collections.abc import Callable

import numpy as np

from beadpath_core.geometry.arrays import Floats, cross, left_of, norms, unit

Lift = Callable[[Floats], tuple[Floats, Floats]]
"""From (n, 2) points of the plane to the surface's points and normals."""


def stretch(lift: Lift, xy: Floats, points: Floats, reach: float) -> Floats:
    """For each segment, how much further apart its neighbours lie on the surface."""
    steps = np.diff(xy, axis=0)
    middles, aside = xy[:-1] + steps / 2, left_of(unit(steps)) * reach
    across = lift(middles + aside)[0] - lift(middles - aside)[0]
    ratios = norms(cross(across, unit(np.diff(points, axis=0)))) / (2 * reach)
    return np.where((norms(steps) > 1e-3) & (ratios > 0.05), ratios, 1.0)
