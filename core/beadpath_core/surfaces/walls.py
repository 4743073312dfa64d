"""The direction in which a part's walls rise, for a tool that leans with them."""

import math

import numpy as np

from beadpath_core.geometry.arrays import Floats, norms, unit
from beadpath_core.layers.buildability import FURTHEST_LEAN

_UP = np.array([0.0, 0.0, 1.0])
_NEIGHBOURS = 32


def rising(xy: Floats, edges: Floats, normals: Floats, width: float) -> Floats:
    """The mean direction up the walls near each point, from a cut's (n, 2, 2) edges and normals."""
    from scipy.spatial import cKDTree

    lengths = norms(edges[:, 1] - edges[:, 0]) * (
        np.abs(normals[:, 2]) < math.sin(math.radians(FURTHEST_LEAN))
    )
    if not lengths.any():
        return np.tile(_UP, (len(xy), 1))
    until = np.cumsum(lengths)
    wanted = np.arange(1e-9, until[-1], width / 4)
    edge = np.searchsorted(until, wanted).clip(0, len(until) - 1)
    back = ((until[edge] - wanted) / lengths[edge].clip(1e-12))[:, None]
    samples = edges[edge, 1] + (edges[edge, 0] - edges[edge, 1]) * back
    away, nearest = cKDTree(samples).query(xy, list(range(1, min(_NEIGHBOURS, len(samples)) + 1)))
    weights = (away[:, -1:] - away + 1e-9) ** 2  # none at the rim, so the mean changes smoothly
    ups = unit(_UP - normals * normals[:, 2:])[edge]
    return unit((ups[nearest] * weights[..., None]).sum(axis=1))
