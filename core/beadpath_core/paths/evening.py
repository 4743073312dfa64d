"""Where the two sides of a loop crowd each other or leave a slit, they share the difference."""

from dataclasses import replace

import numpy as np

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.arrays import Floats, left_of, runs, unit
from beadpath_core.paths.model import Bead, Sizes

_FACING = 0.9
_WIDEST_SLIT = 0.55  # of a bead, as are the next two
_WORTH_A_SPEED = 0.12
_NOTICEABLE = 0.04
_RAMP = 0.08  # sideways mm per mm, which is a kink of under 5 degrees


def evened(loops: list[Bead], others: list[Bead], sizes: Sizes, *, shift: bool) -> list[Bead]:
    """The loops, which have the material on their left, with local widths.

    With `shift`, an outer loop also moves sideways, so that its edge stays on the contour.
    """
    if not loops:
        return []
    dense = [polylines.densified(loop.points, 0.7 * sizes.width) for loop in loops]
    counts = [len(owner) for _, owner in dense]
    starts = np.concatenate([points[:-1] for points, _ in dense])
    ends = np.concatenate([points[1:] for points, _ in dense])
    beads = [*loops, *others]
    reach = sizes.widest + _WIDEST_SLIT * sizes.width
    hits = rays.cast([b.points for b in beads], (starts + ends) / 2, left_of(unit(ends - starts)), reach)
    own = np.repeat(np.arange(len(loops)), counts)
    firsts = np.cumsum([0, *(len(bead.widths) for bead in beads)])
    theirs = np.concatenate([bead.widths for bead in beads])[firsts[hits.line] + hits.segment]
    ours = np.concatenate([loop.widths[owner] for loop, (_, owner) in zip(loops, dense, strict=True)])
    depth = np.array([loop.depth for loop in loops] + [-1] * len(others))
    slack = hits.distance - (ours + theirs) / 2
    opposite = (hits.squareness > _FACING) & (depth[own] == depth[hits.line])
    opposite &= (slack < _WIDEST_SLIT * sizes.width) & (abs(slack) > _NOTICEABLE * sizes.width)
    each = np.split(np.where(opposite, slack, 0.0), np.cumsum(counts)[:-1])
    return [
        _adjusted(loop, points, owner, slack, sizes, shift=shift) if slack.any() else loop
        for loop, (points, owner), slack in zip(loops, dense, each, strict=True)
    ]


def _adjusted(
    loop: Bead, points: Floats, owner: np.ndarray, slack: Floats, sizes: Sizes, *, shift: bool
) -> Bead:
    along = polylines.stations(points)
    lengths = np.diff(along)
    for sign in (1, -1):
        for start, stop in runs(sign * slack > 0):
            length = along[stop] - along[start]
            mean = sign * float(slack[start:stop] @ lengths[start:stop]) / length
            is_void = slack[start:stop].max() > 2 * _WORTH_A_SPEED * sizes.width
            if (mean < _WORTH_A_SPEED * sizes.width or length < sizes.width) and not is_void:
                slack[start:stop] = 0
    if not slack.any():
        return loop
    widths = sizes.clipped(loop.widths[owner] + slack / 2)
    if shift and loop.depth == 0:
        aside = _ramped((widths - loop.widths[owner]) / 2, points, along, sizes.width)
        points = points + left_of(polylines.vertex_tangents(points)) * aside[:, None]
    return replace(loop, points=points, widths=widths, outer=loop.outer[owner])


def _ramped(wanted: Floats, points: Floats, along: Floats, width: float) -> Floats:
    """A shift for each vertex, that dies away gently before an unshifted stretch begins."""
    before, after = np.roll(wanted, 1), wanted
    turn = np.abs(polylines.turns(np.vstack([points[-2], points])))
    corners = along[:-1][turn > 0.5]
    at = along[:-1]
    shifted = (before != 0) & (after != 0)
    cornered = _distance_round(at, corners, along[-1]) < 0.6 * width
    known = shifted | ~cornered  # round a tip the shift carries on, rather than ramping twice
    if not known.any():
        return np.zeros(len(along))
    aside = np.interp(at, at[known], ((before + after) / 2 * shifted)[known], period=along[-1])
    room = _RAMP * _distance_round(at, at[~shifted & ~cornered], along[-1])
    aside = np.clip(aside, -room, room)
    return np.append(aside, aside[0])


def _distance_round(at: Floats, marks: Floats, length: float) -> Floats:
    """From each station of a loop to the nearest of some ascending marks."""
    if not len(marks):
        return np.full(len(at), np.inf)
    marks = np.concatenate([marks[-1:] - length, marks, marks[:1] + length])
    after = np.searchsorted(marks, at).clip(1, len(marks) - 1)
    return np.asarray(np.minimum(marks[after] - at, at - marks[after - 1]))
