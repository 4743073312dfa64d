"""The command wrap."""

from pathlib import Path
from typing import Annotated

import typer

from beadpath.cli import options as flag
from beadpath.cli import slicing


def wrap(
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
    mapping: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="true-length, projected, central or unrolled."),
    ] = None,
    layers: Annotated[
        str | None, typer.Option(metavar="N", help="Layers along the normal.")
    ] = None,
    repeat: Annotated[str | None, typer.Option(metavar="N", help="Copies round the axis.")] = None,
    fillet: Annotated[str | None, typer.Option(metavar="MM", help="The radius at corners.")] = None,
    face: flag.Face = None,
    post: flag.Post = None,
    settings: flag.Files = None,
    sets: flag.Sets = None,
    layer_height: flag.LayerHeight = None,
    path_width: flag.PathWidth = None,
    speed: flag.Speed = None,
    pattern: flag.Pattern = None,
    units: flag.Units = None,
    save: flag.Save = None,
    no_preview: flag.NoPreview = False,
    as_json: flag.AsJson = False,
) -> None:
    """Lay a pattern on a body of revolution, such as a shaft, a roll or a tyre."""
    from beadpath import api

    own = {
        "wrap.mapping": mapping,
        "wrap.layers": layers,
        "wrap.repeat": repeat,
        "wrap.fillet": fillet,
    }
    process = {
        "layer_height": layer_height,
        "path_width": path_width,
        "speed": speed,
        "pattern": pattern,
    }
    given = flag.sources(settings, sets, post=post, face=face, units=units, **own, **process)
    slicing.run(
        lambda progress: api.wrap(drawing, profile, settings=given, progress=progress),
        Path(drawing),
        out,
        save,
        preview=not no_preview,
        as_json=as_json,
    )
