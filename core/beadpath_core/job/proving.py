"""A plan as one program on its machine: posed, checked along its moves, and timed."""

from dataclasses import dataclass, replace

import numpy as np

from beadpath_core import limits
from beadpath_core.findings import Finding, has_error
from beadpath_core.job import layer_edits
from beadpath_core.job.model import Plan, PlannedLayer
from beadpath_core.locations import travel
from beadpath_core.locations.program import LayerRun, Operation, Program
from beadpath_core.machines import checks, collision, setpoints, timing
from beadpath_core.machines.choice import machine_of
from beadpath_core.machines.model import Posed
from beadpath_core.motion.pacing import paced
from beadpath_core.progress import Progress
from beadpath_core.report import totals

_TIMED_POSTS = ("setpoints", "pulses")


@dataclass(frozen=True, eq=False)
class Proof:
    """What the machine makes of a plan."""

    plan: Plan
    """With each layer's totals as the machine runs it."""
    program: Program
    posed: Posed | None
    """None where there is nothing to build."""
    findings: list[Finding]


def program_of(plan: Plan) -> Program:
    """The plan's paths in the order in which they run, with the travel between them."""
    return travel.with_travel(paths_of(plan), [build.shape for build in plan.builds])


def paths_of(plan: Plan) -> Program:
    """The same without that travel."""
    runs = []
    for count, layer in enumerate(plan.layers, 1):
        slab = layer.slab
        operations = [
            Operation(slab.build, slab.number, k, path.track, layer_edits.process_of(layer, path))
            for k, path in enumerate(layer.paths)
        ]
        if operations:
            runs.append(LayerRun(slab.build, slab.number, count, slab.tool_height, 0.0, operations))
    return Program(plan.name, plan.settings, runs)


def proof_of(plan: Plan, progress: Progress) -> Proof:
    """Check all that only the whole program shows."""
    targets = sum(layer.totals.targets for layer in plan.layers)
    limits.require_within(targets, limits.TARGETS, "targets", "Raise the tolerances or path_width.")
    program, settings = program_of(plan), plan.settings
    if not program.layers:
        return Proof(plan, program, None, [Finding("nothing-to-build", "No layer holds a bead.")])
    progress("Checking", 0, 3)
    posed = machine_of(settings).posed(program)
    findings = posed.findings + checks.axis_faults(posed)
    progress("Checking", 1, 3)
    shapes = [build.shape for build in plan.builds]
    findings += collision.collisions(posed.route, settings.cell, plan.surroundings, shapes)
    progress("Checking", 2, 3)
    chain = timing.chain_of(posed)
    if settings.post_name in _TIMED_POSTS and not has_error(findings):
        tables, pace = setpoints.timed(posed, chain)
        posed = replace(posed, setpoints=tables)
        seconds = np.array([len(table.values) * settings.machine.cycle for table in tables])
    else:
        pace = paced(chain)
        seconds = timing.operation_seconds(posed.route, pace.seconds)
    findings += timing.swelling(posed.route, pace)
    layers, runs = plan.layers, []
    ends = np.cumsum([len(run.operations) for run in posed.program.layers])
    for run, own in zip(posed.program.layers, np.split(seconds, ends[:-1]), strict=True):
        process, busy = layers[run.count - 1].slab.process, float(own.sum())
        runs.append(replace(run, wait=max(process.dwell, process.min_layer_time - busy)))
        layers[run.count - 1] = _as_run(layers[run.count - 1], run, busy + runs[-1].wait)
    progress("Checking", 3, 3)
    posed = replace(posed, program=replace(posed.program, layers=runs))
    return Proof(plan.with_layers(layers), posed.program, posed, findings)


def _as_run(layer: PlannedLayer, run: LayerRun, seconds: float) -> PlannedLayer:
    """The layer with its time, and with the moves and starts that the machine has added."""
    tracks, sums = [operation.track for operation in run.operations], layer.totals
    if tracks != [path.track for path in layer.paths]:
        counted = totals.of_layer(tracks, layer.slab.process.layer_height, 0, None)
        sums = replace(counted, volume_mm3=sums.volume_mm3, void_mm3=sums.void_mm3)
    return replace(layer, totals=replace(sums, seconds=seconds))
