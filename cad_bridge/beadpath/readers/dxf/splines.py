"""A DXF spline as points: from its control points and knots, or else through its fit points."""

from collections.abc import Callable

import numpy as np
from ezdxf.entities import Spline

from beadpath_core import limits
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Floats, norms, unit

_FIRST_CHORDS = 8  # to a span, so that no bend lies hidden between samples
_CLOSED_OR_PERIODIC = Spline.CLOSED | Spline.PERIODIC
_MEETS = 1e-4  # of the spline's size

Curve = tuple[Callable[[Floats], Floats], Floats]
"""The points at some parameters, and the parameters at which its spans begin and end."""


def points_of(spline: Spline, error: float) -> Floats:
    """(n, 3) points whose chords lie within `error` of the spline."""
    at, breaks = (_from_controls if spline.control_point_count() else _through_points)(spline)
    steps = np.arange((len(breaks) - 1) * _FIRST_CHORDS + 1) / _FIRST_CHORDS
    parameters = np.interp(steps, np.arange(len(breaks)), breaks)
    for _ in range(24):
        points, middles = at(parameters), (parameters[:-1] + parameters[1:]) / 2
        # Each chord is tested at its middle only, so it gets half of the error.
        is_coarse = norms(at(middles) - (points[:-1] + points[1:]) / 2) > error / 2
        if not is_coarse.any():
            break
        parameters = np.sort(np.append(parameters, middles[is_coarse]))
        limits.require_within(
            len(parameters), limits.DRAWING_POINTS, "points on a spline", "Check --units."
        )
    return points


def complete_knots(spline: Spline) -> None:
    """Give a spline the knots and the repeated control points that some writers leave out."""
    count, degree, knots = spline.control_point_count(), spline.dxf.degree, np.array(spline.knots)
    if count <= degree or len(knots) not in (0, count + 1):
        return
    if spline.dxf.flags & _CLOSED_OR_PERIODIC:
        _make_periodic(spline, knots if len(knots) else np.arange(count + 1.0))
    elif not len(knots):
        spline.knots = (np.arange(count + degree + 1.0) - degree).clip(0, count - degree).tolist()


def _make_periodic(spline: Spline, period: Floats) -> None:
    """`period` has the knots of one time round."""
    degree, length = spline.dxf.degree, period[-1] - period[0]
    controls, weights = list(spline.control_points), list(spline.weights)
    spline.control_points, spline.weights = controls + controls[:degree], weights + weights[:degree]
    before, after = period[-degree - 1 : -1] - length, period[1 : degree + 1] + length
    spline.knots = np.concatenate([before, period, after]).tolist()


def _from_controls(spline: Spline) -> Curve:
    from scipy.interpolate import BSpline

    complete_knots(spline)
    controls, knots = np.array(spline.control_points, dtype=float), np.array(spline.knots)
    weights = np.array(spline.weights or np.ones(len(controls)))[:, None]
    degree = spline.dxf.degree
    if len(knots) != len(controls) + degree + 1:
        raise ValueError("the knots do not match the control points")
    weighted = BSpline(knots, np.hstack([controls * weights, weights]), degree)

    def at(parameters: Floats) -> Floats:
        values = weighted(parameters)
        return np.asarray(values[:, :3] / values[:, 3:])

    # Unless its end knots repeat, a spline exists only between these two.
    return at, np.unique(knots[degree : len(controls) + 1])


def _through_points(spline: Spline) -> Curve:
    """As CAD draws it: cubic, with knots spaced as the chords, and no bend at a free end."""
    from scipy.interpolate import CubicSpline

    points = polylines.without_repeats(np.array(spline.fit_points, dtype=float))
    tangents = [spline.dxf.get(f"{end}_tangent") for end in ("start", "end")]
    ends: object = [
        (1, unit(np.array(each.xyz))) if each and each.magnitude else (2, np.zeros(3))
        for each in tangents
    ]
    if spline.dxf.flags & _CLOSED_OR_PERIODIC:
        meets = norms(points[-1] - points[0]) <= _MEETS * np.ptp(points, axis=0).max()
        points = np.vstack([points[: -1 if meets else None], points[:1]])
        ends = ends if any(each and each.magnitude for each in tangents) else "periodic"
    breaks = np.append(0, norms(np.diff(points, axis=0)).cumsum())
    return CubicSpline(breaks, points, bc_type=ends), breaks
