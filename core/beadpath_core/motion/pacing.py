"""The fastest way through a row of moves, within their speeds and accelerations.

A change of speed by dv at peak acceleration a takes STRETCH * dv / a, and covers the ground of
the lower speed plus SHARE * dv meanwhile. A cubic ramp is a cam's lobe of 50, 0 and 50 percent.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.kernels.decorators import kernel

_BISECTIONS = 50


@dataclass(frozen=True)
class MoveLimits:
    """Moves in a row, each with a length above zero."""

    length: Floats
    speed: Floats
    acceleration: Floats
    is_sine: Flags
    """Whether its ramps are quarter sines."""
    passing: Floats
    """The highest speed at each joint, from the first move's start to the last one's end."""

    @property
    def stretch(self) -> Floats:
        """The seconds that a change of speed by 1 mm/s takes."""
        return np.where(self.is_sine, math.pi / 2, 2.0) / self.acceleration

    @property
    def share(self) -> Floats:
        """The mean of a ramp from 0 to 1."""
        return np.where(self.is_sine, 2 / math.pi, 0.5)


@dataclass(frozen=True)
class Pace:
    """Each move speeds up to its peak, cruises, and slows down."""

    moves: MoveLimits
    passing: Floats
    peak: Floats

    @cached_property
    def phases(self) -> Floats:
        """(3, n): the seconds of each move's three phases."""
        moves, peak = self.moves, self.peak
        ends = np.array([self.passing[:-1], self.passing[1:]])
        left = moves.length - _ground(ends, peak, moves.stretch, moves.share).sum(axis=0)
        up, down = (peak - ends) * moves.stretch
        return np.array([up, np.maximum(left, 0) / peak, down])

    @cached_property
    def seconds(self) -> Floats:
        """The time of each move."""
        return np.asarray(self.phases.sum(axis=0))

    def at(self, times: Floats) -> tuple[Ints, Floats]:
        """The move at each time from the start, and the share of it that is done."""
        until = np.cumsum(self.seconds)
        move = np.minimum(np.searchsorted(until, times), len(until) - 1)
        left = (until[move] - times).clip(0, self.seconds[move])
        done, (up, _, down), peak = self.seconds[move] - left, self.phases[:, move], self.peak[move]
        is_sine, length = self.moves.is_sine[move], self.moves.length[move]
        rising = _ramp(np.minimum(done, up), up, self.passing[move], peak, is_sine)
        falling = _ramp(np.minimum(left, down), down, self.passing[move + 1], peak, is_sine)
        run = np.where(left < down, length - falling, rising + peak * np.maximum(done - up, 0))
        return move, (run / length).clip(0, 1)


def _ramp(time: Floats, duration: Floats, low: Floats, high: Floats, is_sine: Flags) -> Floats:
    """The ground covered some time into a rise."""
    u = time / np.maximum(duration, 1e-300)
    w = np.minimum(u, 1 - u)
    cubic = 2 * w**4 - 1.6 * w**5 + np.maximum(u - 0.5, 0)
    sine = (1 - np.cos(u * math.pi / 2)) * 2 / math.pi
    return np.asarray(low * time + (high - low) * duration * np.where(is_sine, sine, cubic))


def _ground(low: Floats, high: Floats, stretch: Floats, share: Floats) -> Floats:
    return stretch * (high - low) * (low + share * (high - low))


def _reachable(speeds: Floats, room: Floats, share: Floats) -> Floats:
    """Each joint's speed, lowered to what the moves before it can gain."""
    lowered = np.array(speeds, float)
    _lower(lowered, np.array(room, float), np.array(share, float))
    return lowered


@kernel
def _lower(speeds: Floats, room: Floats, share: Floats) -> None:
    for k in range(len(room)):
        low = speeds[k]
        if speeds[k + 1] > low:
            gain = (math.sqrt(low * low + 4 * share[k] * room[k]) - low) / (2 * share[k])
            speeds[k + 1] = min(speeds[k + 1], low + gain)


def paced(moves: MoveLimits) -> Pace:
    """The fastest pace that keeps the limits of some moves."""
    stretch, share = moves.stretch, moves.share
    limits = np.minimum(np.append(moves.speed, np.inf), np.append(np.inf, moves.speed))
    room = moves.length / stretch
    passing = _reachable(np.minimum(moves.passing, limits), room, share)
    passing = _reachable(passing[::-1], room[::-1], share[::-1])[::-1]
    ends, peak = np.array([passing[:-1], passing[1:]]), moves.speed.copy()
    short = _ground(ends, peak, stretch, share).sum(axis=0) > moves.length
    ends, stretch, share = ends[:, short], stretch[short], share[short]
    low, high = ends.max(axis=0), peak[short]
    for _ in range(_BISECTIONS if short.any() else 0):
        middle = (low + high) / 2
        fits = _ground(ends, middle, stretch, share).sum(axis=0) <= moves.length[short]
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    peak[short] = low
    return Pace(moves, passing, peak)
