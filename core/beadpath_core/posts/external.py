"""A robot's external axes, as its controller counts and mounts them."""

import math

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats
from beadpath_core.locations.program import Operation
from beadpath_core.settings.machine import MachineSettings

_AXES = {"positioner": ("tilt", "turn"), "rotary": ("turn",)}


def is_coordinated(machine: MachineSettings) -> bool:
    """Whether external axes carry the work object."""
    return machine.kind in _AXES


def by_slot(operation: Operation, machine: MachineSettings, first_slot: int) -> dict[int, Floats]:
    """The degrees at each row, by the slot's number from 0."""
    names = _AXES.get(machine.kind, ())
    if not names:
        return {}
    slots = [ord(slot.lower()) - ord("a") for slot in machine.slots]
    if slots and len(slots) != len(names):
        raise InputError(f"machine.slots needs one letter for each of: {', '.join(names)}.")
    assert operation.axes is not None
    values = np.degrees(operation.axes[:, -len(names) :]) * [machine.sign(name) for name in names]
    return dict(zip(slots or range(first_slot, first_slot + len(names)), values.T, strict=True))


def on_flange(machine: MachineSettings) -> Floats:
    """The work object's frame on the flange of the turning axis."""
    if machine.flange_orientation:
        turn = frames.matrices_of(np.array(machine.flange_orientation))
    else:
        turn = frames.about(1, np.array(-math.pi / 2 if machine.kind == "rotary" else 0.0))
    return frames.frame(turn, -turn @ machine.turn_centre)
