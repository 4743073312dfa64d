"""What a cam asks of its motor, and the percentages that ask least."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from beadpath_core.findings import Finding
from beadpath_core.geometry.arrays import Floats
from beadpath_core.motion.cams import row_profile
from beadpath_core.settings.cam import CamTable, Motor, Row, Start

_STEPS = 64  # to each quintic


@dataclass(frozen=True, eq=False)
class Demand:
    """The motor's speed in rpm and torque in Nm along a cam."""

    masters: Floats
    speed: Floats
    torque: Floats

    def _mean(self, values: Floats) -> float:
        return float(np.trapezoid(values, self.masters) / np.ptp(self.masters))

    @property
    def figures(self) -> dict[str, float]:
        """As the report holds them."""
        return {
            "peak_torque_nm": float(np.abs(self.torque).max()),
            "rms_torque_nm": math.sqrt(self._mean(self.torque**2)),
            "peak_speed_rpm": float(np.abs(self.speed).max()),
            "mean_speed_rpm": self._mean(np.abs(self.speed)),
        }


def demand(position: PPoly, motor: Motor) -> Demand:
    """With a gear that loses nothing."""
    shares = np.linspace(1e-9, 1 - 1e-9, _STEPS + 1)  # so that friction's step at rest is sharp
    masters = (position.x[:-1, None] + np.diff(position.x)[:, None] * shares).ravel()
    rate, radians = motor.master_per_second, math.tau / motor.position_per_turn
    speed, acceleration = (position(masters, k) * radians * rate**k for k in (1, 2))
    moves = np.abs(speed) > 1e-12 * np.abs(speed).max()
    at_load = motor.inertia * acceleration + motor.viscous_friction * speed + motor.gravity
    at_load += motor.friction * np.sign(speed) * moves
    torque = at_load / motor.gear + motor.motor_inertia * acceleration * motor.gear
    return Demand(masters, speed * motor.gear * 60 / math.tau, torque)


def lasting_torque(motor: Motor, speed: Floats) -> Floats:
    """The envelope at some speeds."""
    return np.interp(
        np.abs(speed), [0, motor.rated_speed], [motor.stall_torque, motor.rated_torque]
    )


def overloads(asked: Demand, motor: Motor) -> list[Finding]:
    """An error for each limit of the motor that is passed."""
    figures = asked.figures
    brief = np.broadcast_to(
        motor.peak_torque or lasting_torque(motor, asked.speed), asked.speed.shape
    )
    worst = int((np.abs(asked.torque) - brief).argmax())
    lasting = float(lasting_torque(motor, np.array(figures["mean_speed_rpm"])))
    limits = (
        (
            f"At master {asked.masters[worst]:.4g} the torque",
            abs(asked.torque[worst]),
            brief[worst],
            "Nm",
        ),
        ("The RMS torque", figures["rms_torque_nm"], lasting, "Nm"),
        ("The speed", figures["peak_speed_rpm"], motor.rated_speed, "rpm"),
    )
    return [
        Finding("motor-overload", f"{what} is {needed:.4g} {unit}, and the motor gives {most:.4g}.")
        for what, needed, most, unit in limits
        if needed > most
    ]


def searched(table: CamTable, motor: Motor, figure: str) -> CamTable:
    """The table with the percentages for the least "peak" or "rms" torque in each row.

    A position row stays as it is, since its end velocity would change with them.
    """
    start, rows = table.start, []
    for row in table.row:
        rows.append(
            _best(row, start, motor, f"{figure}_torque_nm")
            if row.type in ("point-to-point", "velocity")
            else row
        )
        start = row_profile(row, start)[1]
    return table.model_copy(update={"row": tuple(rows)})


def _percentages(ramps: float, share: float) -> tuple[float, ...]:
    rising = round(1 + (ramps - 2) * share, 2)
    falling = round(min(1 + (ramps - 2) * (1 - share), 100 - rising), 2)
    return rising, round(100 - rising - falling, 2) + 0.0, falling


def _best(row: Row, start: Start, motor: Motor, key: str) -> Row:
    from scipy.optimize import differential_evolution

    def trial(values: Floats) -> Row:
        up_ramps, up_share, down_ramps, down_share, cruise, symmetry = values.tolist()
        lobes = {
            "acceleration": _percentages(up_ramps, up_share),
            "deceleration": _percentages(down_ramps, down_share),
        }
        return row.model_copy(
            update=lobes | {"cruise": round(cruise, 2), "symmetry": round(symmetry, 2)}
        )

    def cost(tried: Row) -> float:
        asked = demand(row_profile(tried, start)[0], motor).figures
        # The other figure settles ties, and too high a speed is no answer.
        both = asked["peak_torque_nm"] + asked["rms_torque_nm"]
        return (asked[key] + 1e-3 * both) * max(
            asked["peak_speed_rpm"] / motor.rated_speed, 1
        ) ** 20

    bounds = [(2, 100), (0, 1), (2, 100), (0, 1), (0, 98), (1, 99)]
    found = differential_evolution(
        lambda v: cost(trial(v)), bounds, seed=1, popsize=8, maxiter=60, tol=1e-4, polish=False
    )
    return min(row, trial(found.x), key=cost)
