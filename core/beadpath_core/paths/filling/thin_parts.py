"""Where a loop keeps out of a thin part. The outer one has no neighbours to make room."""

import math

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.filling.thickness import Thickness
from beadpath_core.paths.model import Sizes
from beadpath_core.paths.thresholds import THRESHOLDS


def kept_out_of(thickness: Thickness, sizes: Sizes, turn: int) -> tuple[Floats, Floats]:
    """The stretches that are left to one bead, and the short tips that the loop stops short of.

    The first is 0 for each such probe, and else infinite. The tips are (x, y, radius) rows.
    """
    limits, width, count = THRESHOLDS, sizes.width, len(thickness.length)
    bare, tips = np.empty(count), np.empty((count, 3))
    count = _mark(
        thickness.probes,
        thickness.length,
        thickness.starts,
        thickness.slender,
        limits.outer_pair * sizes.narrowest,
        sizes.one_bead_up_to / 2,
        limits.tip_retreat[turn],
        limits.longest_retreat * width,
        limits.neck_surplus * width,
        limits.longest_stub * width,
        limits.pin_outline * width,
        bare,
        tips,
    )
    return bare, tips[:count]


def thinner_than(thickness: Thickness, radius: float) -> Floats:
    """The same first array for an inner loop, which keeps out wherever a radius is lacking."""
    bare = np.empty(len(thickness.length))
    _mark_thin(thickness.length, thickness.radius, radius, bare)
    return bare


@kernel
def _mark_thin(lengths: Floats, radius: Floats, least: float, bare: Floats) -> None:
    for k in range(len(bare)):
        bare[k] = 0.0 if radius[k] < least and lengths[k] > 0 else math.inf


@kernel
def _mark(
    probes: Floats,
    lengths: Floats,
    starts: Ints,
    radius: Floats,
    pair: float,
    long_pair: float,
    retreat: float,
    longest_retreat: float,
    neck: float,
    stub: float,
    pin: float,
    bare: Floats,
    tips: Floats,
) -> int:
    """Two beads need a radius of `pair`. In a long wall they are only laid from `long_pair` on."""
    size = 0
    for ring in range(len(starts) - 1):
        first, count, thick = starts[ring], starts[ring + 1] - starts[ring], -1
        for k in range(count):
            bare[first + k], thick = math.inf, k if radius[first + k] >= long_pair else thick
        run, length, surplus, moment = 0, 0.0, 0.0, 0.0
        for step in range(1, count + 2):
            k = first + (thick + step) % count
            if step <= count and radius[k] < long_pair:
                # The surplus is the length of bead that the stretch has no room for.
                own = max(1 - radius[k] / pair, 0.0) * lengths[k]
                run, length = run + 1, length + lengths[k]
                surplus, moment = surplus + own, moment + own * (length - lengths[k] / 2)
                continue
            is_long = length > (stub if thick >= 0 else pin)
            a, b = (
                probes[first + (thick + step - run) % count],
                probes[first + (thick + step - 1) % count],
            )
            # The two sides of a dead end face each other across its root.
            across = (b[0] - a[0]) * (a[2] - b[2]) + (b[1] - a[1]) * (a[3] - b[3])
            is_end = thick >= 0 and not is_long and a[2] * b[2] + a[3] * b[3] < 0 < across
            is_tip = is_end and surplus < longest_retreat
            is_kept = is_tip or (thick >= 0 and not is_long and surplus < neck)
            for back in range(1, run + 1):
                k = first + (thick + step - back) % count
                length -= lengths[k]
                if not is_kept and lengths[k] and (is_long or radius[k] < pair):
                    bare[k] = 0.0
                elif is_tip and surplus > pair / 5 and 0 <= moment / surplus - length < lengths[k]:
                    along = moment / surplus - length - lengths[k] / 2
                    tips[size, 0] = probes[k, 0] + along * probes[k, 3]
                    tips[size, 1] = probes[k, 1] - along * probes[k, 2]
                    tips[size, 2], size = (retreat * surplus + radius[k]) / 2, size + 1
            run, length, surplus, moment = 0, 0.0, 0.0, 0.0
    return size
