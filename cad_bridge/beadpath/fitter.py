"""The line and arc fitter, on its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.fitting import fit as planar
from beadpath_core.fitting import spatial
from beadpath_core.geometry import frames, polylines
from beadpath_core.geometry.arrays import Floats
from beadpath_core.settings import loading
from beadpath_core.settings.process import Process

Point = tuple[float, ...]


@dataclass(frozen=True)
class Move:
    """One move of a fit: a line, or an arc through `via`. Points are (x, y) or (x, y, z) in mm."""

    start: Point
    via: Point | None
    end: Point


def fit(
    points: Iterable[Any],
    tolerance: float = 0.05,
    *,
    max_arc_angle: float = 90,
    max_kink: float = 10,
    min_distance: float = 0.2,
) -> list[Move]:
    """Replace a polyline by few lines and arcs. The result is nearly the fewest that would do.

    Args:
        points: 2D or 3D points in mm, or CadQuery vectors. To close a curve, repeat the first.
        tolerance: The furthest that a move may lie from the polyline, in mm.
        max_arc_angle: The most that one arc may sweep, in degrees.
        max_kink: The sharpest turn between two moves on a smooth curve, in degrees.
        min_distance: The least distance between the points of a move, in mm.

    Returns:
        The moves in order. Fewer than two distinct points give an empty list.

    Raises:
        InputError: The points are not rows of two or three finite numbers, or a limit is out of
            range.

    Example:
        >>> [move.end for move in beadpath.fit([(0, 0), (5, 0), (10, 0), (10, 8)])]
        [(10.0, 0.0), (10.0, 8.0)]
    """
    limits = {"max_arc_angle": max_arc_angle, "max_kink": max_kink, "min_distance": min_distance}
    process = loading.changed_process(
        Process(), {"line_tolerance": tolerance, "arc_tolerance": tolerance, **limits}
    )
    try:
        given = np.array([p.toTuple() if hasattr(p, "toTuple") else p for p in points], dtype=float)
    except (TypeError, ValueError):
        given = np.empty(1)
    if not given.size:
        return []
    if given.ndim != 2 or given.shape[1] not in (2, 3) or not np.isfinite(given).all():
        raise InputError("Points are rows of two or three finite numbers.")
    size = given.shape[1]
    line = polylines.without_repeats(np.pad(given, ((0, 0), (0, 3 - size))))
    if len(line) < 2:
        return []
    plane = np.eye(4) if size == 2 else frames.best_plane(line)
    local = frames.moved(frames.inverse(plane), line)
    count = len(line) - 1
    if np.abs(local[:, 2]).max() > 1e-4:
        return _in_space(line, process)
    fitted = planar.fit(local[:, :2], np.zeros(count, bool), process)
    ends, middles = (
        frames.lifted(plane, xy)[:, :size].tolist() for xy in (fitted.ends, fitted.middles)
    )
    return [
        Move(tuple(ends[k]), tuple(middles[k]) if sweep else None, tuple(ends[k + 1]))
        for k, sweep in enumerate(fitted.sweep)
    ]


def _in_space(line: Floats, process: Process) -> list[Move]:
    upright = np.tile([1.0, 0, 0, 0], (len(line), 1))
    fitted = spatial.fit(
        line, upright, np.zeros((len(line), 1)), np.zeros(len(line), bool), process
    )
    ends, middles = line[fitted.ends].tolist(), fitted.middles.tolist()
    return [
        Move(tuple(ends[k]), tuple(middles[k]) if is_arc else None, tuple(ends[k + 1]))
        for k, is_arc in enumerate(fitted.is_arc)
    ]
