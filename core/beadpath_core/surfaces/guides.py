"""A guide curve, and the planes normal to it."""

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.geometry import arcs, frames, polylines
from beadpath_core.geometry.arrays import Floats, cross, dots, unit
from beadpath_core.locations.orientation import carried

_SAMPLES = 4001


class Guide:
    """A line through two points, an arc through three, or a spline through more."""

    def __init__(self, points: Floats) -> None:
        from scipy.interpolate import CubicSpline
        from scipy.spatial import cKDTree

        points, shares = polylines.without_repeats(points), np.linspace(0, 1, _SAMPLES)
        if len(points) < 2 or (len(points) == 3 and np.allclose(points[0], points[2])):
            raise InputError(
                "A guide needs two or more different points, from the part's base to its end."
            )
        if len(points) > 3:
            along = polylines.stations(points)
            spline = CubicSpline(along / along[-1], points)
            self._points, self._tangents = spline(shares), unit(spline(shares, 1))
        else:
            move, first = (
                arcs.through(points[:1], points[1:2], points[-1:]),
                np.zeros(_SAMPLES, np.int64),
            )
            self._points, self._tangents = move.points(first, shares), move.tangents(first, shares)
        self._along, self._x = polylines.stations(self._points), -carried(self._tangents)
        self._tree = cKDTree(self._points)
        self.length = float(self._along[-1])

    def plane(self, station: float) -> Floats:
        """The frame at a distance along it. Frames do not twist about the guide."""
        at = np.array([station])
        origin, z, x = (
            polylines.points_at(each, self._along, at)[0]
            for each in (self._points, self._tangents, self._x)
        )
        y = unit(cross(z, x))
        beyond = station - np.clip(station, 0, self.length)
        return frames.frame(np.column_stack([cross(y, unit(z)), y, unit(z)]), origin + beyond * z)

    def stations(self, points: Floats) -> Floats:
        """The station nearest to each point. Beyond an end, the guide runs on straight."""
        nearest = self._tree.query(points)[1]
        return np.asarray(
            self._along[nearest] + dots(points - self._points[nearest], self._tangents[nearest])
        )
