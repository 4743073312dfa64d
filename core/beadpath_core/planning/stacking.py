"""Planning a build's layers: drafts side by side, and then their widths from the bottom up."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from beadpath_core.geometry.arrays import Floats
from beadpath_core.paths.levelling import widths
from beadpath_core.paths.levelling.top import Top
from beadpath_core.paths.thresholds import THRESHOLDS
from beadpath_core.planning import bead_places, drafting, prediction
from beadpath_core.planning.drafting import Draft
from beadpath_core.planning.model import PlannedLayer, Site
from beadpath_core.progress import Progress
from beadpath_core.system import threads


def stacked(
    sites: Sequence[Site],
    draft: Callable[[Site], Draft],
    kept: Mapping[int, PlannedLayer],
    progress: Progress,
    *,
    in_turn: bool = False,
) -> dict[int, PlannedLayer]:
    """By number, the kept layers, and a new one for each site.

    A new layer is levelled against all that lies below it. Kept layers stay as they are, also
    above a new one. With `in_turn`, each draft is made only after the one before.
    """
    layers = dict(kept)
    every = sorted([*sites, *(layer.site for layer in kept.values())], key=lambda s: s.slab.number)
    top = prediction.top_over(every, THRESHOLDS.cell, THRESHOLDS.trusted_remelt)
    progress("Planning", 0, len(sites))
    with threads.Pool() as pool:
        drafts = map(draft, sites) if in_turn else pool.ahead(draft, sites)
        levelled = _levelled(drafts, kept, top)
        for count, layer in enumerate(
            pool.ahead(lambda pair: drafting.finished(*pair), levelled), 1
        ):
            layers[layer.slab.number] = layer
            progress("Planning", count, len(sites))
    return layers


def _levelled(
    drafts: Iterator[Draft], kept: Mapping[int, PlannedLayer], top: Top
) -> Iterator[tuple[Draft, Floats]]:
    reached = 0
    for draft in drafts:
        site, process = draft.site, draft.site.slab.process
        for number in range(reached + 1, site.slab.number):
            below = kept[number].site
            pieces, planned = prediction.laid(kept[number])
            top.begin(below.region.to_level, pieces, below.slab.process)
            _finish(top, planned, below)
        top.begin(site.region.to_level, draft.pieces, process)
        if process.levelling:
            chosen = widths.levelled(draft.pieces, draft.rooms, top, process)
        else:
            chosen = widths.unlevelled(draft.pieces, draft.rooms, process)
        if draft.walls is not None:
            chosen = bead_places.within_reach(chosen, draft.walls, process)
        chosen[draft.is_drawn] = process.path_width
        _finish(top, chosen, site)
        reached = site.slab.number
        yield draft, chosen


def _finish(top: Top, chosen: Floats, site: Site) -> None:
    top.lay(chosen, THRESHOLDS.windup * site.slab.process.layer_height)
    top.finish()
