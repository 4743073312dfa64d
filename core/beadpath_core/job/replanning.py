"""Bringing a build up to new settings, planning again only the layers that they touch."""

from dataclasses import replace

from beadpath_core.errors import EditsLostError
from beadpath_core.job import layer_edits
from beadpath_core.layers.stack import Slab
from beadpath_core.planning.model import Layering, PlannedBuild, PlannedLayer
from beadpath_core.progress import Progress
from beadpath_core.settings.model import Settings
from beadpath_core.settings.process import MODEL_KEYS, RUNNING_KEYS


def planned(
    layering: Layering,
    number: int,
    settings: Settings,
    progress: Progress,
    earlier: PlannedBuild | None = None,
    *,
    same_shape: bool = False,
    discard_edits: bool = False,
) -> PlannedBuild:
    """A build under these settings. Edits that cannot be carried over are an error."""
    slabs = layering.slabs(number, settings)
    kept: dict[int, PlannedLayer] = {}
    lost = []
    for layer in earlier.layers if earlier else ():
        slab = (
            slabs[layer.slab.number - 1] if same_shape and layer.slab.number <= len(slabs) else None
        )
        carried = slab and _carried(layer, slab)
        if carried:
            kept[layer.slab.number] = carried
        elif layer.edited:
            lost.append(str(layer.slab.number))
    if lost and not discard_edits:
        numbers = ", ".join(lost[:20])
        raise EditsLostError(
            f"This change plans layer {numbers} again, which would lose its edits."
        )
    return PlannedBuild(layering.shape, layering.layers(slabs, kept, progress), layering.findings)


def _carried(layer: PlannedLayer, slab: Slab) -> PlannedLayer | None:
    """The layer in a new slab, if its paths stay as they are. Only edits are worth redressing."""
    if layer.slab == slab:
        return layer
    differing = {key for key, value in slab.process if getattr(layer.slab.process, key) != value}
    if layer.edited and layer.slab.bottom == slab.bottom and differing <= RUNNING_KEYS | MODEL_KEYS:
        return layer_edits.with_process_data(replace(layer, site=replace(layer.site, slab=slab)))
    return None
