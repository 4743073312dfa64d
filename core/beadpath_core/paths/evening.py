"""Where the two sides of a loop crowd each other or leave a slit, they share the difference."""

from dataclasses import replace

import numpy as np

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.arrays import Floats, dots, left_of, runs, unit
from beadpath_core.paths.model import Bead, Sizes

_FACING = 0.9
_WIDEST_SLIT = 0.55  # of a bead, as are the next two
_WORTH_A_SPEED = 0.12
_NOTICEABLE = 0.04
_WORTH_TWO_MOVES = 0.6  # square beads of metal
_RAMP = 0.45  # beads: short enough to end before a thin wall meets a thick one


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
    hits = rays.cast(
        [b.points for b in beads], (starts + ends) / 2, left_of(unit(ends - starts)), reach
    )
    own = np.repeat(np.arange(len(loops)), counts)
    firsts = np.cumsum([0, *(len(bead.widths) for bead in beads)])
    theirs = np.concatenate([bead.widths for bead in beads])[firsts[hits.line] + hits.segment]
    ours = np.concatenate(
        [loop.widths[owner] for loop, (_, owner) in zip(loops, dense, strict=True)]
    )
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
            is_slight = (
                mean < _WORTH_A_SPEED * sizes.width
                or mean * length < _WORTH_TWO_MOVES * sizes.width**2
            )
            if is_slight and not (is_void and length > 2 * sizes.width):
                slack[start:stop] = 0
    if not slack.any():
        return loop
    widths = sizes.clipped(loop.widths[owner] + slack / 2)
    if shift and loop.depth == 0:
        points = _shifted(points, along, (widths - loop.widths[owner]) / 2, sizes.width)
    return replace(loop, points=points, widths=widths, outer=loop.outer[owner])


def _shifted(points: Floats, along: Floats, aside: Floats, width: float) -> Floats:
    """A loop with each segment moved to its left. Corners stay sharp, and elsewhere steps ramp."""
    after = left_of(unit(points[1:] - points[:-1]))
    before, earlier = np.roll(after, 1, axis=0), np.roll(aside, 1)
    sine = dots(left_of(before), after)
    is_corner = np.abs(sine) > 0.45
    smooth = (aside + earlier) / 2
    for edge in np.flatnonzero(((aside == 0) != (earlier == 0)) & ~is_corner):
        away = np.abs((along[:-1] - along[edge] + along[-1] / 2) % along[-1] - along[-1] / 2)
        ramp = (aside[edge] + earlier[edge]) * (0.8 - away / (_RAMP * width)).clip(0)
        beyond = ((aside == 0) | (earlier == 0)) & (ramp != 0)
        smooth[beyond] = ramp[beyond]
    mitred = (
        left_of(before * aside[:, None] - after * earlier[:, None])
        / np.where(is_corner, sine, 1)[:, None]
    )
    moved = points[:-1] + np.where(
        is_corner[:, None], mitred, unit(before + after) * smooth[:, None]
    )
    return np.vstack([moved, moved[0]])
