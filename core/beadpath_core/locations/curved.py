"""The deposit of a polyline that is not flat, or along which the tool leans."""

import numpy as np

from beadpath_core.fitting import spatial
from beadpath_core.geometry import frames, polylines
from beadpath_core.geometry.arrays import Floats, cross, norms, unit
from beadpath_core.locations import orientation, process_locations
from beadpath_core.locations.depositing import motions, row_moves
from beadpath_core.locations.model import Rows, new_rows
from beadpath_core.locations.originals import Polyline
from beadpath_core.settings.process import Process

_THICKNESS_BAND = 0.1  # how much it may vary under one speed
_THICKNESS_STEP = 0.01


def deposit(line: Polyline, process: Process, mesh_error: float) -> Rows:
    """Its moves, all at the path width. A mere dot has one row."""
    normals, along = (
        np.broadcast_to(line.normals, line.points.shape),
        polylines.stations(line.points),
    )
    ahead = line.ahead if orientation.follows_path(process) else None
    x = orientation.carried(normals) if ahead is None else ahead
    quaternions = frames.quaternions_of(np.stack([x, cross(normals, x), normals], axis=-1))
    thickness = np.ones(len(line.widths)) if line.thickness is None else line.thickness
    loads = thickness[:, None] / _THICKNESS_BAND
    breaks = np.zeros(len(along), bool) if line.breaks is None else line.breaks.copy()
    # Ending a move near _nom costs nothing, and splitting one there later would.
    breaks[np.abs(along - process_locations.process_distances(along[-1], process)[0]).argmin()] = (
        True
    )
    fitted = spatial.fit(line.points, quaternions, loads, breaks, process, mesh_error)

    def means(of_segments: Floats) -> Floats:
        weights, starts = norms(np.diff(line.points, axis=0)) + 1e-9, fitted.ends[:-1]
        return np.asarray(
            np.add.reduceat(of_segments * weights, starts) / np.add.reduceat(weights, starts)
        )

    move, is_via = row_moves(fitted.is_arc)
    at = np.append(0, fitted.ends[move + 1])
    rows = new_rows(line.points[at], normals[at], process.path_width)
    if not len(move):
        return rows
    vias = np.flatnonzero(is_via) + 1
    rows["position"][vias], rows["ahead"] = (
        fitted.middles[move[is_via]],
        0 if ahead is None else ahead[at],
    )
    for column, values in (("normal", normals), ("ahead", ahead)):
        if values is not None:
            rows[column][vias] = unit(
                polylines.points_at(values, along, (along[at[vias - 1]] + along[at[vias]]) / 2)
            )
    rows["motion"] = motions(is_via)
    rows["error"][1:] = fitted.error[move]
    rows["thickness"][1:] = (np.round(means(thickness) / _THICKNESS_STEP) * _THICKNESS_STEP)[move]
    return rows
