"""Which machine the settings ask for."""

from beadpath_core.errors import InputError
from beadpath_core.machines.gantries import FiveAxes, Lathe, TiltingHead, Unnamed
from beadpath_core.machines.hexapod import Hexapod
from beadpath_core.machines.model import Machine
from beadpath_core.machines.robot import RobotCell
from beadpath_core.machines.robots import robot_of
from beadpath_core.machines.turning import Positioner, Rotary
from beadpath_core.settings.model import Settings
from beadpath_core.settings.post import language_of

_ROBOTS = ("robot", "positioner", "rotary")
_KINDS = {
    "rapid": _ROBOTS,
    "krl": _ROBOTS,
    "ftl": ("robot", "rotary"),
    "gcode": ("robot", "rotary", "table-ac", "head-b-table-c"),
}


def machine_of(settings: Settings) -> Machine:
    """The machine. A post that it cannot run is an error."""
    given, language = settings.machine, language_of(settings.post_name)
    if given.kind not in _KINDS.get(language, (given.kind,)):
        raise InputError(
            f"The post {settings.post_name} cannot drive machine.kind = {given.kind}. "
            f"Choose another post, or one of: {', '.join(_KINDS[language])}."
        )
    robot = robot_of(settings.cell)
    if language == "ftl":
        return Lathe(given)
    if language == "gcode" and given.kind == "rotary":
        return TiltingHead(given)
    if given.kind not in _ROBOTS:
        return Hexapod(given) if given.kind == "hexapod" else FiveAxes(given)
    carrier = {"positioner": Positioner, "rotary": Rotary}.get(given.kind)
    external = carrier(given) if carrier else None
    if robot and language != "gcode":
        return RobotCell(robot, settings, external)
    return Unnamed(given, external)
