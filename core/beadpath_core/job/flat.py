"""Flat layers: a part's sections, filled, joined and fitted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from beadpath_core import limits
from beadpath_core.findings import transformed
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats
from beadpath_core.job import laying, measuring, sharing, workers
from beadpath_core.job.model import PlannedLayer, Region, Site
from beadpath_core.layers import buildability, cutting, stack
from beadpath_core.layers.stack import Slab
from beadpath_core.locations.courses import Polyline
from beadpath_core.part import placement
from beadpath_core.part.model import Part, Section
from beadpath_core.paths import filling, routing
from beadpath_core.paths.filling import Filled
from beadpath_core.paths.model import Bead
from beadpath_core.progress import Progress
from beadpath_core.settings.model import Settings
from beadpath_core.surfaces import walls


class FlatLayering:
    """Parallel layers along one build direction."""

    def __init__(self, part: Part, settings: Settings, to_work: Floats) -> None:
        self.shape = placement.build_of(part, settings, to_work)
        found = [*part.findings, *placement.stray_bodies(placement.chosen(part, settings.bodies))]
        self.findings = transformed(found, to_work)
        self._cutter = cutting.Cutter(self.shape.mesh) if self.shape.mesh else None

    def slabs(self, build: int, settings: Settings) -> list[Slab]:
        """The layers' heights and settings."""
        return stack.slabs(self.shape.box, build, settings)

    def _cutter_for(self, slab: Slab) -> cutting.Cutter | None:
        return self._cutter

    def _section(self, slab: Slab) -> Section:
        return cutting.section_of(self.shape, self._cutter_for(slab), slab)

    def _plane(self, slab: Slab) -> Floats:
        return self.shape.frame @ frames.frame(np.eye(3), (0, 0, slab.tool_height))

    def _is_plain(self, slab: Slab) -> bool:
        """Whether the tool stands upright on a layer of one thickness."""
        return slab.process.tool_axis == "build"

    def _laid(self, beads: list[Bead], site: Site) -> PlannedLayer:
        if self._is_plain(site.slab):
            return laying.laid([(beads, site)])[0]
        return laying.curved(self._lines(beads, site), site)

    def _lines(self, beads: list[Bead], site: Site) -> list[Polyline]:
        """Beads in space, with the tool's direction at each point."""
        slab, plane, lines = site.slab, self._plane(site.slab), []
        cutter = self._cutter_for(slab) if slab.process.tool_axis == "wall" else None
        cut = cutter.walls(slab.middle) if cutter else (np.empty((0, 2, 2)), np.empty((0, 3)))
        for bead in laying.with_final_widths(beads, site):
            ups = walls.rising(bead.points, *cut, slab.process.path_width)
            lines.append(
                Polyline(np.insert(bead.points, 2, 0, axis=1), ups, bead.widths, bead.outer).moved(
                    plane
                )
            )
        return lines

    def sites(self, slabs: Sequence[Slab], progress: Progress) -> list[Site]:
        """Each slab's section. Equal ones share their region."""
        sections = workers.each(self._section, slabs, "Slicing", progress)
        regions: dict[tuple[bytes, int], Region] = {}
        sites = []
        for slab, section in zip(slabs, sections, strict=True):
            region = regions.setdefault(
                (section.rings.points.tobytes(), id(slab.process)), Region(section, slab.process)
            )
            sites.append(Site(slab, region, self._plane(slab), self.shape.error_mm))
        return sites

    def layers(
        self, slabs: Sequence[Slab], kept: Mapping[int, PlannedLayer], progress: Progress
    ) -> tuple[PlannedLayer, ...]:
        """A layer for each slab: one of those kept, by its number, or a new one."""
        sites = self.sites([slab for slab in slabs if slab.number not in kept], progress)
        _require_modest(sites)
        layers = dict(kept)
        filled = _shared_fills(sites, progress)

        def lay(site: Site) -> PlannedLayer:
            slab = site.slab
            below = layers.get(slab.number - 1) if slab.process.seam == "nearest" else None
            return self._laid(_beads(site, filled.get(slab.number), _last_stop(below)), site)

        # A nearest seam needs the layer below, so those layers come last, one by one.
        free = [site for site in sites if site.slab.process.seam != "nearest"]
        plain = [(site, filled.get(site.slab.number)) for site in free if self._is_plain(site.slab)]
        done = sharing.shared(_plain_layers, plain, "Planning", progress)
        if others := [site for site in free if not self._is_plain(site.slab)]:
            done += workers.each(lay, others, "Planning", progress)
        layers |= {layer.slab.number: layer for layer in done}
        bound = [site for site in sites if site.slab.number not in layers]
        for count, site in enumerate(bound, 1):
            layers[site.slab.number] = lay(site)
            progress("Planning", count, len(bound))
        for slab in slabs:
            if slab.number not in kept or (slab.number > 1 and slab.number - 1 not in kept):
                layers[slab.number] = self._judged(layers[slab.number], layers.get(slab.number - 1))
        return tuple(layers[slab.number] for slab in slabs)

    def _judged(self, layer: PlannedLayer, below: PlannedLayer | None) -> PlannedLayer:
        """The layer with the findings about its section."""
        found = list(layer.site.region.too_thin)
        if below and self._may_hang(layer.site, below.site):
            found += buildability.unsupported(
                layer.site.region.buildable, below.site.region.buildable, layer.slab
            )
        return replace(layer, site_findings=measuring.placed(found, layer.site))

    def _may_hang(self, site: Site, below: Site) -> bool:
        """Most layers have no face that leans out far, and need no closer look."""
        process = site.slab.process
        leaning = (
            self._cutter.steepest_overhang(below.slab.bottom, site.slab.top)
            if self._cutter
            else 0.0
        )
        return bool(
            leaning > math.sin(math.radians(min(process.max_overhang, 45)))
            or process.allowance > below.slab.process.allowance
            or not len(below.region.section.rings)
            or below.region.too_thin
        )


