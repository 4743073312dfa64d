"""Taking out the tiny steps that joining leaves between two corners."""

import math

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.paths.model import Bead

_CORNER = math.radians(25)
_TIP = math.radians(120)
_TINY = 0.22  # of a bead


def steadied(path: Bead, width: float, min_distance: float) -> Bead:
    """The path with each tiny step drawn together into one corner. The outer bead stays put."""
    if len(path.points) < 4:
        return path
    turn = np.concatenate([[np.pi], polylines.turns(path.points), [np.pi]])
    corners = (np.abs(turn) > _CORNER).nonzero()[0]
    stations = path.along[corners]
    close = (stations[1:] - stations[:-1] < max(_TINY * width, 1.2 * min_distance)).nonzero()[0]
    if not len(close):
        return path
    points, kept, last = path.points.copy(), np.ones(len(path.widths), bool), len(path.widths)
    for a, b in zip(corners[close].tolist(), corners[close + 1].tolist(), strict=True):
        is_fixed = a == 0 or not kept[a - 1] or path.outer[a - 1], b == last or path.outer[b]
        is_tip = a > 0 and b < last and abs(turn[a : b + 1].sum()) > _TIP and kept[a - 1]
        if all(is_fixed) and (a == 0) != (b == last):  # a path's end moves onto the corner
            is_fixed = a > 0, b < last
        elif all(is_fixed) and not is_tip:
            continue
        share = 0.5 if is_fixed[0] == is_fixed[1] else float(is_fixed[1])
        points[a] = points[b] = points[a] + share * (points[b] - points[a])
        kept[a:b] = False
    if kept.all():
        return path
    rest = Bead(
        points[np.append(True, kept)], path.widths[kept], path.outer[kept], path.kind, path.depth
    )
    # That may leave another tiny step. To go on at a large min_distance would eat whole details.
    return steadied(rest, width, 0.0)
