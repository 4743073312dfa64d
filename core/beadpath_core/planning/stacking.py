"""Planning a build's layers: drafts side by side, and then their widths from the bottom up."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

from beadpath_core.geometry.arrays import Floats
from beadpath_core.paths.levelling import widths
from beadpath_core.paths.levelling.top import Top
from beadpath_core.paths.thresholds import THRESHOLDS
from beadpath_core.planning import bead_places, drafting, prediction
from beadpath_core.planning.drafting import Draft
from beadpath_core.planning.groups import are_large, group_slices
from beadpath_core.planning.model import PlannedLayer, Site
from beadpath_core.progress import Progress
from beadpath_core.system import second_core, threads

_MANY_GROUPS = 30  # more than a second of work


def stacked(
    sites: Sequence[Site],
    draft: Callable[[Sequence[Site]], list[Draft]],
    kept: Mapping[int, PlannedLayer],
    progress: Progress,
    *,
    in_turn: bool = False,
    can_pickle: bool = False,
    judge: Callable[[PlannedLayer, PlannedLayer | None], PlannedLayer] = lambda layer, _: layer,
) -> dict[int, PlannedLayer]:
    """By number, the kept layers, and a new one for each site. `draft` takes a group of sites.

    A new layer is levelled against all that lies below it. Kept layers stay as they are, also
    above a new one. With `in_turn`, each group is drafted only after the one before. With
    `can_pickle`, `draft` may be sent to another process. `judge` gets each new layer and the one
    below, while later ones are still being drafted.
    """
    layers, groups = dict(kept), [sites[each] for each in group_slices(sites)]
    every = sorted([*sites, *(layer.site for layer in kept.values())], key=lambda s: s.slab.number)
    box, cell = prediction.grid_over(every, THRESHOLDS.cell)
    top = Top(box, cell, THRESHOLDS.trusted_remelt, THRESHOLDS.weak_remelt)
    progress("Planning", 0, len(sites))
    with threads.Pool(is_wanted=(is_large := are_large(sites))) as pool, ExitStack() as stack:
        drafts: Iterator[list[Draft]] = map(draft, groups)
        if is_large and not in_turn:
            drafts = pool.ahead(draft, groups)
        elif can_pickle and not in_turn and len(groups) > 1:
            second_core.expect_work(draft.__module__, is_long=len(groups) > _MANY_GROUPS)
            shared = stack.enter_context(second_core.shared(draft, groups))
            drafts = map(_at_own_sites, shared, groups)
        for group in pool.ahead(lambda pair: drafting.finish(*pair), _level(drafts, kept, top)):
            for layer in group:
                layers[layer.slab.number] = judge(layer, layers.get(layer.slab.number - 1))
            progress("Planning", len(layers) - len(kept), len(sites))
    return layers


def _at_own_sites(drafts: list[Draft], sites: Sequence[Site]) -> list[Draft]:
    """Drafts that come from the helper hold copies of their sites."""
    for draft, site in zip(drafts, sites, strict=True):
        site.region.learn_from(draft.site.region)
    return [replace(draft, site=site) for draft, site in zip(drafts, sites, strict=True)]


def _level(
    groups: Iterator[list[Draft]], kept: Mapping[int, PlannedLayer], top: Top
) -> Iterator[tuple[list[Draft], list[Floats]]]:
    """Each group of drafts with its widths. The top grows by these and by the kept layers."""
    reached = 0
    for drafts in groups:
        chosen = []
        for draft in drafts:
            for number in range(reached + 1, draft.site.slab.number):
                below = kept[number].site
                pieces, planned = prediction.laid(kept[number])
                top.begin(below.region.to_level, pieces, below.slab.process)
                _finish(top, planned, below)
            chosen.append(_widths_on(top, draft))
            reached = draft.site.slab.number
        yield drafts, chosen


def _widths_on(top: Top, draft: Draft) -> Floats:
    site, process = draft.site, draft.site.slab.process
    top.begin(site.region.to_level, draft.pieces, process)
    if process.levelling:
        chosen = widths.levelled(draft.pieces, draft.rooms, top, process)
    else:
        chosen = widths.unlevelled(draft.pieces, draft.rooms, process)
    if draft.walls is not None:
        chosen = bead_places.within_reach(chosen, draft.walls, process)
    chosen[draft.is_drawn] = process.path_width
    _finish(top, chosen, site)
    return chosen


def _finish(top: Top, chosen: Floats, site: Site) -> None:
    top.lay(chosen, THRESHOLDS.windup * site.slab.process.layer_height)
    top.finish()
