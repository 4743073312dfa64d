"""The functions that start a script's work."""

from typing import Any

import shapely

from beadpath import inputs, jobfile
from beadpath.inputs import FilePath, SettingsGiven
from beadpath.job import Job
from beadpath.readers import source as reading
from beadpath.recipes import Recipe
from beadpath_core.findings import as_json
from beadpath_core.geometry import areas
from beadpath_core.part import placement
from beadpath_core.progress import Progress, silent


def plan(
    part: object, *, settings: SettingsGiven = None, progress: Progress | None = None, **keys: Any
) -> Job:
    """Plan a part: a file, or a CadQuery Workplane, Shape, Assembly or Sketch.

    `settings` is a settings file, a dictionary, or a list of them. Any setting may also be a
    keyword, which wins. `progress(stage, done, total)` may raise CancelledError to stop.
    """
    source, implied = inputs.source_for(part)
    chosen = inputs.settings_of(settings, implied, keys)
    return Job._planned(source.name, chosen, Recipe({"part": source}), progress or silent)


def open_job(path: FilePath, *, progress: Progress | None = None) -> Job:
    """A job that `Job.save` wrote, with its locations exactly as they were."""
    return Job(jobfile.load(path), progress or silent)


def info(part: object, *, settings: SettingsGiven = None, **keys: Any) -> dict[str, Any]:
    """What a part holds, before slicing it: the content of `beadpath info --json`."""
    source, _ = inputs.source_for(part)
    chosen = inputs.settings_of(settings, keys)
    read = reading.read(source, chosen, silent)
    facts: dict[str, Any] = {
        "kind": "drawing" if read.profile else "solid",
        "format": source.kind,
        "unit": read.unit,
        "size_mm": [round(side, 4) for side in reading.size_of(read)],
    }
    if read.profile:
        regions = areas.islands(read.profile.area)
        facts["regions"], facts["holes"] = (
            len(regions),
            int(sum(shapely.get_num_interior_rings(regions)) if regions else 0),
        )
        facts["area_mm2"], facts["open_curves"] = (
            round(read.profile.area.area, 6),
            len(read.profile.curves),
        )
    else:
        facts["bodies"], facts["volume_mm3"] = len(read.bodies), float(f"{read.volume_mm3:.9g}")
        facts["body_names"] = [body.name for body in read.bodies]
    findings = [*read.findings, *placement.stray_bodies(placement.chosen(read, chosen.bodies))]
    return facts | {"findings": [as_json(finding) for finding in findings]}
