"""One bead along the middle of each gap that is too thin for a loop, out to its ends."""

import numpy as np
import shapely

from beadpath_core.geometry import offsets
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, norms, runs, unit
from beadpath_core.geometry.clipping import wound
from beadpath_core.geometry.rings import Rings
from beadpath_core.geometry.spots import heading, spots_of
from beadpath_core.paths.axis_lines import lines_of
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.skeleton import skeleton

LEAST_GAP = 0.23
"""Of a bead: a narrower gap closes as the metal flows."""
_POCKET = 0.45  # square beads: the beads round a smaller blob are widened to close it
_ERROR = 0.004  # of a bead
_WAVER = 0.16  # of a bead
_HORN = 0.6  # of the narrowest bead
_BLOB = 4.5  # beads of outline: so small a gap needs no axis
_LONG_SLIT = 3.0  # beads: a slit this long is closed by widening its neighbours


def buildable_cores(cores: Rings, island: Rings, sizes: Sizes) -> Rings:
    """Gaps at the contour, without what is thinner than the narrowest bead."""
    if not len(cores):
        return cores
    radius, error = 0.48 * sizes.narrowest, _ERROR * sizes.width
    room = offsets.grown(island, -radius, error)
    room = offsets.grown(room, radius - LEAST_GAP * sizes.width / 2, error)
    return wound(cores + room, 0, times=2)


def centre_beads(
    core: Rings, depth: int, island: Rings, sizes: Sizes, *, widening: bool
) -> list[Bead]:
    """The beads of a gap, from its core: the gap shrunk by half of the least one.

    Their widths are the gap's, even where no bead is that narrow. With `widening`, long slits
    and small pockets are left for the loops beside them to close.
    """
    beads, is_closable = [], widening and sizes.widest > 1.3 * sizes.width
    gap = offsets.grown(core, LEAST_GAP * sizes.width / 2, _ERROR * sizes.width)
    pocket = min(_POCKET * sizes.width**2 / (1 if depth else 3), island.areas.sum() / 10)
    for piece in gap.islands():
        lines = []
        if piece.lengths.sum() >= _BLOB * sizes.width:
            axis = skeleton(piece, sizes.width, is_closable=is_closable and depth > 0)
            lines = lines_of(axis, piece, None if depth else island, sizes)
        elif is_closable and piece.areas.sum() < pocket:
            continue
        lines = [_straightened(rows, sizes) if depth else _trimmed(rows, sizes) for rows in lines]
        for rows in lines or [_across_blob(piece.polygons()[0], depth, sizes)]:
            closed = len(rows) > 3 and rows[0, :2].tolist() == rows[-1, :2].tolist()
            widths = (rows[1:, 2] + rows[:-1, 2]) / 2
            kind = Kind.LOOP if closed else Kind.CENTRE
            bead = Bead(rows[:, :2], widths, np.zeros(len(widths), bool), kind, depth)
            beads += _without_slits(bead, sizes) if widening and depth else [bead]
    return beads


def _straightened(rows: Floats, sizes: Sizes) -> Floats:
    """Between loops, a line that only wavers is laid straight, as one move."""
    spots = spots_of(rows[:, :2].copy())
    start, chord = spots.item(0), heading(spots.item(-1) - spots.item(0))
    turned = (spots - start) * chord.conjugate()
    ahead = turned.real
    if np.abs(turned.imag).max() > _WAVER * sizes.width or (ahead[1:] - ahead[:-1]).min() <= 1e-4:
        return rows
    straight = start + ahead * chord
    return np.array([straight.real, straight.imag, rows[:, 2]]).T


def _trimmed(rows: Floats, sizes: Sizes) -> Floats:
    """Without the ends that run into horns, where a bead would hang over the contour."""
    wide = (rows[:, 2] > _HORN * sizes.narrowest).nonzero()[0]
    return rows[wide[0] : wide[-1] + 1] if len(wide) > 1 else rows


def _across_blob(piece: Area, depth: int, sizes: Sizes) -> Floats:
    """A short bead that holds the metal of a gap with no direction to speak of."""
    box = shapely.get_coordinates(shapely.oriented_envelope(piece))
    short, long = sorted((box[1] - box[0], box[2] - box[1]), key=lambda side: float(norms(side)))
    width = min(float(norms(short)), sizes.widest)
    length = piece.area / width if depth else float(norms(long)) - width
    reach = unit(long) * max(length, 0.3 * sizes.width) / 2
    centre = np.array(piece.centroid.coords[0])
    return np.array([[*(centre - reach), width], [*(centre + reach), width]])


def _without_slits(bead: Bead, sizes: Sizes) -> list[Bead]:
    closable = min(1.85 * LEAST_GAP * sizes.width, 0.85 * sizes.narrowest)
    slit = bead.widths < min(closable, 2 * (sizes.widest - sizes.width))
    if not slit.any():
        return [bead]
    for start, stop in runs(slit):
        slit[start:stop] = bead.along[stop] - bead.along[start] > _LONG_SLIT * sizes.width
    if not slit.any():
        return [bead]
    return [
        Bead(bead.points[a : b + 1], bead.widths[a:b], bead.outer[a:b], Kind.CENTRE, bead.depth)
        for a, b in runs(~slit)
        if bead.along[b] - bead.along[a] > 0.2 * sizes.width
    ]
