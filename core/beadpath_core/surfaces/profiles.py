"""The profile of a body of revolution about x, and its offsets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.geometry import areas, polylines
from beadpath_core.geometry.arrays import Flags, Floats, dots, left_of, norms, runs
from beadpath_core.part.model import Section
from beadpath_core.surfaces.outlines import outline_of, specks

_STEP_MM = 1.0
_BACK_MM = 0.02  # as far as the closing of a gap may run back
_ROOM = 1e-7  # for each vertex, so that those on one corner have stations of their own


@dataclass(frozen=True, eq=False)
class Profile:
    """(x, r) points with their slopes. An offset keeps the stations of the bare profile."""

    stations: Floats
    points: Floats
    slopes: Floats
    breaks: Flags
    roughness: float
    """Its largest closed gap."""

    @classmethod
    def of(cls, points: Floats) -> "Profile":
        """From a polyline that runs along x, either way."""
        points = points if points[0, 0] <= points[-1, 0] else points[::-1]
        points = polylines.without_repeats(points, 1e-6)
        limits.require_within(
            np.abs(points).max(), limits.PART_MM, "mm from the origin", "Check --units and --scale."
        )
        if len(points) < 2 or points[:, 1].min() < -1e-3 or points[:, 1].max() <= 0:
            raise InputError(
                "A profile is a curve above the x axis, whose height is the radius. Move it there."
            )
        back = np.maximum.accumulate(points[:, 0]) - points[:, 0]
        if back.max() > _BACK_MM:
            raise InputError(
                f"The profile doubles back at x = {points[back.argmax(), 0]:.2f}. Give one "
                "radius for each x."
            )
        outline = outline_of(points, _STEP_MM)
        stations = polylines.stations(outline.points) + _ROOM * np.arange(len(outline.points))
        roughness = norms(np.diff(points, axis=0))[specks(points)].max(initial=0.0)
        return cls(stations, outline.points, outline.angles, outline.breaks, float(roughness))

    @cached_property
    def rising_x(self) -> Floats:
        """Each x, made to rise strictly."""
        return np.asarray(
            np.maximum.accumulate(self.points[:, 0]) + _ROOM * np.arange(len(self.points))
        )

    def at(self, stations: Floats) -> tuple[Floats, Floats, Floats]:
        """x, the radius and the slope."""
        x, radius, slope = (
            np.interp(stations, self.stations, each) for each in (*self.points.T, self.slopes)
        )
        return x, radius, slope

    def offset(self, height: float) -> "Profile":
        """The profile of a layer: round over its convex corners, and cut short in its hollows."""
        tangents = np.column_stack([np.cos(self.slopes), np.sin(self.slopes)])
        points, slopes, breaks = (
            self.points + height * left_of(tangents),
            self.slopes.copy(),
            self.breaks.copy(),
        )
        away = shapely.distance(
            shapely.points(points), shapely.linestrings(self.points).simplify(1e-5)
        )
        for start, stop in runs(away < abs(height) - 0.002 - self.roughness - 1e-4 * abs(height)):
            a, b = max(start - 1, 0) if start else stop, stop if stop < len(points) else start - 1
            if not 0 <= a <= b < len(points):
                raise InputError(
                    f"A layer {height:g} mm over the profile fills its hollow. Lay fewer layers."
                )
            across = dots(tangents[a], left_of(tangents[b]))
            run = (
                dots(points[b] - points[a], left_of(tangents[b])) / across
                if abs(across) > 1e-6
                else 0.0
            )
            points[start:stop] = points[a] + tangents[a] * np.clip(
                run, 0, norms(points[b] - points[a])
            )
            slopes[start:stop], breaks[start:stop] = (
                np.linspace(slopes[a], slopes[b], stop - start),
                False,
            )
            breaks[[start, stop - 1]] = True
        return Profile(self.stations, points, slopes, breaks, self.roughness)


def drawn_profile(section: Section) -> Floats:
    """A drawing's one open curve, or else the upper edge of its one outline."""
    curves = [curve for curve in section.curves if curve[:, 1].max() > 1e-3]  # not the axis
    regions = areas.islands(section.area)
    if len(curves) + len(regions) != 1:
        raise InputError(
            f"The profile's drawing has {len(curves)} separate curve(s) and {len(regions)} "
            "outline(s), and needs one. "
            "Raise gap_tolerance, or choose its layer with dxf_layers."
        )
    if curves:
        return curves[0]
    ring = areas.rings(regions[0])[0][:0:-1]
    ring = np.roll(ring, -np.lexsort((-ring[:, 1], ring[:, 0].round(6)))[0], axis=0)
    return ring[: np.lexsort((ring[:, 1], ring[:, 0].round(6)))[-1] + 1]
