"""The commands panel and freecad."""

import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from beadpath.cli import options as flag
from beadpath_core.errors import InputError


def panel(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A part or a saved job to open.")
    ] = None,
    settings: flag.Files = None,
) -> None:
    """Open the add-in's panel in a window of its own."""
    _run_addin("panel", *(path for path in (*(settings or ()), file) if path))


def freecad(
    mod_folder: Annotated[
        Path | None,
        typer.Argument(metavar="[MOD_FOLDER]", help="FreeCAD's Mod folder. Default: the user's."),
    ] = None,
    install: Annotated[bool, typer.Option("--install", help="Install the workbench.")] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Take it away.")] = False,
) -> None:
    """Install or remove the FreeCAD workbench."""
    if install == remove:
        raise InputError("Give either --install or --remove.")
    _run_addin("freecad", "install" if install else "remove", mod_folder or "")


def _run_addin(*words: object) -> None:
    # The add-in lies above this package, so it is started, not imported.
    start = ["--addin"] if getattr(sys, "frozen", False) else ["-P", "-m", "beadpath_addin"]
    raise typer.Exit(subprocess.call([sys.executable, *start, *map(str, words)]))
