"""Widening the fitted moves round any pocket that they would still leave."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from beadpath_core.fitting.fit import MIN_SWEEP, Fitted
from beadpath_core.geometry.arrays import Floats, Ints, counted
from beadpath_core.geometry.pockets import pocket_centres
from beadpath_core.paths.model import WIDTH_STEP, Sizes

# All as shares of a bead.
_POCKET = 0.105  # a radius, a little under a void's, as the raster may miss a small one
_LEFT_OVER = 0.06
_CELL = 0.06
_OUTER_SHYNESS = 0.25
_OUTER_GROWTH = 0.35
_MARGIN = 0.3
_SHORTEST_REST = 1.6
_MOST_CELLS = 200_000


@dataclass
class _Patch:
    """A stretch of one move, in shares of its length, and the width that it needs."""

    start: float
    stop: float
    width: float


def patched(
    paths: list[Fitted], others: Floats, buildable: list[Floats], sizes: Sizes, min_distance: float
) -> list[Fitted]:
    """The paths, wider wherever a pocket inside the buildable rings is within their reach.

    `others` are the (x0, y0, x1, y1, width) rows of beads that stay as they are.
    """
    width = sizes.width
    if not paths or sizes.widest <= width:
        return paths
    chords = [_chords(path, 0.005 * width) for path in paths]
    strokes = np.concatenate([rows for rows, _, _ in chords])
    cells = pocket_centres(
        buildable, np.concatenate([strokes, others]), _POCKET * width, _CELL * width
    ).cells
    if not 0 < len(cells) < _MOST_CELLS:
        return paths
    owner = np.repeat(np.arange(len(paths)), [len(move) for _, move, _ in chords])
    move, shares = (np.concatenate([entry[k] for entry in chords]) for k in (1, 2))
    outer = np.concatenate([path.outer[c[1]] for path, c in zip(paths, chords, strict=True)])
    chord, along, needed = _widenings(strokes, outer, cells, sizes)
    share = shares[chord, 0] + along * (shares[chord, 1] - shares[chord, 0])
    wanted: dict[int, dict[int, list[_Patch]]] = defaultdict(lambda: defaultdict(list))
    for k, at, need in sorted(zip(chord.tolist(), share.tolist(), needed.tolist(), strict=True)):
        wanted[owner[k]][move[k]].append(_Patch(at, at, need))
    shortest = max(_SHORTEST_REST * width, 3 * min_distance)
    return [
        _with_patches(path, wanted[k], _MARGIN * width, shortest) if k in wanted else path
        for k, path in enumerate(paths)
    ]


def _chords(path: Fitted, error: float) -> tuple[Floats, Ints, Floats]:
    """(x0, y0, x1, y1, width) rows, with the move of each and the shares that it spans."""
    counts = path.moves.chords_within(error)
    move, step = counted(counts)
    shares = (step[:, None] + np.array([0, 1])) / counts[move, None]
    ends = [path.moves.points(move, share)[:, :2] for share in shares.T]
    return np.column_stack([*ends, path.width[move]]), move, shares


def _widenings(
    strokes: Floats, outer: np.ndarray, cells: Floats, sizes: Sizes
) -> tuple[Ints, Floats, Floats]:
    """For each cell, the chord that closes it with the least growth: where, and at what width."""
    width, spots = sizes.width, shapely.points(cells)
    lines = shapely.linestrings(strokes[:, :4].reshape(-1, 2, 2))
    chord, cell = shapely.STRtree(spots).query(
        lines, "dwithin", sizes.widest / 2 + 2 * _POCKET * width
    )
    needed = 2 * (shapely.distance(lines[chord], spots[cell]) - _LEFT_OVER * width)
    now = strokes[chord, 4]
    most = np.where(
        outer[chord], np.minimum(now + _OUTER_GROWTH * width, sizes.widest), sizes.widest
    )
    shortfall = np.maximum(needed - most - 0.08 * width, 0)
    order = np.lexsort(
        [needed - now + _OUTER_SHYNESS * width * outer[chord] + 10 * shortfall, cell]
    )
    best = order[np.unique(cell[order], return_index=True)[1]]
    along = shapely.line_locate_point(lines[chord[best]], spots[cell[best]], normalized=True)
    grown = sizes.stepped(np.minimum(needed + WIDTH_STEP * width / 2, most)[best])
    return chord[best], np.nan_to_num(along), np.maximum(grown, now[best])


def _with_patches(
    path: Fitted, wanted: dict[int, list[_Patch]], margin: float, shortest: float
) -> Fitted:
    rows = [[(k, 1.0, 1.0, width)] for k, width in enumerate(path.width.tolist())]
    for k, patches in wanted.items():
        length, sweep = path.moves.length[k], abs(path.sweep[k])
        least = max(shortest / length, MIN_SWEEP / sweep if sweep else 0.0)
        reached, rows[k] = 0.0, []
        for patch in _stretches(patches, margin / length, least):
            for stop, width in ((patch.start, path.width[k]), (patch.stop, patch.width)):
                if stop > reached:
                    rows[k].append((k, stop, stop - reached, width))
                    reached = stop
        if reached < 1:
            rows[k].append((k, 1.0, 1 - reached, path.width[k]))
    table = np.array([row for each in rows for row in each])
    move = table[:, 0].astype(np.int64)
    inner = path.moves.points(move, table[:, 1])[:, :2]
    ends = np.vstack([path.ends[0], np.where(table[:, 1:2] == 1, path.ends[move + 1], inner)])
    sweep = path.sweep[move] * table[:, 2]
    return Fitted(ends, sweep, path.error[move], table[:, 3], path.outer[move])


def _stretches(patches: list[_Patch], margin: float, least: float) -> list[_Patch]:
    """Patches grown and merged, so that neither they nor what lies between is under `least`."""
    merged: list[_Patch] = []
    grow = max(margin, least / 2)
    for patch in patches:
        start, stop = min(patch.start - grow, 1 - least), max(patch.stop + grow, least)
        start, stop = (0.0 if start < least else start), (1.0 if stop > 1 - least else stop)
        if merged and start < merged[-1].stop + least:
            merged[-1].stop = max(merged[-1].stop, stop)
            merged[-1].width = max(merged[-1].width, patch.width)
        else:
            merged.append(_Patch(start, stop, patch.width))
    return merged
