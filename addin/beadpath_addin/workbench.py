"""Putting the FreeCAD workbench where FreeCAD finds it, and taking it away again."""

import json
import os
import shutil
import sys
import uuid
from pathlib import Path

from beadpath_core import __version__
from beadpath_core.errors import InputError

_RECORD = "beadpath_freecad/engine.json"


def usual_folder() -> Path:
    """FreeCAD's Mod folder for this user. From 1.1 on, each version has its own."""
    if sys.platform == "win32":
        data = Path(os.environ["APPDATA"])
    elif sys.platform == "darwin":
        data = Path.home() / "Library/Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    return max(data.glob("FreeCAD/v[0-9]*-[0-9]*"), default=data / "FreeCAD") / "Mod"


def run(task: str, mod_folder: Path | None) -> str:
    """Install or remove it, and return what was done."""
    target = (mod_folder or usual_folder()) / "Beadpath"
    if os.path.lexists(target) and not (target / _RECORD).is_file():
        raise InputError(f"{target} is not Beadpath's workbench. Move it away first.")
    if task == "remove" and not target.exists():
        raise InputError(f"There is no workbench in {target.parent}. Name FreeCAD's Mod folder.")
    # FreeCAD loads every folder in Mod, but not a hidden one.
    draft, old = (target.with_name(f".beadpath-{uuid.uuid4().hex[:8]}") for _ in range(2))
    try:
        if task == "install":
            _fill(draft)
        if target.exists():
            target.rename(old)
        if task == "install":
            draft.rename(target)
    except OSError as error:
        raise InputError(f"{target} cannot be changed: {error.strerror or error}.") from None
    finally:
        for folder in (draft, old):
            shutil.rmtree(folder, ignore_errors=True)
    if task == "remove":
        return f"Removed the workbench from {target.parent}."
    return f"Installed the workbench in {target}. Restart FreeCAD, and choose Beadpath."


def _fill(folder: Path) -> None:
    package = Path(__file__).parents[1] / "beadpath_freecad"
    (folder / package.name).mkdir(parents=True)
    for file in (*package.glob("*.py"), *package.glob("*.svg")):
        (folder / package.name / file.name).write_bytes(file.read_bytes())
    manifest = (package / "package.xml").read_text().replace("VERSION", __version__)
    (folder / "package.xml").write_text(manifest)
    (folder / "Init.py").write_text("# Its presence lets macros import beadpath_freecad.\n")
    (folder / "InitGui.py").write_text(
        "from beadpath_freecad import commands\n\ncommands.add_workbench()\n"
    )
    start = ["--addin"] if getattr(sys, "frozen", False) else ["-P", "-m", "beadpath_addin"]
    (folder / _RECORD).write_text(json.dumps({"command": [sys.executable, *start, "serve"]}))
