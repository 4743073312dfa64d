"""A path in the plane of its layer, as the pieces that levelling and prediction work on."""

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP
from beadpath_core.geometry import arcs, frames
from beadpath_core.geometry.arrays import Floats, Ints, counted, cross, dots, left_of, norms, unit
from beadpath_core.locations import process_locations
from beadpath_core.locations.depositing import Polyline
from beadpath_core.locations.model import Track
from beadpath_core.paths.levelling.pieces import Pieces, counts_for
from beadpath_core.paths.thresholds import THRESHOLDS
from beadpath_core.planning.model import Site


def can_flatten(original: Polyline, site: Site) -> bool:
    """Whether a path has a plane. A wrapped curve and an imported path have none."""
    return site.plane is not None or original.chart is not None


def pieces_of(deposit: Track, original: Polyline, site: Site) -> tuple[Pieces, Ints]:
    """The pieces of a deposit, and how many each of its moves has."""
    process = site.slab.process
    beads = process_locations.bead_moves(deposit, process)
    counts = counts_for(beads, process.path_width)
    move, step = counted(counts)
    length = np.append(0.0, (beads.length / counts)[move])
    if site.plane is not None and original.thickness is None:
        points, centres = arcs.flat_pieces(beads, counts, frames.inverse(site.plane))
        load, stretch = length, np.ones(len(length))
    else:
        halves = deposit.sampled(2 * counts)
        xy, segment = _on_chart(halves.points, original)
        if site.plane is not None:
            xy = frames.moved(frames.inverse(site.plane), beads.points(halves.move, halves.share))
        points, middles, segment = xy[::2, :2].copy(), xy[1::2, :2], np.append(0, segment[1::2])
        centres = np.concatenate([points[:1], (points[1:] + points[:-1] + 4 * middles) / 6])
        chords, bent = (
            norms(points[1:] - points[:-1]),
            norms(middles - points[1:]) + norms(middles - points[:-1]),
        )
        stretch = np.ones(len(length)) if original.stretch is None else original.stretch[segment]
        load = np.append(0.0, (4 * bent - chords) / 3 * deposit.of_moves("thickness")[move])
        load /= stretch * (1.0 if original.thickness is None else original.thickness[segment])
    ends_move = np.append(True, step + 1 == counts[move])
    shortest = 1.05 * MIN_SWEEP * deposit.moves.length / np.maximum(deposit.moves.sweep, 1e-9)
    shortest = np.append(
        0.0, np.where(shortest < THRESHOLDS.flat_arc * process.path_width, shortest, 0)[move]
    )
    return Pieces(
        points, np.array([0, len(points)]), centres, length, load, stretch, ends_move, shortest
    ), counts


def _on_chart(points: Floats, original: Polyline) -> tuple[Floats, Ints]:
    """Points on the chart, by way of the nearest of the original's segments, and those segments."""
    from scipy.spatial import cKDTree

    steps = original.points[1:] - original.points[:-1]
    segment = cKDTree(original.points[:-1] + steps / 2).query(points)[1]
    if original.chart is None or original.stretch is None:
        return points, segment
    step, flat = steps[segment], (original.chart[1:] - original.chart[:-1])[segment]
    offset = points - original.points[segment]
    ahead = dots(offset, step) / np.maximum(dots(step, step), 1e-12)
    aside = dots(offset, unit(cross(original.normals[segment], step))) / original.stretch[segment]
    return original.chart[segment] + ahead[:, None] * flat + aside[:, None] * left_of(
        unit(flat)
    ), segment
