"""From a pattern's (x, s) to a station on the profile and an angle about the axis."""

import math

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.surfaces.profiles import Profile

_SLACK_MM = 0.01


class Mapping:
    """One of the four mappings, for a pattern with these points."""

    def __init__(self, profile: Profile, name: str, pattern: Floats) -> None:
        self._profile, self._name = profile, name
        self._cone = self._flank(pattern) if name == "unrolled" and len(pattern) else None

    def span(self) -> tuple[float, float]:
        """The pattern's x at the ends of the profile."""
        first, last = self._profile.points[[0, -1], 0].tolist()
        return first, first + float(
            self._profile.stations[-1]
        ) if self._name == "unrolled" else last

    def stations(self, x: Floats) -> Floats:
        """For each x of the pattern at s = 0. Beyond the profile they go on evenly."""
        first, last = self.span()
        if self._name == "unrolled":
            return x - first
        return np.asarray(
            np.interp(x, self._profile.rising_x, self._profile.stations) + x - x.clip(first, last)
        )

    def steps(self, xs: Floats, stations: Floats) -> tuple[Floats, Floats]:
        """What changes evenly along a pattern's steps: its values there, and at each vertex."""
        if self._name == "unrolled":
            return stations, self._profile.stations
        return xs[:, 0], self._profile.rising_x

    def is_off(self, stations: Floats) -> np.ndarray:
        """Which stations lie beyond the profile."""
        return np.asarray(
            (stations < -_SLACK_MM) | (stations > self._profile.stations[-1] + _SLACK_MM)
        )

    def __call__(self, xs: Floats) -> tuple[Floats, Floats]:
        """The station and the angle of each point. The angle is NaN where there is none."""
        stations, s = self.stations(xs[:, 0]), xs[:, 1]
        if self._cone:
            apex, sine = self._cone
            from_apex = (stations - apex) * np.sign(sine)
            return apex + np.hypot(from_apex, s) * np.sign(sine), np.arctan2(s, from_apex) / abs(
                sine
            )
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.where(s == 0, 0, s / self._profile.at(stations)[1])
            angles = {"projected": np.arcsin, "central": np.arctan}.get(self._name, np.positive)(
                ratio
            )
        return stations, np.where(np.abs(angles) < 1e4, angles, np.nan)

    def _flank(self, pattern: Floats) -> tuple[float, float] | None:
        """The apex's station and the sine of the slope, if the whole pattern lies on one cone."""
        profile, stations = self._profile, self.stations(pattern[:, 0])
        middle = (stations.min() + stations.max()) / 2
        _, radius, slope = (float(each[0]) for each in profile.at(np.array([middle])))
        if abs(slope) < 1e-6:
            return None
        self._cone = middle - radius / math.sin(slope), math.sin(slope)
        reached = np.append(stations, self(pattern)[0])
        under = (profile.stations > reached.min() + _SLACK_MM) & (
            profile.stations < reached.max() - _SLACK_MM
        )
        return self._cone if np.allclose(profile.slopes[under], slope, rtol=0, atol=1e-5) else None
