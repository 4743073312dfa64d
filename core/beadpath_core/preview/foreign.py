"""The preview of RAPID that anyone has written."""

from beadpath_core.job.replanning import planned
from beadpath_core.planning.model import Plan
from beadpath_core.preview import page
from beadpath_core.programs.rapid.checking import Checked
from beadpath_core.programs.rapid.tracks import named_tracks
from beadpath_core.progress import silent
from beadpath_core.proving.proof import Proof, paths_of
from beadpath_core.settings.model import Settings
from beadpath_core.sources.imported import ImportedLayering


def preview_of(checked: Checked, settings: Settings) -> bytes:
    """Every move whose targets are known, each in its own work object's coordinates."""
    pairs = list(named_tracks(checked.moves, settings.path_width))
    build = planned(ImportedLayering([track for track, _ in pairs]), 1, settings, silent)
    plan = Plan(checked.files[0].stem, settings, (build,))
    names = (name for _, each in pairs for name in each)
    return page.preview(
        Proof(plan, paths_of(plan), None, [], [None] * len(plan.layers)), checked.findings, names
    )
