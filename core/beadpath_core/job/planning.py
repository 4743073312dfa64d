"""Planning a part: every layer through the stages, and again only those that a change touches."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beadpath_core import limits
from beadpath_core.findings import place_of
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats
from beadpath_core.job import laying, workers
from beadpath_core.job.model import Plan, PlannedBuild, PlannedLayer, Region
from beadpath_core.layers import buildability, cutting, stack
from beadpath_core.layers.stack import Slab
from beadpath_core.part import placement
from beadpath_core.part.model import Part, Section
from beadpath_core.paths import filling, routing
from beadpath_core.paths.filling import Filled
from beadpath_core.progress import Progress
from beadpath_core.settings.model import Settings


def plan(part: Part, settings: Settings, progress: Progress) -> Plan:
    """A plan with one build."""
    build = new_build(part, settings, placement.placing(part, settings))
    return Plan(part, settings, (with_layers(build, stack.slabs(build.shape, 1, settings), {}, progress),))


def new_build(part: Part, settings: Settings, to_work: Floats) -> PlannedBuild:
    """A placed build, with what its part has to report, and no layers yet."""
    shape = placement.build_of(part, settings, to_work)
    findings = [*part.findings, *placement.stray_bodies(placement.chosen(part, settings.bodies))]
    findings = [
        replace(f, position=place_of(frames.moved(to_work, np.array(f.position)))) if f.position else f
        for f in findings
    ]
    return PlannedBuild(shape, (), tuple(findings), shape.mesh and cutting.Cutter(shape.mesh))


def with_layers(
    build: PlannedBuild, slabs: Sequence[Slab], kept: dict[int, PlannedLayer], progress: Progress
) -> PlannedBuild:
    """The build with a layer for each slab: one of those kept, by its number, or a new one."""
    fresh = [slab for slab in slabs if slab.number not in kept]
    sections = workers.each(lambda slab: cutting.section_of(build.shape, build.cutter, slab), fresh, "Slicing", progress)
    _require_modest(sections, fresh)
    groups: dict[object, list[Slab]] = {}
    regions = {}
    for slab, section in zip(fresh, sections, strict=True):
        key = (section.area.wkb, id(slab.process), filling.hatch_angle(slab.process, slab.number))
        groups.setdefault(key, []).append(slab)
        regions[slab.number] = regions.get(groups[key][0].number) or Region(section, slab.process)
    layers = dict(kept)

    def fill(slab: Slab) -> list[Filled]:
        angle = filling.hatch_angle(slab.process, slab.number)
        return filling.fill(regions[slab.number].section, slab.process, angle)

    shared = [group for group in groups.values() if len(group) > 1]
    fills = workers.each(lambda group: fill(group[0]), shared, "Filling", progress)
    filled = {slab.number: each for group, each in zip(shared, fills, strict=True) for slab in group}

    def lay(slab: Slab) -> PlannedLayer:
        below = layers.get(slab.number - 1) if slab.process.seam == "nearest" else None
        islands = filled[slab.number] if slab.number in filled else fill(slab)
        beads = routing.route(islands, slab.process, slab.number, _last_stop(below, build))
        return laying.laid(beads, regions[slab.number], slab, build)

    # A nearest seam needs the layer below, so those layers come last, one by one.
    free = [slab for slab in fresh if slab.process.seam != "nearest"]
    layers |= {layer.slab.number: layer for layer in workers.each(lay, free, "Planning", progress)}
    for done, slab in enumerate(bound := [slab for slab in fresh if slab.number not in layers], 1):
        layers[slab.number] = lay(slab)
        progress("Planning", done, len(bound))
    touched = [layers[s.number] for s in slabs[1:] if s.number in regions or s.number - 1 in regions]
    checked = workers.each(lambda layer: _supported(layer, layers[layer.slab.number - 1], build), touched, "Checking", progress)
    layers |= {layer.slab.number: layer for layer in checked}
    return replace(build, layers=tuple(layers[slab.number] for slab in slabs))


def _require_modest(sections: Sequence[Section], slabs: Sequence[Slab]) -> None:
    """Refuse, before any path is planned, a job that would need too many targets."""
    loops = sum(
        1 if slab.process.pattern == "contour" else 2 * section.area.area / slab.process.path_width / section.area.length
        for section, slab in zip(sections, slabs, strict=True)
        if not section.area.is_empty
    )
    remedy = "Raise path_width or layer_height, or check --units and --scale."
    limits.require_within(10 * loops, limits.TARGETS, "targets, by estimate,", remedy)


def _last_stop(layer: PlannedLayer | None, build: PlannedBuild) -> Floats | None:
    if layer is None or not layer.paths:
        return None
    track = layer.paths[-1].track
    return frames.moved(build.shape.frame.T, track.rows["position"][track.span[1]])[:2]


def _supported(layer: PlannedLayer, below: PlannedLayer, build: PlannedBuild) -> PlannedLayer:
    slab, cutter = layer.slab, build.cutter
    # Most layers have no face that leans out so far, and need no closer look.
    leaning = cutter.steepest_overhang(below.slab.bottom, slab.top) if cutter else 0.0
    allowed = math.sin(math.radians(min(slab.process.max_overhang, 45)))
    alike = slab.process.allowance <= below.slab.process.allowance
    if leaning <= allowed and alike and not below.region.section.area.is_empty and not below.region.too_thin:
        return replace(layer, support=())
    found = buildability.unsupported(layer.region.buildable, below.region.buildable, slab)
    return replace(layer, support=laying.placed(found, slab, build))
