"""Choosing among the solutions (A, C) and (-A, C + 180), and their whole turns, along a path."""

import math

import numpy as np

from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.kernels.decorators import kernel

_OUT_OF_LIMITS, _STOP, _DETOUR = 1e7, 1e4, 10.0  # each as so many radians of motion
_MOST_TURNS = 40  # an axis with more room than this counts as endless


def continued(start: Floats, end: Floats) -> Floats:
    """For each row, the solution of the end that takes least motion from the start."""
    options = np.array([end, end * [-1, 1] + [0, math.pi]])
    steps = frames.wrapped(options - start)
    other = np.abs(steps[1]).sum(axis=1) < np.abs(steps[0]).sum(axis=1) - 1e-9
    return np.asarray(start + np.where(other[:, None], steps[1], steps[0]))


def cheapest(
    exact: Floats, is_free: Flags, deposits: Flags, limits: Floats
) -> tuple[Floats, Flags]:
    """The angles with least motion within the limits, and the steps that are swaps.

    Where the turn is free, it stays as it was.
    """
    bound = np.flatnonzero(~is_free)
    angles, is_swap = np.zeros_like(exact), np.zeros(len(exact) - 1, bool)
    if not len(bound):
        return angles + np.clip(0, limits[0], limits[1]) * [0, 1], is_swap
    low, high = limits[:, 1]
    is_endless = not high - low < _MOST_TURNS * math.tau
    turns = [0.0] if is_endless else np.arange(low // math.tau, high // math.tau + 2) * math.tau
    both = frames.wrapped(np.stack([exact[bound], exact[bound] * [-1, 1] + [0, math.pi]], axis=1))
    options = np.concatenate([both + np.array([0, turn]) for turn in turns], axis=1)
    outside = np.maximum(limits[0] - options, options - limits[1]).clip(0)
    outside = outside[..., : 1 if is_endless else 2].sum(axis=2)
    penalties = np.where(outside > 1e-7, _OUT_OF_LIMITS * (1 + outside), 0.0)
    natural = np.abs(continued(exact[bound[:-1]], exact[bound[1:]]) - exact[bound[:-1]]).sum(axis=1)
    prices = np.where(deposits[bound[1:] - 1], _STOP, _DETOUR)
    came_from, costs = np.zeros(penalties.shape, np.int64), penalties.copy()
    costs[0] += np.abs(options[0]).sum(axis=1) + 1e-6 * (options[0, :, 0] < 0)
    _least_costs(options, natural, prices, is_endless, costs, came_from)
    states = [int(costs[-1].argmin())]
    for earlier in came_from[:0:-1].tolist():
        states.append(earlier[states[-1]])
    chosen = options[np.arange(len(bound)), states[::-1]]
    if is_endless:
        chosen[:, 1] = np.unwrap(chosen[:, 1])
    steps = np.abs(np.diff(chosen, axis=0))
    is_swap[bound[1:] - 1] = (steps.sum(axis=1) > natural + 1e-6) & (
        steps.max(axis=1) > math.pi / 2
    )
    angles = chosen[np.maximum(np.cumsum(~is_free) - 1, 0)]
    angles[is_free, 0] = 0
    return angles, is_swap


@kernel
def _least_costs(
    options: Floats, natural: Floats, prices: Floats, endless: bool, costs: Floats, came_from: Ints
) -> None:
    """Add to each option's own cost that of the cheapest way to it."""
    for k in range(1, len(options)):
        for to in range(options.shape[1]):
            best = math.inf
            for earlier in range(options.shape[1]):
                tilt = abs(options[k, to, 0] - options[k - 1, earlier, 0])
                turn = abs(options[k, to, 1] - options[k - 1, earlier, 1])
                turn = min(turn, 2 * math.pi - turn) if endless else turn
                is_swap = tilt + turn > natural[k - 1] + 1e-6 and max(tilt, turn) > math.pi / 2
                cost = costs[k - 1, earlier] + tilt + turn + prices[k - 1] * is_swap
                if cost < best:
                    best, came_from[k, to] = cost, earlier
            costs[k, to] += best


def taut(times: Floats, low: Floats, high: Floats) -> Floats:
    """A string pulled tight between two bounds, with free ends: it has the least top speed."""
    values = np.empty(len(times))
    values[0] = _level(low, high)
    low, high = low.copy(), high.copy()
    low[-1] = high[-1] = _level(low[::-1], high[::-1])
    _pull(times, low, high, values)
    return values


def _level(low: Floats, high: Floats) -> float:
    """Where a free end settles: level up to the first bound that the string must bend round."""
    floor, ceiling = np.maximum.accumulate(low), np.minimum.accumulate(high)
    blocked = int(np.argmax(floor > ceiling))
    if not blocked:
        return float(floor[-1] + ceiling[-1]) / 2
    return float(
        ceiling[blocked - 1] if low[blocked] > ceiling[blocked - 1] else floor[blocked - 1]
    )


@kernel
def _pull(times: Floats, low: Floats, high: Floats, values: Floats) -> None:
    anchor = 0
    while anchor < len(times) - 1:
        least, most, on_low, on_high = -math.inf, math.inf, anchor, anchor
        stop, slope = len(times) - 1, math.nan
        for k in range(anchor + 1, len(times)):
            run = times[k] - times[anchor]
            under, over = (low[k] - values[anchor]) / run, (high[k] - values[anchor]) / run
            if under > most or over < least:
                stop, slope = (on_high, most) if under > most else (on_low, least)
                break
            if under >= least:
                least, on_low = under, k
            if over <= most:
                most, on_high = over, k
            slope = least
        for k in range(anchor + 1, stop + 1):
            values[k] = values[anchor] + slope * (times[k] - times[anchor])
        anchor = stop
