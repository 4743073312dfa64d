"""The cell that a user has set up in the panel, kept as a settings file for the next time."""

import json
from pathlib import Path
from typing import Any

from beadpath import inputs
from beadpath_core.errors import InputError
from beadpath_core.machines.choice import machine_of
from beadpath_core.settings import loading
from beadpath_core.system import places
from beadpath_core.system.files import write_whole


def _file() -> Path:
    return places.settings_folder() / "cell.toml"


def remembered() -> dict[str, Any]:
    """The settings as they were typed, by their dotted keys."""
    from beadpath_addin.views import dotted

    return dotted(loading.read_toml(_file())) if _file().is_file() else {}


def remember(**typed: Any) -> None:
    """Keep these settings in place of the earlier ones, if they make a cell."""
    machine_of(inputs.settings_of(typed))
    if not places.is_writable(_file().parent):
        raise InputError(f"{_file().parent} cannot be written, so the cell cannot be remembered.")
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in typed.items()]
    write_whole(_file(), "\n".join(["# The cell of Beadpath's panel.", *lines, ""]).encode())
