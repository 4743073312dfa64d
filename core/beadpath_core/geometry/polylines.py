"""Polylines as (n, 2) or (n, 3) arrays. A station is a distance along one."""

import math

import numpy as np

from beadpath_core.geometry import windings
from beadpath_core.geometry.arrays import Floats, Ints, norms, unit
from beadpath_core.geometry.complex_points import as_complex
from beadpath_core.kernels.decorators import inner, kernel


def stations(points: Floats) -> Floats:
    """The distance from the start to each vertex."""
    along = np.zeros(len(points))
    _measure(np.ascontiguousarray(points, float), along)
    return along


@kernel
def _measure(points: Floats, along: Floats) -> None:
    for k in range(1, len(points)):
        squared = 0.0
        for axis in range(points.shape[1]):
            step = points[k, axis] - points[k - 1, axis]
            squared += step * step
        along[k] = along[k - 1] + math.sqrt(squared)


@inner
def located(along: Floats, station: float) -> tuple[int, float]:
    """The segment that holds a station, and the share of it, which passes 0 or 1 beyond an end."""
    low, high = 0, len(along) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if along[middle] <= station else (low, middle)
    return low, (station - along[low]) / max(along[high] - along[low], 1e-12)


def segments_at(along: Floats, wanted: Floats) -> Ints:
    """The segment that holds each wanted station; beyond an end, the segment at that end."""
    return along[1:-1].searchsorted(wanted, side="right")


def points_at(points: Floats, along: Floats, wanted: Floats) -> Floats:
    """The point at each wanted station; beyond an end, that end."""
    result = np.empty((len(wanted), points.shape[1]))
    _interpolate(
        np.array(points, float, order="C"), along, np.ascontiguousarray(wanted, float), result
    )
    return result


@kernel
def _interpolate(points: Floats, along: Floats, wanted: Floats, result: Floats) -> None:
    k = 0
    for row in range(len(wanted)):
        k += k + 2 < len(along) and along[k + 1] <= wanted[row]  # they mostly come in order
        share = (wanted[row] - along[k]) / max(along[min(k + 1, len(along) - 1)] - along[k], 1e-12)
        if not 0 <= share < 1:
            k, share = located(along, wanted[row])
        for axis in range(points.shape[1]):
            start, end = points[k, axis], points[min(k + 1, len(points) - 1), axis]
            result[row, axis] = end if share >= 1 else start + (end - start) * max(share, 0.0)


def turns(points: Floats) -> Floats:
    """The signed turn at each inner vertex of a 2D polyline, anticlockwise."""
    vertices = as_complex(np.ascontiguousarray(points, float))
    steps = vertices[1:] - vertices[:-1]
    return np.asarray(np.angle(steps[1:] * steps[:-1].conj()))


def vertex_tangents(points: Floats) -> Floats:
    """The unit direction at each vertex, halfway between those of its segments."""
    steps = unit(points[1:] - points[:-1])
    closed = len(points) > 3 and bool((points[0] == points[-1]).all())
    before, after = (steps[-1:], steps[:1]) if closed else (steps[:1], steps[-1:])
    return unit(np.concatenate([before, steps]) + np.concatenate([steps, after]))


def densified(points: Floats, longest: float) -> tuple[Floats, Ints]:
    """The polyline with long segments split evenly, and the old segment of each new one."""
    points = np.array(points, float, order="C")
    dense, owner = (
        np.empty((2 * len(points) + 256, points.shape[1])),
        np.empty(2 * len(points) + 256, np.int64),
    )
    while (size := _divide(points, float(longest), dense, owner)) > len(dense):
        dense, owner = np.empty((size, points.shape[1])), np.empty(size, np.int64)
    return dense[:size], owner[: size - 1]


@kernel
def _divide(points: Floats, longest: float, dense: Floats, owner: Ints) -> int:
    size = 0
    for k in range(len(points)):
        onward, squared = min(k + 1, len(points) - 1), 0.0
        for axis in range(points.shape[1]):
            step = points[onward, axis] - points[k, axis]
            squared += step * step
        parts = max(math.ceil(math.sqrt(squared) / longest), 1)
        for part in range(min(parts, len(dense) - size)):
            owner[size + part] = k
            for axis in range(points.shape[1]):
                step = points[onward, axis] - points[k, axis]
                dense[size + part, axis] = points[k, axis] + step * (part / parts)
        size += parts
    return size


def without_repeats(points: Floats, least: float = 1e-7) -> Floats:
    """The polyline without segments of no length."""
    return np.asarray(points[np.append(True, norms(points[1:] - points[:-1]) > least)])


def signed_area(ring: Floats) -> float:
    """Positive for an anticlockwise closed ring."""
    measures = windings.measured(np.ascontiguousarray(ring, float), np.array([0, len(ring)]))
    return float(measures[0, windings.AREA])


@kernel
def nearest(points: Floats, along: Floats, x: float, y: float) -> float:
    """The station on a 2D polyline that is nearest to a point."""
    least, station = math.inf, 0.0
    for k in range(len(points) - 1):
        px, py, length = x - points[k, 0], y - points[k, 1], along[k + 1] - along[k]
        dx, dy = points[k + 1, 0] - points[k, 0], points[k + 1, 1] - points[k, 1]
        share = min(max((px * dx + py * dy) / (length * length + 1e-30), 0.0), 1.0)
        squared = (px - share * dx) ** 2 + (py - share * dy) ** 2
        if squared < least:
            least, station = squared, along[k] + share * length
    return station
