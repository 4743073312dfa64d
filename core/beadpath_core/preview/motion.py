"""The pages of cams, and of a simulated drive."""

from collections.abc import Mapping, Sequence

import numpy as np

from beadpath_core.geometry.arrays import Floats
from beadpath_core.motion import motors
from beadpath_core.motion.cams import Cam
from beadpath_core.preview.charts import Chart, Line, charts_page
from beadpath_core.settings.cam import Motor

CAM_COLUMNS = ("master", "position", "velocity", "acceleration", "jerk")


def cam_page(cams: Sequence[tuple[str, Cam]], motor: Motor | None) -> bytes:
    """Named cams over each other, with their knots, and what they ask of a motor."""
    tables = [
        (
            name,
            cam.table(np.union1d(cam.masters(1000), cam.knots)),
            cam.table(cam.knots),
        )
        for name, cam in cams
    ]
    charts = [
        Chart(
            CAM_COLUMNS[k].capitalize(),
            "master",
            [Line(name, fine[:, 0], fine[:, k], knots[:, [0, k]]) for name, fine, knots in tables],
        )
        for k in range(1, 5)
    ]
    facts: dict[str, str] = {}
    if motor:
        demands = [(name, motors.demand(cam.position, motor)) for name, cam in cams]
        speeds = motor.rated_speed * np.array([0.0, 1, 1, 0, -1, -1, 0])
        signs = np.array([1, 1, -1, -1, -1, 1, 1])
        lines = [Line(name, asked.speed, asked.torque) for name, asked in demands]
        lines.append(
            Line("the motor's envelope", speeds, signs * motors.lasting_torque(motor, speeds))
        )
        brief = (-motor.peak_torque, motor.peak_torque) if motor.peak_torque else ()
        charts.append(
            Chart("Torque (Nm)", "master", [Line(n, d.masters, d.torque) for n, d in demands])
        )
        charts.append(Chart("Torque (Nm) against speed", "rpm", lines, brief))
        for name, asked in demands:
            facts[name] = (
                "peak {peak_torque_nm:.4g} Nm, RMS {rms_torque_nm:.4g} Nm, "
                "{peak_speed_rpm:.0f} rpm".format(**asked.figures)
            )
    return charts_page(" and ".join(name for name, _ in cams), charts, facts)


def tracking_page(
    title: str, times: Floats, axes: Sequence[str], errors: Mapping[str, Floats]
) -> bytes:
    """Each axis's tracking error over time, under each named gain."""
    charts = [
        Chart(
            f"{axis}: setpoint less position",
            "seconds",
            [Line(name, times, each[:, k]) for name, each in errors.items()],
        )
        for k, axis in enumerate(axes)
    ]
    facts = {f"largest error, {name}": f"{np.abs(each).max():.4g}" for name, each in errors.items()}
    return charts_page(f"{title}: tracking", charts, facts)
