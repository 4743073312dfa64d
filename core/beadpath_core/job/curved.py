"""What all sources of curved layers share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from beadpath_core.findings import Finding, place_of, transformed
from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.job import laying, workers
from beadpath_core.job.model import PlannedLayer, Region, Site
from beadpath_core.layers.stack import Slab
from beadpath_core.locations.courses import Polyline
from beadpath_core.part.model import Section
from beadpath_core.part.placement import Build
from beadpath_core.paths import filling, routing
from beadpath_core.progress import Progress
from beadpath_core.surfaces import spacing

_UNEVEN = 0.05

Follow = Callable[[Floats], tuple[Polyline, Floats]]
"""From a flat polyline to one on the surface, and its points' places as indices into the first."""


@dataclass
class Drawn:
    """One layer's paths and findings in the build's frame."""

    lines: list[Polyline] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    section: Section = field(default_factory=Section)
    """What is filled, laid flat at its true area."""

    def scale_area(self, factor: float) -> None:
        """Make the section so many times as large."""
        rings = self.section.rings
        self.section = Section(replace(rings, points=rings.points * math.sqrt(factor)))


def filled(section: Section, slab: Slab, lift: spacing.Lift, follow: Follow) -> Drawn:
    """A flat area's paths on a surface, each bead as wide as the room that it has there."""
    process, drawn = slab.process, Drawn(section=section)
    islands = filling.fill(section, process, filling.hatch_angle(process, slab.number))
    flat_metal, metal, worst = 1e-12, 1e-12, (_UNEVEN, np.zeros(3))
    flat = Site(slab, Region(section, process), np.eye(4))
    for bead in laying.with_final_widths(routing.route(islands, process, slab.number, None), flat):
        line, where = follow(bead.points)
        every = np.arange(len(bead.points), dtype=float)
        segment = ((where[:-1] + where[1:]) / 2).astype(np.int64).clip(0, len(bead.widths) - 1)
        ratios = spacing.stretch(
            lift,
            polylines.points_at(bead.points, every, where),
            line.points,
            process.path_width / 8,
        )
        drawn.lines.append(
            replace(
                line, widths=bead.widths[segment] * ratios, outer=bead.outer[segment], ahead=None
            )
        )
        flat_metal, metal = (
            flat_metal + bead.metal,
            metal + float(drawn.lines[-1].widths @ norms(np.diff(line.points, axis=0))),
        )
        k = np.abs(ratios - 1).argmax()
        worst = max(worst, (abs(ratios[k] - 1), line.points[k]), key=lambda pair: pair[0])
    if worst[0] > _UNEVEN:
        message = f"The distance between beads is up to {100 * worst[0]:.0f} % off path_width."
        drawn.findings.append(Finding("spacing-uneven", message, position=place_of(worst[1])))
    for finding in flat.region.too_thin:
        drawn.findings.append(
            replace(finding, position=place_of(lift(np.array([finding.position])[:, :2])[0][0]))
        )
    drawn.scale_area(metal / flat_metal)
    return drawn


class CurvedLayering(ABC):
    """A slab's heights are those over the surface."""

    shape: Build
    findings: tuple[Finding, ...]

    @abstractmethod
    def _drawn(self, slab: Slab) -> Drawn:
        """One layer's polylines."""

    def layers(
        self, slabs: Sequence[Slab], kept: Mapping[int, PlannedLayer], progress: Progress
    ) -> tuple[PlannedLayer, ...]:
        """A layer for each slab: one of those kept, by its number, or a new one."""
        return tuple(
            workers.each(
                lambda slab: kept.get(slab.number) or self._layer(slab), slabs, "Planning", progress
            )
        )

    def _layer(self, slab: Slab) -> PlannedLayer:
        drawn, frame = self._drawn(slab), self.shape.frame
        site = Site(slab, Region(drawn.section, slab.process), None, self.shape.error_mm)
        found = (
            replace(f, build=slab.build, layer=slab.number)
            for f in transformed(drawn.findings, frame)
        )
        return replace(
            laying.curved([line.moved(frame) for line in drawn.lines], site),
            site_findings=tuple(found),
        )
