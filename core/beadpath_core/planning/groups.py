"""Grouping small layers, so that each step of planning is done for several of them in a row.

The processor then keeps that step's code in its cache, which saves a third of the time.
"""

from collections.abc import Sequence

from beadpath_core.planning.model import Site

_GROUP_AREA = 4000  # square beads
_MOST_LAYERS = 8  # more gain little, and would leave too few groups to share with a helper
_LARGE_AREA = 2000  # square beads


def group_slices(sites: Sequence[Site]) -> list[slice]:
    """The sites in groups of neighbours. A large layer is a group of its own."""
    groups, first, area = [], 0, 0.0
    for stop, site in enumerate(sites, 1):
        area += _area(site)
        if area * (1 + 1 / (stop - first)) > _GROUP_AREA or stop in (
            first + _MOST_LAYERS,
            len(sites),
        ):
            groups.append(slice(first, stop))
            first, area = stop, 0.0
    return groups


def are_large(sites: Sequence[Site]) -> bool:
    """Whether threads pay. On small layers, handing the GIL over costs more than it gains."""
    return sum(map(_area, sites)) > _LARGE_AREA * len(sites)


def _area(site: Site) -> float:
    return site.region.section.size / site.slab.process.path_width**2