def _fill(site: Site) -> list[Filled]:
    slab = site.slab
    return filling.fill(
        site.region.section, slab.process, filling.hatch_angle(slab.process, slab.number)
    )


def _beads(site: Site, islands: list[Filled] | None, last_stop: Floats | None) -> list[Bead]:
    islands = _fill(site) if islands is None else islands
    return routing.route(islands, site.slab.process, site.slab.number, last_stop)


def _fills(sites: list[Site]) -> list[list[Filled]]:
    return [_fill(site) for site in sites]


def _plain_layers(given: list[tuple[Site, list[Filled] | None]]) -> list[PlannedLayer]:
    filled = [(site, _fill(site) if islands is None else islands) for site, islands in given]
    for site, _islands in given:
        _ = site.region.too_thin  # worked out here, where the work is shared
    return laying.laid([(_beads(site, islands, None), site) for site, islands in filled])


def _shared_fills(sites: Sequence[Site], progress: Progress) -> dict[int, list[Filled]]:
    """By layer number, the beads of the sections that several layers have."""
    groups: dict[tuple[Region, float], list[Site]] = {}
    for site in sites:
        angle = filling.hatch_angle(site.slab.process, site.slab.number)
        groups.setdefault((site.region, angle), []).append(site)
    shared = [group for group in groups.values() if len(group) > 1]
    fills = sharing.shared(_fills, [group[0] for group in shared], "Filling", progress)
    return {
        site.slab.number: each for group, each in zip(shared, fills, strict=True) for site in group
    }


def _require_modest(sites: Sequence[Site]) -> None:
    """Refuse, before any path is planned, a job that would need too many targets."""
    loops = 0.0
    for site in sites:
        section, process = site.region.section, site.slab.process
        if len(section.rings) and process.pattern != "contour":
            loops += 2 * section.size / section.rings.lengths.sum() / process.path_width
    remedy = "Raise path_width or layer_height, or check --units and --scale."
    limits.require_within(10 * loops, limits.TARGETS, "targets, by estimate,", remedy)


def _last_stop(layer: PlannedLayer | None) -> Floats | None:
    if layer is None or not layer.paths or layer.site.plane is None:
        return None
    track = layer.paths[-1].track
    return frames.moved(frames.inverse(layer.site.plane), track.rows["position"][track.span[1]])[:2]
