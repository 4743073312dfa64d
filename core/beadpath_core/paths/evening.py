"""Where the two sides of a loop crowd each other or leave a slit, they share the difference."""

import numpy as np

from beadpath_core.geometry import polylines, rays
from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.geometry.compiled import kernel
from beadpath_core.geometry.spots import spots_of
from beadpath_core.paths.model import Bead, Sizes

_FACING = 0.9
_WIDEST_SLIT = 0.55  # of a bead, as are the next three
_PROBED_EVERY = 0.7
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
    beads, longest = [*loops, *others], _PROBED_EVERY * sizes.width
    targets = rays.Targets.of([bead.points for bead in beads], sizes.width)
    probes = targets.probes(len(loops), 0.0, longest)
    hits = targets.hit(probes.rays, sizes.widest + _WIDEST_SLIT * sizes.width)
    widths = np.concatenate([bead.widths for bead in beads])
    slack = (
        hits.distance - (widths[probes.point - probes.line] + widths[hits.point - hits.line]) / 2
    )
    depth = np.array([loop.depth for loop in loops] + [-1] * len(others))
    opposite = (hits.squareness > _FACING) & (depth[probes.line] == depth[hits.line])
    opposite &= (slack < _WIDEST_SLIT * sizes.width) & (abs(slack) > _NOTICEABLE * sizes.width)
    slack = np.where(opposite, slack, 0.0)
    _drop_slight(slack, probes.length, probes.line, sizes.width)
    firsts, result = probes.line.searchsorted(np.arange(len(loops) + 1)), list(loops)
    for k in set(probes.line[slack != 0].tolist()):
        result[k] = _adjusted(loops[k], slack[firsts[k] : firsts[k + 1]], sizes, shift=shift)
    return result


@kernel
def _drop_slight(slack: Floats, lengths: Floats, loop: Ints, width: float) -> None:
    """Clear each run of one sign that is not worth its own speed and its two moves."""
    start, length, metal, most = 0, 0.0, 0.0, 0.0
    for k in range(len(slack)):
        length, metal, most = (
            length + lengths[k],
            metal + abs(slack[k]) * lengths[k],
            max(most, slack[k]),
        )
        if k + 1 == len(slack) or loop[k + 1] != loop[k] or slack[k + 1] * slack[k] <= 0:
            is_void = most > 2 * _WORTH_A_SPEED * width and length > 2 * width
            if not is_void and metal < max(
                _WORTH_A_SPEED * width * length, _WORTH_TWO_MOVES * width**2
            ):
                for slight in range(start, k + 1):
                    slack[slight] = 0
            start, length, metal, most = k + 1, 0.0, 0.0, 0.0


def _adjusted(loop: Bead, slack: Floats, sizes: Sizes, *, shift: bool) -> Bead:
    points, owner = polylines.densified(loop.points, _PROBED_EVERY * sizes.width)
    widths = sizes.clipped(loop.widths[owner] + slack / 2)
    if shift and loop.depth == 0:
        aside = (widths - loop.widths[owner]) / 2
        points = _shifted(points, polylines.stations(points), aside, sizes.width)
        return Bead(points, widths, loop.outer[owner], loop.kind, loop.depth)
    # Points that only split a straight stretch of one width would slow all later stages.
    kept = np.concatenate(
        [[True], (owner[1:] != owner[:-1]) | (np.abs(widths[1:] - widths[:-1]) > 1e-4), [True]]
    )
    return Bead(
        points.compress(kept, axis=0),
        widths[kept[:-1]],
        loop.outer[owner[kept[:-1]]],
        loop.kind,
        loop.depth,
    )


def _shifted(points: Floats, along: Floats, aside: Floats, width: float) -> Floats:
    """A loop with each segment moved to its left. Corners stay sharp, and elsewhere steps ramp."""
    spots, previous = spots_of(points), np.arange(-1, len(aside) - 1)
    after = spots[1:] - spots[:-1]
    after *= 1j / np.abs(after)
    before, earlier = after[previous], aside[previous]
    sine = (before.conj() * after).imag
    is_corner = np.abs(sine) > 0.45
    smooth, is_plain = (aside + earlier) / 2, (aside == 0) | (earlier == 0)
    for edge in (is_plain & (smooth != 0) & ~is_corner).nonzero()[0].tolist():
        away = np.abs((along[:-1] + (along[-1] / 2 - along[edge])) % along[-1] - along[-1] / 2)
        beyond = is_plain & (away < 0.8 * _RAMP * width)
        smooth[beyond] = (aside[edge] + earlier[edge]) * (0.8 - away[beyond] / (_RAMP * width))
    mitred = 1j * (before * aside - after * earlier) / np.where(is_corner, sine, 1)
    between = before + after
    moved = spots[:-1] + np.where(is_corner, mitred, between / (np.abs(between) + 1e-300) * smooth)
    return np.asarray(np.concatenate([moved, moved[:1]]).view(float).reshape(-1, 2))
