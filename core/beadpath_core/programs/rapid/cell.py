"""The tool and the work object, from the user's own RAPID."""

from pathlib import Path
from typing import Any

from beadpath_core.errors import InputError
from beadpath_core.geometry import frames
from beadpath_core.programs.rapid.modules import Modules
from beadpath_core.programs.rapid.values import UnknownError, declared, frame_of, pose_of
from beadpath_core.settings import loading
from beadpath_core.settings.cell import Tool, WorkObject
from beadpath_core.settings.model import Settings


def read_into(settings: Settings) -> Settings:
    """The settings with the frames that `cell.rapid` declares, and the program then does not."""
    cell = settings.cell
    modules = Modules([Path(name) for name in cell.rapid])
    changes: dict[str, Any] = {"rapid": ()}
    for key, of_type, given in (
        ("tool", "tooldata", cell.tool),
        ("work_object", "wobjdata", cell.work_object),
    ):
        name = _chosen(modules, of_type, given, key)
        if name is None:
            continue
        try:
            first, *others = (declared(modules, data) for data in modules.shared[name])
            if any(other != first for other in others):
                raise UnknownError("modules differ about it, so name only one task's folder")
            values = _tool(first) if key == "tool" else _work_object(first)
        except (UnknownError, TypeError, LookupError) as reason:
            cause = reason if isinstance(reason, UnknownError) else "it is malformed"
            raise InputError(f"cell.rapid: {name} cannot be used: {cause}.") from None
        changes[key] = {"name": modules.shared[name][0].name, "declare": False, **values}
    return loading.changed(settings, {"cell": changes})


def _chosen(modules: Modules, of_type: str, given: Tool | WorkObject, key: str) -> str | None:
    """The data of the given name, or else the only one. None keeps what the settings give."""
    names = [
        n
        for n, found in modules.shared.items()
        if found[0].type == of_type and n not in ("tool0", "wobj0")
    ]
    if given.name.lower() in names:
        return given.name.lower()
    if given.position is not None:
        return None
    if len(names) == 1 and given.name == type(given)().name:
        return names[0]
    known = ", ".join(modules.shared[name][0].name for name in names) or "none"
    raise InputError(
        f"cell.rapid declares this {of_type}: {known}. Choose one with cell.{key}.name, or "
        f"give cell.{key}.position."
    )


def _tool(value: Any) -> dict[str, Any]:
    if not value[0]:
        raise UnknownError("the robot does not hold it")
    pose = pose_of(value[1]).tolist()
    return {
        "position": pose[:3],
        "orientation": pose[3:],
        "mass": max(value[2][0], 0.001),
        "centre_of_mass": value[2][1],
    }


def _work_object(value: Any) -> dict[str, Any]:
    if value[0] or not value[1]:
        raise UnknownError("it moves, so give its place at rest as cell.work_object.position")
    frame = frame_of(value[3]) @ frame_of(value[4])
    quaternion = frames.quaternions_of(frame[None, :3, :3])[0]
    return {
        "position": frame[:3, 3].round(9).tolist(),
        "orientation": quaternion.round(12).tolist(),
    }
