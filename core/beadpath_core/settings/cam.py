"""A cam's table: where it starts, its rows, and the motor that drives it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from beadpath_core.settings.fields import Numbers, Table, listed, setting

_NEEDS = {
    "point-to-point": {"position"}, "dwell": set(), "velocity": {"velocity"},
    "position": {"position"}, "rendezvous": {"position", "velocity"},
}  # fmt: skip
_LARGEST = 1e12


def _lobe(percentages: tuple[float, ...]) -> tuple[float, ...]:
    if len(percentages) != 3:
        raise ValueError("should be 3 percentages: rising, constant and falling")
    if abs(sum(percentages) - 100) > 1e-6:
        raise ValueError(f"adds up to {sum(percentages):g}, and should add up to 100")
    if min(percentages[::2]) < 1 or percentages[1] < 0:
        raise ValueError("should have ramps of at least 1, and nothing negative")
    return percentages


def _four_ends(given: object) -> object:
    flags = listed(given)
    flags = list(flags) if isinstance(flags, list | tuple) else [flags]
    if len(flags) not in (1, 2, 4):
        raise ValueError("should be true, false, or one of them for each end of each lobe")
    return flags * (4 // len(flags))


Lobe = Annotated[Numbers, AfterValidator(_lobe)]


class Start(Table):
    """The cam's first point."""

    master: float = setting(0.0, "The master's position, or the time.", "", -_LARGEST, _LARGEST)
    position: float = setting(0.0, "The axis's position.", "", -_LARGEST, _LARGEST)
    velocity: float = setting(0.0, "Position by master.", "", -_LARGEST, _LARGEST)


class Row(Table):
    """One stretch of a cam, given by its end."""

    type: Literal["point-to-point", "dwell", "velocity", "position", "rendezvous"]
    master: float = setting(..., "The master at its end.", "", -_LARGEST, _LARGEST)
    position: float | None = setting(None, "The position at its end.", "", -_LARGEST, _LARGEST)
    velocity: float | None = setting(None, "The velocity at its end.", "", -_LARGEST, _LARGEST)
    acceleration: Lobe | None = setting(None, "The lobe that speeds up.", "%")
    deceleration: Lobe | None = setting(None, "The lobe that slows down.", "%")
    cruise: float = setting(0.0, "The share of the row at constant velocity.", "%", 0, 99)
    symmetry: float = setting(50.0, "The share of the rest that speeds up.", "%", 1, 99)
    free_jerk: Annotated[tuple[bool, ...], BeforeValidator(_four_ends)] = (False,) * 4

    @model_validator(mode="after")
    def _has_its_ends(self) -> Self:
        given = {key for key in ("position", "velocity") if getattr(self, key) is not None}
        for key in sorted(_NEEDS[self.type] - given):
            raise ValueError(f"a {self.type} row needs a {key}")
        for key in sorted(given - _NEEDS[self.type]) if self.type != "point-to-point" else ():
            raise ValueError(f"the {key} of a {self.type} row follows from the rest. Leave it out")
        return self


class Motor(Table):
    """A load behind a gear, and the motor's envelope."""

    inertia: float = setting(0.0, "Of the load.", "kg m2", 0, 1e9)
    motor_inertia: float = setting(0.0, "Of the rotor.", "kg m2", 0, 1e9)
    friction: float = setting(0.0, "At the load, against any motion.", "Nm", 0, 1e9)
    viscous_friction: float = setting(0.0, "At the load, for each rad/s.", "Nm s", 0, 1e9)
    gravity: float = setting(0.0, "At the load, against rising positions.", "Nm", -1e9, 1e9)
    gear: float = setting(1.0, "Turns of the motor for one of the load.", "", 1e-6, 1e6)
    position_per_turn: float = setting(
        360.0, "The cam's position for one turn of the load.", "", 1e-9
    )
    master_per_second: float = setting(
        1.0, "The master's speed. 1 where it is the time.", "", 1e-9, 1e9
    )
    stall_torque: float = setting(2.37, "Lasting torque at standstill.", "Nm", 1e-9)
    rated_torque: float = setting(2.29, "Lasting torque at the rated speed.", "Nm", 1e-9)
    rated_speed: float = setting(3000.0, "The motor's top speed.", "rpm", 1e-9)
    peak_torque: float | None = setting(None, "Brief torque. Unset: the lasting one.", "Nm", 1e-9)


class CamTable(Table):
    """All of a cam's file."""

    start: Start = Start()
    row: tuple[Row, ...] = ()
    motor: Motor | None = None
