"""The robot's base frame, from the MOC.cfg of a controller's backup."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from beadpath_core.errors import InputError
from beadpath_core.system.files import decode, read_bytes

_LEVELS_UP = 4  # from BACKUP/RAPID/TASK1/PROGMOD/x.mod to the backup
_REMEDY = "Set cell.base.position and cell.base.orientation."


def robot_base(paths: Sequence[Path]) -> dict[str, Any]:
    """The settings of `cell.base`. They are empty where these paths lie in no backup."""
    file = next(filter(None, map(_motion_file, paths)), None)
    if file is None:
        return {}
    text = re.sub(r"\\\s*\n", " ", decode(read_bytes(file)))
    section = re.search(r"(?ms)^ROBOT:\s*$(.*?)(?=^[A-Z_0-9]+:|\Z)", text)
    rows = [
        dict(re.findall(r'-([a-z]\w*) +("[^"]*"|\S+)', line))
        for line in (section[1].splitlines() if section else ())
        if not line.lstrip().startswith("#")
    ]
    # A positioner is listed among the robots too.
    robots = [
        row for row in rows if re.fullmatch(r'"?ROB_?\d"?', row.get("name", ""), re.IGNORECASE)
    ]
    try:
        bases = [_base(row) for row in robots]
    except ValueError:
        raise InputError(f"{file} has a base frame that is no number. {_REMEDY}") from None
    if any(base != bases[0] for base in bases):
        raise InputError(f"{file} has several robots. {_REMEDY}")
    if any(row.get("base_frame_coordinated", '""') != '""' for row in robots):
        raise InputError(
            f"{file} has the robot on a track, which Beadpath does not drive. {_REMEDY}"
        )
    return bases[0] if bases else {}


def _base(row: dict[str, str]) -> dict[str, Any]:
    """Lengths are in metres there, and a value that is the default is left out."""
    return {
        "position": [round(1000 * float(row.get(f"base_frame_pos_{c}", 0)), 6) for c in "xyz"],
        "orientation": [float(row.get(f"base_frame_orient_u{k}", k == 0)) for k in range(4)],
    }


def _motion_file(path: Path) -> Path | None:
    if path.suffix.lower() == ".cfg":
        return path
    path = path.resolve()
    for folder in [path, *path.parents][: _LEVELS_UP + 1]:
        for found in sorted(folder.glob("[Ss][Yy][Ss][Pp][Aa][Rr]/[Mm][Oo][Cc].[Cc][Ff][Gg]")):
            if folder == path or path.relative_to(folder).parts[0].upper() == "RAPID":
                return found
    return None
