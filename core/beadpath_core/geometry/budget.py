"""The one error budget: how the tolerance of the outer bead is shared between the stages.

Inner beads answer only to their own polylines, so their fit takes all but the rounding.
"""

MESH_SHARE = 0.15
"""Triangles, or a drawing's chords, against the exact CAD shape."""
OFFSET_SHARE = 0.12
"""Chords of round joins, and the vertices dropped from sections and offsets."""
DECIMALS = 3
"""Of positions in a program."""
ROUNDING_MM = 0.0015
"""The furthest that rounding three points moves an arc through them."""


def outer_fit_tolerance(tolerance: float, mesh_error: float) -> float:
    """What is left for fitting the outer bead."""
    return tolerance * (1 - OFFSET_SHARE) - mesh_error - ROUNDING_MM


def inner_fit_tolerance(tolerance: float) -> float:
    """What is left for fitting any other bead."""
    return tolerance - ROUNDING_MM
