"""The command panel."""

import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from beadpath.cli import options as flag


def panel(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A part or a saved job to open.")
    ] = None,
    settings: flag.Files = None,
) -> None:
    """Open the add-in's panel in a window of its own."""
    # The add-in lies above this package, so it is started, not imported.
    start = ["--addin"] if getattr(sys, "frozen", False) else ["-P", "-m", "beadpath_addin"]
    files = [str(path) for path in (*(settings or ()), file) if path]
    raise typer.Exit(subprocess.call([sys.executable, *start, "panel", *files]))
