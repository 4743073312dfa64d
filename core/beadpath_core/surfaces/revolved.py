"""One layer on a body of revolution, and the paths that lie on it.

The angle runs from +z towards +y, so a point is (x, r sin, r cos).
"""

import math
from collections.abc import Iterator

import numpy as np

from beadpath_core import limits
from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Flags, Floats, counted, norms
from beadpath_core.locations.originals import Polyline
from beadpath_core.surfaces.mappings import Mapping
from beadpath_core.surfaces.outlines import Outline
from beadpath_core.surfaces.profiles import Profile

_SAG_MM = 0.002
_JUMP_MM = 0.1  # along the profile, while the pattern all but stands still


class UnmappedError(Exception):
    """A curve that cannot be laid on the body."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.message)
        self.finding = finding


def _at_vertices(values: Floats, vertices: Floats) -> tuple[Floats, np.ndarray]:
    """Where, in fractions of their index, some values pass each vertex, and which one."""
    low, high = (
        np.searchsorted(vertices, f(values[:-1], values[1:])) for f in (np.minimum, np.maximum)
    )
    segment, step = counted(high - low)
    passed = low[segment] + step
    return segment + (vertices[passed] - values[segment]) / np.diff(values)[segment], passed


class Shell:
    """The surface at one height over the profile, and the tip's at a stand-off over that."""

    def __init__(self, profile: Profile, mapping: Mapping, height: float, stand_off: float) -> None:
        self._base, self._mapping = profile, mapping
        self._beads, self._profile = profile.offset(height), profile.offset(height + stand_off)

    def under(self, xs: Floats) -> tuple[Floats, Floats]:
        """The points and normals of a pattern's points, where their beads lie."""
        return self._placed(*self._mapping(xs), self._beads)[:2]

    def at(self, xs: Floats) -> tuple[Floats, Floats]:
        """The same where the tip runs."""
        return self._placed(*self._mapping(xs))[:2]

    def _placed(
        self, stations: Floats, angles: Floats, profile: Profile | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Points, normals, and the directions along the profile."""
        x, radius, slope = (profile or self._profile).at(stations)
        out = np.column_stack([0 * angles, np.sin(angles), np.cos(angles)])
        cos, sin, axis = np.cos(slope)[:, None], np.sin(slope)[:, None], np.array([1.0, 0, 0])
        return (
            x[:, None] * axis + radius[:, None] * out,
            cos * out - sin * axis,
            cos * axis + sin * out,
        )

    def _line(
        self, stations: Floats, angles: Floats, headings: Floats, breaks: Flags, width: float
    ) -> Polyline:
        points, normals, along = self._placed(stations, angles)
        around = np.column_stack([0 * angles, np.cos(angles), -np.sin(angles)])
        ahead = along * np.cos(headings)[:, None] + around * np.sin(headings)[:, None]
        count = len(points) - 1
        return Polyline(
            points, normals, np.full(count, width), np.ones(count, bool), None, ahead, breaks
        )

    def _counts(self, stations: Floats, angles: Floats) -> np.ndarray:
        """The parts that each step needs on its way round the axis."""
        radius = self._profile.at(stations)[1].clip(0.1)
        needed = np.abs(np.diff(angles)) * np.sqrt(
            np.maximum(radius[:-1], radius[1:]) / (8 * _SAG_MM)
        )
        limits.require_within(
            needed.sum(),
            limits.DRAWING_POINTS,
            "points in one path",
            "Widen the pitch, or shorten the pattern.",
        )
        return np.asarray(np.ceil(needed).clip(1), dtype=np.int64)

    def followed(self, outline: Outline, width: float) -> tuple[Polyline, Floats]:
        """A pattern's curve on this layer, and where each point lies as an index into the curve."""
        every = np.arange(len(outline.points), dtype=float)
        where = every
        for _ in range(3):
            stations, angles = self._checked(polylines.points_at(outline.points, every, where))
            step, part = counted(counts := self._counts(stations, angles))
            if len(step) == len(counts):
                break
            where = np.append(where[step] + np.diff(where)[step] * part / counts[step], where[-1])
        xs = polylines.points_at(outline.points, every, where)
        stations, angles = self._checked(xs)
        places, passed = _at_vertices(*self._mapping.steps(xs, stations))
        own = np.arange(len(where), dtype=float)
        added = np.interp(places, own, where)
        order = np.argsort(np.concatenate([own, places]), kind="stable")
        exact = self._mapping(polylines.points_at(outline.points, every, added))[1]
        breaks = np.concatenate(
            [np.isin(where, every[outline.breaks]), self._profile.breaks[passed]]
        )[order]
        where, stations, angles = (
            np.concatenate(pair)[order]
            for pair in ((where, added), (stations, self._base.stations[passed]), (angles, exact))
        )
        self._require_no_jump(polylines.points_at(outline.points, every, where), stations, angles)
        return self._line(
            stations, angles, np.interp(where, every, outline.angles), breaks, width
        ), where

    def _checked(self, xs: Floats) -> tuple[Floats, Floats]:
        stations, angles = self._mapping(xs)
        faults = (
            (
                "off-profile",
                self._mapping.is_off(stations),
                "lies beyond the profile, which runs from x = {:g} to {:g}".format(
                    *np.round(self._mapping.span(), 2)
                ),
            ),
            (
                "not-mappable",
                np.isnan(angles),
                "lies further from the axis than the body's radius allows",
            ),
        )
        for code, is_faulty, cause in faults:
            for k in np.flatnonzero(is_faulty)[:1]:
                raise self._fault(code, xs[k], cause, stations[k], np.nan_to_num(angles[k]))
        return stations, angles

    def _require_no_jump(self, xs: Floats, stations: Floats, angles: Floats) -> None:
        run = np.abs(np.diff(stations))
        for k in np.flatnonzero((run > _JUMP_MM) & (run > 50 * norms(np.diff(xs, axis=0))))[:1]:
            raise self._fault("jump", xs[k], "meets a step in the profile", stations[k], angles[k])

    def _fault(
        self, code: str, xs: Floats, cause: str, station: float, angle: float
    ) -> UnmappedError:
        point = self._placed(np.array([station]), np.array([angle]))[0][0]
        message = f"The pattern's point x = {xs[0]:.2f}, s = {xs[1]:.2f} {cause}."
        return UnmappedError(Finding(code, message, position=place_of(point)))

    def _lengths(self, ends: Floats) -> tuple[Floats, Floats]:
        """The length along this layer's own profile to each vertex, and to two values of x."""
        stations = self._mapping.stations(ends)
        self._checked(np.column_stack([ends, np.zeros(2)]))
        lengths = polylines.stations(self._beads.points) + 1e-7 * np.arange(
            len(self._profile.points)
        )
        return lengths, np.interp(stations, self._base.stations, lengths)

    def helix(self, ends: Floats, pitch: float, width: float) -> Polyline:
        """Its turns lie a pitch apart, measured along this layer."""
        lengths, (first, last) = self._lengths(ends)
        inner = np.flatnonzero((lengths > min(first, last)) & (lengths < max(first, last)))[
            :: 1 if first < last else -1
        ]
        knots = np.concatenate([[first], lengths[inner], [last]])
        counts = self._counts(
            np.interp(knots, lengths, self._base.stations), math.tau * knots / pitch
        )
        step, part = counted(counts)
        run = np.append(knots[step] + np.diff(knots)[step] * part / counts[step], last)
        stations = np.interp(run, lengths, self._base.stations)
        headings = np.arctan2(
            math.tau * self._profile.at(stations)[1], math.copysign(pitch, last - first)
        )
        breaks = np.append(np.append(False, self._profile.breaks[inner])[step] & (part == 0), False)
        return self._line(stations, math.tau * np.abs(run - first) / pitch, headings, breaks, width)

    def rings(self, ends: Floats, pitch: float, width: float, overlap: float) -> Iterator[Polyline]:
        """From one x on, a pitch apart, each running on past its start."""
        lengths, (first, last) = self._lengths(ends)
        runs = first + math.copysign(pitch, last - first) * np.arange(
            abs(last - first) / pitch + 1e-3
        )
        for station in np.interp(runs, lengths, self._base.stations):
            radius = max(float(self._beads.at(station)[1]), 0.0)
            if radius > width / 4:
                count = 4 * math.ceil(
                    math.tau
                    / 4
                    * math.sqrt(max(radius, float(self._profile.at(station)[1])) / (8 * _SAG_MM))
                )
                lap = np.linspace(
                    0, overlap / radius, 1 + math.ceil(overlap / radius * count / math.tau)
                )
                angles = np.append(np.linspace(0, math.tau, count + 1)[:-1], math.tau + lap)
                yield self._line(
                    np.full(len(angles), station),
                    angles,
                    np.full(len(angles), math.pi / 2),
                    np.zeros(len(angles), bool),
                    width,
                )
