"""Parallel beads across an area: single lines, or joined into zigzags."""

import numpy as np
import shapely

from beadpath_core.geometry import areas, frames
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.thresholds import THRESHOLDS


def hatch(area: Area, angle: float, depth: int, sizes: Sizes, *, zigzag: bool) -> list[Bead]:
    """Beads at an angle, spread evenly. At depth 0 they keep their caps inside the area."""
    turn = frames.about_z(angle)[:2, :2]
    level = shapely.transform(area, lambda xy: xy @ turn)
    left, bottom, right, top = level.bounds
    count = max(round((top - bottom) / sizes.width), 1)
    pitch = sizes.nearest_width(float(top - bottom) / count)
    heights = (top + bottom) / 2 + pitch * (np.arange(count) - (count - 1) / 2)
    inset = THRESHOLDS.turn_inset if zigzag else 0.02 if depth else THRESHOLDS.end_inset
    field = level.buffer(-inset * min(pitch, sizes.width))
    rulings = shapely.linestrings([[(left - 1, y), (right + 1, y)] for y in heights])
    rows = [_spans(cut, sizes.width) for cut in shapely.intersection(rulings, field)]
    if zigzag:
        room = field.buffer(0.2 * sizes.width)
        shapely.prepare(room)
        chains = _zigzags(rows, room, sizes.width)
    else:
        chains = [[span] for row in rows for span in row]
    kind = Kind.OPEN if zigzag else Kind.ALONE
    return [Bead.inner(np.concatenate(chain) @ turn.T, kind, depth) for chain in chains]


def _spans(cut: Area, width: float) -> list[Floats]:
    """A ruling's pieces from left to right, each as its two ends."""
    pieces = [p for p in shapely.get_parts(shapely.line_merge(cut)) if p.length > 0.5 * width]
    return sorted((np.array(p.bounds).reshape(2, 2) for p in pieces), key=lambda span: span[0, 0])


def _zigzags(rows: list[list[Floats]], room: Area, width: float) -> list[list[Floats]]:
    chains: list[list[Floats]] = []
    growing: list[list[Floats]] = []
    for row in rows:
        free, continued = list(row), []
        for chain in growing:
            end = chain[-1][1]
            side = int(end[0] > chain[-1][0, 0])
            free.sort(key=lambda span: float(norms(span[side] - end)))
            is_near = free and norms(free[0][side] - end) < THRESHOLDS.longest_turn * width
            if is_near and room.covers(shapely.linestrings([end, free[0][side]])):
                chain.append(free.pop(0)[:: 1 - 2 * side])
                continued.append(chain)
        fresh = [[span] for span in sorted(free, key=lambda span: span[0, 0])]
        chains += fresh
        growing = continued + fresh
    return chains


def uncovered(area: Area, beads: list[Bead], width: float) -> Area:
    """What beads of one width leave of an area."""
    if not beads:
        return area
    lines = [shapely.linestrings(bead.points) for bead in beads]
    covered = shapely.union_all(shapely.buffer(lines, width / 2, quad_segs=4))
    return areas.together(areas.islands(area.difference(covered)))
