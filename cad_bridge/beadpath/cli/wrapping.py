"""The command wrap."""

from pathlib import Path
from typing import Annotated

import typer

from beadpath.cli import options as flag
from beadpath.cli import slicing


@flag.takes_settings(
    "wrap.mapping",
    "wrap.layers",
    "wrap.repeat",
    "wrap.fillet",
    "face",
    *flag.PROCESS_FLAGS,
    "units",
)
def wrap(
    given: flag.Given,
    drawing: Annotated[
        str, typer.Argument(metavar="PATTERN", help="A DXF, or line, arc, chevron, helix or ring.")
    ],
    profile: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="The radius over x: a DXF, or a STEP file's revolved face."
        ),
    ],
    out: flag.Out = None,
    save: flag.Save = None,
    no_preview: flag.NoPreview = False,
    as_json: flag.AsJson = False,
) -> None:
    """Lay a pattern on a body of revolution, such as a shaft, a roll or a tyre."""
    from beadpath import api

    slicing.run(
        lambda progress: api.wrap(drawing, profile, settings=given, progress=progress),
        Path(drawing),
        out,
        save,
        preview=not no_preview,
        as_json=as_json,
    )
