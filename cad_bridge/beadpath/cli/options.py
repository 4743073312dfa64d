"""The flags that several commands share, and the settings that they add up to."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

_SETTINGS, _PART = "Settings", "Part"

Out = Annotated[Path | None, Option("--out", "-o", metavar="DIR", help="The output folder.")]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Save = Annotated[Path | None, Option(metavar="FILE", help="Also save the job.")]
NoPreview = Annotated[bool, Option("--no-preview", help="Do not write preview.html.")]
Files = Annotated[
    list[Path] | None,
    Option(
        "--settings",
        metavar="FILE",
        help="A settings file. Later ones win.",
        rich_help_panel=_SETTINGS,
    ),
]
Sets = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Any setting; tables take a dot.",
        rich_help_panel=_SETTINGS,
    ),
]


def _flag(metavar: str, about: str, panel: str = _SETTINGS) -> Any:
    # Values stay text here: the settings model reads them, decimal commas and all.
    return Option(metavar=metavar, help=about, rich_help_panel=panel)


Post = Annotated[str | None, _flag("NAME", "The language: rapid, rapid-arc, rapid-md and others.")]
LayerHeight = Annotated[str | None, _flag("MM", "Height of a layer.")]
PathWidth = Annotated[str | None, _flag("MM", "Distance between beads.")]
Speed = Annotated[str | None, _flag("MM/S", "Depositing speed.")]
Pattern = Annotated[str | None, _flag("NAME", "onion, zigzag, lines, spiral or contour.")]
Height = Annotated[str | None, _flag("MM", "The height to build a drawing to.", _PART)]
Units = Annotated[str | None, _flag("UNIT", "The file's unit: mm, cm, m, inch, foot or um.", _PART)]
Scale = Annotated[str | None, _flag("FACTOR", "Scales the part.", _PART)]
Up = Annotated[str | None, _flag("AXIS", "The build direction: +z, -y or X,Y,Z.", _PART)]
Bodies = Annotated[str | None, _flag("LIST", "The bodies to build, by number or name.", _PART)]
Face = Annotated[str | None, _flag("NUMBER", "The face to use. `info --faces` lists them.", _PART)]
DxfLayers = Annotated[str | None, _flag("LIST", "The drawing's layers to build.", _PART)]


def sources(
    files: list[Path] | None, sets: list[str] | None, **flags: object
) -> list[Path | dict[str, Any]]:
    """Settings in the order in which they win: files, --set, then the named flags."""
    from beadpath_core.settings.loading import parse_assignment

    named = {key: value for key, value in flags.items() if value is not None}
    return [*(files or ()), *map(parse_assignment, sets or ()), named]
