"""Filters for values that are known at stations round a ring. Only kernels call them."""

from beadpath_core.geometry.arrays import Floats
from beadpath_core.kernels.decorators import inner


@inner
def measure(lengths: Floats, stations: Floats) -> float:
    """Write the middle of each stretch, and return the length of the ring."""
    around = 0.0
    for k in range(len(lengths)):
        stations[k], around = around + lengths[k] / 2, around + lengths[k]
    return around


@inner
def towards(
    values: Floats, stations: Floats, around: float, reach: float, bound: float, out: Floats
) -> None:
    """Of the values within reach of each station, the one nearest to a bound on all of them.

    That is a running maximum or minimum. One after the other, the two fill dips or cut peaks.
    """
    count = len(values)
    for k in range(count):
        best = values[k]
        for step in (-1, 1):
            j, lap = k, 0.0
            for _ in range(count - 1):
                j += step
                if j < 0 or j == count:
                    j, lap = j - step * count, step * around
                if best == bound or abs(stations[j] + lap - stations[k]) > reach:
                    break
                best = values[j] if abs(values[j] - bound) < abs(best - bound) else best
        out[k] = best


@inner
def limit_slope(values: Floats, stations: Floats, around: float, slope: float) -> None:
    """Lower values until none rises from its neighbour more steeply than a slope."""
    count = len(values)
    for step in (-1, 1):
        k = 0
        for _ in range(2 * count):
            j, lap = k + step, 0.0
            if j < 0 or j == count:
                j, lap = j - step * count, step * around
            values[j] = min(values[j], values[k] + slope * abs(stations[j] + lap - stations[k]))
            k = j
