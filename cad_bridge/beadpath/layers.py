"""A job's layer, as scripts see it."""

import pathlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from beadpath.inputs import FilePath
from beadpath.paths import Path
from beadpath_core.errors import EditsLostError, InputError
from beadpath_core.findings import Finding
from beadpath_core.job import layer_edits
from beadpath_core.planning.model import PlannedLayer
from beadpath_core.preview import drawing, pictures
from beadpath_core.proving.outcome import layer_report
from beadpath_core.system.files import require_replaceable, write_whole

if TYPE_CHECKING:
    from beadpath.job import Job


_EXPORTS = {
    ".png": ("a PNG picture", rb"\A\x89PNG"),
    ".svg": ("an SVG picture of a layer", rb'(?s)\A<svg .{,400}stroke-linejoin="round"'),
    ".dxf": ("a drawing of a layer's paths", rb"AcDbLayerTableRecord\s+2\s+(Path_0|Section)\s"),
}
"""By their endings, what exports are, and how an earlier one is known."""


@dataclass(frozen=True, repr=False)
class Layer:
    """One layer of a job. Get it from `Job.layer`. It always shows the job's present state.

    Attributes:
        build: The number of its build, from 1.
        number: Its number within that build, from 1.

    Example:
        >>> layer = beadpath.plan("examples/link.dxf", height=3).layer(1)
        >>> layer.number, layer.edited, layer.totals["paths"] == len(layer.paths)
        (1, False, True)
    """

    _job: "Job"
    build: int
    number: int

    @property
    def _planned(self) -> PlannedLayer:
        return self._job._layer(self.build, self.number)

    def __repr__(self) -> str:
        build = f" of build {self.build}" if self.build > 1 else ""
        totals = self._planned.totals
        return (
            f"<Layer {self.number}{build} at z={self.z:g}: "
            f"{totals.paths} paths, {totals.moves} moves>"
        )

    def _repr_svg_(self) -> str:
        return pictures.svg(drawing.drawing_of(self._planned), 600)

    @property
    def z(self) -> float:
        """The tool's height along the build direction, in mm."""
        return round(self._planned.slab.tool_height, 9)

    @property
    def paths(self) -> list[Path]:
        """Its paths, in the order in which they are deposited."""
        return [Path(self, number) for number in range(len(self._planned.paths))]

    @property
    def settings(self) -> dict[str, Any]:
        """The process settings that hold for it."""
        return self._planned.slab.process.model_dump(mode="json")

    @property
    def totals(self) -> dict[str, Any]:
        """Its figures, as its entry in the report's `layers`. A key ends in its unit."""
        number = self._planned.slab.number
        timed = self._job._proof_of(self._job._state.plan).plan
        return layer_report(timed.builds[self.build - 1].layers[number - 1])

    @property
    def findings(self) -> list[Finding]:
        """What was found in this layer alone."""
        return [*self._planned.findings, *self._planned.site_findings]

    @property
    def edited(self) -> bool:
        """Whether it holds edits that planning it again would lose."""
        return self._planned.edited

    def copy_to(self, layers: int | Iterable[int], *, discard_edits: bool = False) -> None:
        """Give other layers of its build its paths, with their edits, each at its own height.

        Args:
            layers: A layer's number, or several.
            discard_edits: Go ahead even if one of them has edits of its own.

        Raises:
            InputError: A layer does not exist, or the copy would lose its edits.

        Example:
            >>> job = beadpath.plan("examples/link.dxf", height=3)
            >>> job.layer(1).copy_to([2, 3])
            >>> job.layer(3).edited
            True
        """
        numbers = set(layers) if isinstance(layers, Iterable) else {layers}
        targets = [
            self._job._layer(self.build, number) for number in sorted(numbers - {self.number})
        ]
        for target in targets:
            if target.edited and not discard_edits:
                raise EditsLostError(
                    f"The copy would lose the edits of layer {target.slab.number}."
                )
        self._job._put(*(layer_edits.copied(self._planned, target) for target in targets))

    def wires(self) -> Any:
        """Its paths as CadQuery wires with true arcs, in one Workplane."""
        from beadpath import exports

        return exports.wires(path.track for path in self._planned.paths)

    def export(self, path: FilePath, *, pixels: int = 1200) -> None:
        """Write it as a picture, or as a drawing with true arcs.

        Args:
            path: A file that ends in .png, .svg or .dxf.
            pixels: The longer side of a picture, from 16 to 8000.

        Raises:
            InputError: The ending or the size is wrong, or the file exists and is no such export.

        Example:
            >>> beadpath.plan("examples/link.dxf", height=1).layer(1).export("layer.svg")
        """
        file, layer = pathlib.Path(path), self._planned
        if not 16 <= pixels <= 8000:
            raise InputError(f"A picture has 16 to 8000 pixels a side, not {pixels}.")
        match file.suffix.lower():
            case ".png":
                data = pictures.png(drawing.drawing_of(layer), pixels)
            case ".svg":
                data = pictures.svg(drawing.drawing_of(layer), pixels).encode()
            case ".dxf":
                from beadpath import exports

                data = exports.dxf(layer)
            case _:
                raise InputError(f"{file} should end in .png, .svg or .dxf.")
        what, sign = _EXPORTS[file.suffix.lower()]
        require_replaceable(file, what, re.compile(sign).search)
        write_whole(file, data)
