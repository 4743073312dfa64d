"""What all machines share: their axes, and following a toolpath with them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.locations import dividing
from beadpath_core.locations.program import Program
from beadpath_core.locations.toolpath import Toolpath
from beadpath_core.settings.machine import MachineSettings

_LONGEST_TURN = math.radians(
    80
)  # a robot refuses 90 degrees, and a rotary axis may take a short cut
_DIVISIONS = 4  # an axis does not turn evenly along a move, so one is not always enough
_SAMPLE_MM = 20.0
_SAMPLE_TURN = math.radians(5)
_SAMPLE_SWEEP = math.radians(46)


@dataclass(frozen=True)
class Axis:
    """Limits in mm or degrees, and seconds. Values of the axis itself are in mm or radians."""

    name: str
    unit: str
    low: float = -math.inf
    high: float = math.inf
    speed: float = 500.0
    acceleration: float = 2000.0
    jerk: float = 100_000.0
    pulse: float = 0.001
    title: str = ""
    sign: int = 1
    """-1 where the program counts it the other way. `low` and `high` are not turned by that."""

    def written(self, values: Floats) -> Floats:
        """Values in mm or radians, as the program writes them."""
        return values * self.scale * self.sign + 0.0

    @property
    def written_limits(self) -> tuple[float, float]:
        """The lower and upper limit, as the program counts."""
        return (self.low, self.high) if self.sign > 0 else (0.0 - self.high, 0.0 - self.low)

    @property
    def scale(self) -> float:
        """From a value to its unit."""
        return math.degrees(1) if self.unit == "deg" else 1.0

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return self.title or f"Axis {self.name}"


LINEAR_AXES = (Axis("X", "mm"), Axis("Y", "mm"), Axis("Z", "mm"))


def configured(axes: Sequence[Axis], settings: MachineSettings) -> tuple[Axis, ...]:
    """A machine's axes, with what the settings say about them."""
    result = {axis.name.lower(): axis for axis in axes}
    for name, given in settings.axis.items():
        if name not in result:
            known = ", ".join(result)
            raise InputError(f"machine.axis.{name} is no axis of this machine. It has: {known}.")
        axis = replace(result[name], sign=result[name].sign * (-1 if given.reversed else 1))
        low, high = axis.written_limits
        low, high = (
            low if given.min is None else given.min,
            high if given.max is None else given.max,
        )
        if low >= high:
            raise InputError(f"machine.axis.{name}: min should lie below max.")
        low, high = replace(axis, low=low, high=high).written_limits
        changes: dict[str, Any] = {"speed": given.speed_per_min and given.speed_per_min / 60}
        changes |= {key: getattr(given, key) for key in ("acceleration", "jerk", "pulse")}
        changes = {key: value for key, value in changes.items() if value is not None}
        result[name] = replace(axis, low=low, high=high, **changes)
    return tuple(result.values())


def with_carrier(
    own: Sequence[Axis], carried: Sequence[Axis], settings: MachineSettings
) -> tuple[Axis, ...]:
    """A machine's own axes as the settings have them, and then its carrier's, which have that."""
    names = {axis.name.lower() for axis in carried}
    rest = {name: given for name, given in settings.axis.items() if name not in names}
    return configured([*own, *carried], settings.model_copy(update={"axis": rest}))


@dataclass(frozen=True, eq=False)
class Trace:
    """The axes at places along a toolpath, in order, from its first location."""

    move: Ints
    share: Floats
    values: Floats
    """NaN where the machine cannot get."""

    @property
    def steps(self) -> Floats:
        """The share of its move that each step between places takes."""
        return self.share[1:] - np.where(self.move[1:] == self.move[:-1], self.share[:-1], 0)


def sample_counts(toolpath: Toolpath) -> Ints:
    """How many steps follow each move closely enough. An arc's middle is always among them."""
    track = toolpath.track
    needed = [track.moves.length / _SAMPLE_MM, track.turns / _SAMPLE_TURN]
    counts = np.ceil(np.max([*needed, track.moves.sweep / _SAMPLE_SWEEP], axis=0)).clip(1, 2000)
    return np.asarray(counts + counts % 2 * track.is_arc, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Setpoints:
    """One operation's axes at each cycle, from rest to rest, with the travel to it."""

    values: Floats
    deposits: Flags


@dataclass(frozen=True, eq=False)
class Posed:
    """A program whose operations have their axes."""

    machine: "Machine"
    program: Program
    toolpath: Toolpath
    trace: Trace
    findings: list[Finding] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    """For the report."""
    setpoints: Sequence[Setpoints] = ()
    """Of each operation, where the post asks for them."""


class Machine(ABC):
    """Anything that takes the tool to poses in the work object."""

    axes: tuple[Axis, ...]
    turns_work = False
    """Whether it turns the work, so that each bead is laid on top."""

    @abstractmethod
    def posed(self, program: Program) -> Posed:
        """A program of at least one path, with the machine's axes at every row.

        Each operation gets (rows, axes) values in mm and radians. Moves may be divided or added.
        What cannot be reached raises nothing: it is among the result's findings.
        """

    @abstractmethod
    def along(self, toolpath: Toolpath, move: Ints, share: Floats) -> Floats:
        """The axes at a share of each named move of a posed toolpath."""

    @abstractmethod
    def tips(self, values: Floats) -> Floats:
        """Where the tool is in the work object, for each row of axes."""

    def traced(self, toolpath: Toolpath) -> Trace:
        """The axes all along a posed toolpath."""
        where = toolpath.track.sampled(sample_counts(toolpath))
        return Trace(where.move, where.share, self.along(toolpath, where.move, where.share))

    def column(self, key: str) -> Floats:
        """One limit of each axis, in mm or radians."""
        return np.array([getattr(axis, key) / axis.scale for axis in self.axes])

    def in_short_turns(self, toolpath: Toolpath) -> Toolpath:
        """A posed toolpath, with each move divided on which an axis would turn too far."""
        is_rotary = [axis.unit == "deg" for axis in self.axes]
        for _ in range(_DIVISIONS):
            steps = np.abs(np.diff(toolpath.axes[toolpath.track.ends][:, is_rotary], axis=0))
            counts = np.ceil(np.nan_to_num(steps).max(axis=1, initial=0) / _LONGEST_TURN).clip(1)
            if counts.max() == 1:
                break
            toolpath = dividing.divided(toolpath, counts.astype(np.int64), self.along)
        return toolpath

    def posed_as(self, program: Program, findings: Sequence[Finding] = (), **facts: Any) -> Posed:
        """Follow a program whose operations hold all that `along` needs."""
        toolpath = Toolpath(program.operations)
        toolpath = toolpath.with_operations(
            toolpath.with_axes(self.along(toolpath, *toolpath.row_places))
        )
        toolpath = self.in_short_turns(toolpath)
        program = program.with_operations([operation] for operation in toolpath.operations)
        return Posed(self, program, toolpath, self.traced(toolpath), list(findings), facts)
