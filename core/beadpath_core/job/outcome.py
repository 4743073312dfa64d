"""What a plan comes to: its program, all of its findings, and its report."""

from dataclasses import dataclass
from typing import Any

from beadpath_core import __version__, limits
from beadpath_core.findings import Finding, as_json, condensed
from beadpath_core.job.model import Plan, PlannedLayer
from beadpath_core.locations.program import LayerRun, Operation, Program
from beadpath_core.posts import writers
from beadpath_core.progress import Progress
from beadpath_core.report.totals import Totals, summed


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan with an error finding has no files."""

    plan: Plan
    program: Program
    files: dict[str, bytes]
    findings: list[Finding]

    @property
    def errors(self) -> list[Finding]:
        """The findings that stop the program."""
        return [finding for finding in self.findings if finding.severity == "error"]

    @property
    def totals(self) -> Totals:
        """Of all layers."""
        return summed([layer.totals for layer in self.plan.layers])

    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        plan = self.plan
        return {
            "version": __version__,
            "part": plan.name,
            "files": list(self.files),
            "totals": self.totals.as_json(),
            "layers": [layer_report(layer) for layer in plan.layers],
            "findings": [as_json(finding) for finding in self.findings],
            "settings": plan.settings.model_dump(mode="json"),
        }


def layer_report(layer: PlannedLayer) -> dict[str, float]:
    """One layer's entry in the report."""
    slab, area = layer.slab, layer.site.region.section.area.area
    place = {"build": slab.build, "number": slab.number, "z": round(slab.tool_height, 4)}
    return place | {"area_mm2": round(area, 3)} | layer.totals.as_json()


def program_of(plan: Plan) -> Program:
    """The plan's paths in the order in which they run."""
    layers = []
    for count, layer in enumerate(plan.layers, 1):
        slab = layer.slab
        operations = [
            Operation(slab.build, slab.number, k, path.track) for k, path in enumerate(layer.paths)
        ]
        if operations:
            layers.append(
                LayerRun(slab.build, slab.number, count, slab.tool_height, layer.wait, operations)
            )
    return Program(plan.name, plan.settings, layers)


def outcome_of(plan: Plan, progress: Progress) -> Outcome:
    """Check a plan as a whole, and write its program in memory."""
    targets = sum(layer.totals.targets for layer in plan.layers)
    limits.require_within(targets, limits.TARGETS, "targets", "Raise the tolerances or path_width.")
    findings = [finding for build in plan.builds for finding in build.findings]
    findings += [
        finding for layer in plan.layers for finding in (*layer.findings, *layer.site_findings)
    ]
    program, files = program_of(plan), {}
    if not program.layers:
        findings.append(Finding("nothing-to-build", "No layer holds a bead."))
    else:
        progress("Writing", 0, 1)
        written = writers.write(program)
        findings += written.findings
        files = {} if any(f.severity == "error" for f in findings) else written.files
        progress("Writing", 1, 1)
    return Outcome(plan, program, files, condensed(dict.fromkeys(findings)))
