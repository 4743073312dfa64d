"""Holding the metal that is fed against what each layer holds, and against the part's volume."""

from collections.abc import Iterator, Sequence

from beadpath_core.findings import Finding
from beadpath_core.job import layer_edits
from beadpath_core.job.model import PlannedBuild, PlannedLayer
from beadpath_core.settings.model import Settings

_OFF_PLAN = 0.05  # bead models are this far off at best, so less is lost among their errors
_LAYER_SHORT = 0.75  # levelling may take a tenth or two from one small layer
_PART_OVER = 1.25


def fed_mm3(layer: PlannedLayer, settings: Settings) -> float:
    """The metal that arrives while a layer deposits, at its written speeds."""
    return sum(
        settings.flow(layer_edits.process_of(layer, path))
        * float((path.track.moves.length / path.track.of_moves("speed")) @ path.track.deposits)
        for path in layer.paths
    )


def findings(build: PlannedBuild, fed: Sequence[float]) -> Iterator[Finding]:
    """Where the metal that each layer is fed does not add up."""
    is_filled = True
    for layer, metal in zip(build.layers, fed, strict=True):
        slab, sums = layer.slab, layer.totals
        is_filled &= slab.process.pattern != "contour"
        if abs(metal - sums.metal_mm3) > _OFF_PLAN * sums.metal_mm3:
            share = metal / sums.metal_mm3
            message = f"Its speeds feed {100 * share:.0f} % of the metal that its beads hold."
            yield Finding("speed-off-balance", message, slab.build, slab.number)
        room = sums.volume_mm3 - sums.left_out_mm3
        if (
            slab.process.pattern != "contour"
            and layer.paths
            and sums.metal_mm3 < _LAYER_SHORT * room
        ):
            message = (
                f"The layer gets {100 * sums.metal_mm3 / room:.0f} % of the metal that it holds."
            )
            yield Finding("metal-short", message, slab.build, slab.number)
    volume, number = build.shape.volume_mm3, build.layers[0].slab.build
    if volume and is_filled and any(fed):
        message = (
            f"The part is fed {100 * sum(fed) / volume:.0f} % of its volume of {volume:.0f} mm3."
        )
        if sum(fed) < (1 - _OFF_PLAN) * volume:
            yield Finding("metal-short", message, number)
        elif sum(fed) > _PART_OVER * volume and not any(map(_is_oversize, build.layers)):
            yield Finding("excess-metal", message, number)


def _is_oversize(layer: PlannedLayer) -> bool:
    """Whether its settings ask for more than the part."""
    process = layer.slab.process
    return bool(
        process.allowance or process.section == "envelope" or process.contour_offset is not None
    )
