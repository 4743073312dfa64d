"""A drive that lags, and the correction that is commanded to make up for it."""

import math

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.kernels.decorators import kernel


def tracked(reference: Floats, cycle: float, lag: float, gain: float) -> tuple[Floats, Floats]:
    """The commands and the measured positions for (n, axes) setpoints.

    Step k commands ref(k+1) + gain (ref(k) - measured(k-1)), and the drive follows that as a
    first-order lag with this time constant.
    """
    commands, measured = np.empty(reference.shape), np.empty(reference.shape)
    _run(
        np.ascontiguousarray(reference), 1 - math.exp(-cycle / lag), float(gain), commands, measured
    )
    return commands, measured


@kernel
def _run(reference: Floats, share: float, gain: float, commands: Floats, measured: Floats) -> None:
    last = len(reference) - 1
    for axis in range(reference.shape[1]):
        before = now = reference[0, axis]
        for k in range(last + 1):
            measured[k, axis] = now
            commands[k, axis] = reference[min(k + 1, last), axis] + gain * (
                reference[k, axis] - before
            )
            before, now = now, now + share * (commands[k, axis] - now)
