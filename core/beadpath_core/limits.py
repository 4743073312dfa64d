"""Sizes beyond which input is refused. All lie well above real use."""

from beadpath_core.errors import InputError

FILE_BYTES = 2_000_000_000
SETTINGS_BYTES = 10_000_000
TRIANGLES = 20_000_000
BLOCK_DEPTH = 32
DRAWING_CURVES = 500_000
DRAWING_POINTS = 10_000_000
PART_MM = 50_000
LAYERS = 50_000
BEADS_ACROSS = 20_000
BEAD_KM = 1000
LAYER_BEAD_SQUARES = 5_000_000  # a layer's area, in squares of one bead's width
TARGETS = 20_000_000
SETPOINTS = 10_000_000
CAD_SECONDS = 600


def require_within(count: float, limit: float, what: str, remedy: str) -> None:
    """Refuse a count that is over its limit."""
    if count > limit:
        raise InputError(f"{count:,.0f} {what} is over the limit of {limit:,}. {remedy}")
