"""A cam's position as quintics, exactly from its rows' end values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from beadpath_core.findings import Finding
from beadpath_core.geometry.arrays import Floats
from beadpath_core.settings.cam import CamTable, Row, Start

_USUAL_LOBE = (50.0, 0.0, 50.0)
# Acceleration over a ramp from u = 0 to 1, as the factors of 1, u, u^2 and u^3, by free jerk.
_RISING = {False: (0, 0, 3, -2), True: (0, 1.5, 0, -0.5)}
_FALLING = {False: (1, 0, -3, 2), True: (1, 0, -1.5, 0.5)}
_POWERS = np.arange(4)


@dataclass(frozen=True, eq=False)
class Cam:
    """Position against master."""

    position: PPoly
    findings: list[Finding]

    @property
    def knots(self) -> Floats:
        """The masters at which its quintics meet, and both ends."""
        return np.asarray(self.position.x)

    def masters(self, count: int) -> Floats:
        """So many, evenly from its start to its end."""
        return np.linspace(float(self.knots[0]), float(self.knots[-1]), count)

    def table(self, masters: Floats) -> Floats:
        """(n, 5): master, position, velocity, acceleration and jerk."""
        return np.column_stack([masters, *(self.position(masters, order) for order in range(4))])


def _lobe(percentages: Sequence[float], length: float, free: Sequence[bool]) -> Floats:
    """Three pieces that peak at 1, each as its length and its cubic."""
    cubics = [_RISING[free[0]], (1, 0, 0, 0), _FALLING[free[1]]]
    return np.column_stack([np.array(percentages) * length / sum(percentages), cubics])


def _gains(pieces: Floats) -> Floats:
    """The position and the velocity that pieces add by their end."""
    lengths, cubics = pieces[:, 0], pieces[:, 1:]
    velocities = lengths * (cubics @ (1 / (_POWERS + 1)))
    positions = lengths**2 * (cubics @ (1 / ((_POWERS + 1) * (_POWERS + 2))))
    return np.array(
        [positions.sum() + velocities @ (lengths.sum() - np.cumsum(lengths)), velocities.sum()]
    )


def _shapes(row: Row, start: Start, length: float) -> list[Floats]:
    """The same pieces once for each amplitude that is to be found, with that one at 1."""
    if row.type == "rendezvous":
        return [np.array([[length, 0, 1, -1, 0]]), np.array([[length, 0, 0, 1, -1]])]
    if row.type == "dwell":
        return [np.array([[length, 0, 0, 0, 0]])]
    moving, cruise = (
        length * (1 - row.cruise / 100),
        np.array([[length * row.cruise / 100, 0, 0, 0, 0]]),
    )
    if row.type == "point-to-point":
        up = _lobe(row.acceleration or _USUAL_LOBE, moving * row.symmetry / 100, row.free_jerk[:2])
        down = _lobe(
            row.deceleration or _USUAL_LOBE, moving * (1 - row.symmetry / 100), row.free_jerk[2:]
        )
        idle = [1, 0, 0, 0, 0]
        return [np.vstack([up, cruise, down * idle]), np.vstack([up * idle, cruise, down])]
    aim = row.velocity if row.position is None else (row.position - start.position) / length
    slows = (aim or 0) * start.velocity < start.velocity**2
    is_second = bool(row.deceleration) and (slows or not row.acceleration)
    percentages = row.deceleration if is_second else row.acceleration
    return [
        np.vstack(
            [_lobe(percentages or _USUAL_LOBE, moving, row.free_jerk[2 * is_second :]), cruise]
        )
    ]


def row_profile(row: Row, start: Start) -> tuple[PPoly, Start]:
    """One row's position, and its end as the next one's start."""
    length = row.master - start.master
    shapes = _shapes(row, start, length)
    coasting = np.array([start.position + start.velocity * length, start.velocity])
    wanted = np.array([row.position or 0, row.velocity or 0])
    given = {"dwell": [], "position": [0], "velocity": [1]}.get(row.type, [0, 1])
    gains = np.column_stack([_gains(shape) for shape in shapes])
    amplitudes = np.linalg.solve(gains[given], (wanted - coasting)[given]) if given else np.zeros(1)
    end = coasting + gains @ amplitudes
    end[given] = wanted[given]
    lengths, cubics = (
        shapes[0][:, 0],
        sum(a * shape[:, 1:] for a, shape in zip(amplitudes, shapes, strict=True)),
    )
    real = lengths > 1e-9 * length
    knots = np.append(start.master + np.cumsum([0, *lengths[real][:-1]]), row.master)
    velocity = PPoly(
        (np.asarray(cubics)[real] / lengths[real, None] ** _POWERS).T[::-1], knots
    ).antiderivative()
    velocity.c[-1] += start.velocity
    position = velocity.antiderivative()
    position.c[-1] += start.position
    return position, Start.model_construct(master=row.master, position=end[0], velocity=end[1])


def cam_of(table: CamTable) -> Cam:
    """The rows, each from where the one before ends."""
    start, findings = table.start, []
    profiles: list[PPoly] = []
    for number, row in enumerate(table.row, 1):
        profile, end = row_profile(row, start)
        if (
            row.type == "position"
            and (end.velocity - start.velocity) * (end.position - start.position) < 0
        ):
            message = (
                f"Row {number} starts so fast that its lobe brakes, from a velocity of "
                f"{start.velocity:g} to {end.velocity:g}."
            )
            findings.append(Finding("lobe-reversed", message))
        start, profiles = end, [*profiles, profile]
    knots = np.concatenate([profiles[0].x[:1], *(profile.x[1:] for profile in profiles)])
    return Cam(PPoly(np.hstack([profile.c for profile in profiles]), knots), findings)
