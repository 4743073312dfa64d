"""A plan: every stage's results. It is never changed, so undo is only an earlier plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from beadpath_core.findings import Finding
from beadpath_core.geometry import areas, frames
from beadpath_core.geometry.arrays import Floats
from beadpath_core.layers import buildability
from beadpath_core.layers.cutting import Cutter
from beadpath_core.layers.stack import Slab
from beadpath_core.locations.courses import Polyline
from beadpath_core.locations.model import Track
from beadpath_core.part.model import Part, Section
from beadpath_core.part.placement import Build
from beadpath_core.report.coverage import Voids
from beadpath_core.report.totals import Totals
from beadpath_core.settings.model import Settings
from beadpath_core.settings.process import Process


@dataclass(frozen=True, eq=False)
class Region:
    """A section, and what follows from it alone. Equal layers share one."""

    section: Section
    process: Process

    @cached_property
    def buildable(self) -> areas.Area:
        """The area that a bead can fill."""
        return buildability.buildable(self.section.area, self.process)

    @cached_property
    def rings(self) -> list[Floats]:
        """The boundaries within which a pocket is a void."""
        return areas.rings(self.buildable)

    @cached_property
    def too_thin(self) -> list[Finding]:
        """With positions in the build's x and y."""
        return buildability.too_thin(self.section.area, self.buildable, self.process)


@dataclass(frozen=True, eq=False)
class PlannedPath:
    """A path's locations, and the points from which they were fitted."""

    track: Track
    original: Polyline
    changes: Mapping[str, Any] = field(default_factory=dict)
    """The process settings of this path alone."""


@dataclass(frozen=True, eq=False)
class PlannedLayer:
    """One layer, with what was measured on it."""

    slab: Slab
    region: Region
    paths: tuple[PlannedPath, ...]
    totals: Totals
    voids: Voids
    wait: float
    findings: tuple[Finding, ...]
    support: tuple[Finding, ...] = ()
    """The findings that depend on the layer below."""
    edited: bool = False


@dataclass(frozen=True, eq=False)
class PlannedBuild:
    """One build and its layers."""

    shape: Build
    layers: tuple[PlannedLayer, ...] = ()
    findings: tuple[Finding, ...] = ()
    cutter: Cutter | None = None

    def plane(self, height: float) -> Floats:
        """The frame of the build's plane at a height."""
        return self.shape.frame @ frames.frame(frames.about_z(0), (0, 0, height))


@dataclass(frozen=True, eq=False)
class Plan:
    """A part, its settings and its builds."""

    part: Part
    settings: Settings
    builds: tuple[PlannedBuild, ...]

    @property
    def layers(self) -> list[PlannedLayer]:
        """Every layer, in the order of building."""
        return [layer for build in self.builds for layer in build.layers]
