"""Widening the fitted moves round any pocket that they would still leave."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from beadpath_core.fitting.fit import MIN_SWEEP, Fitted
from beadpath_core.geometry.arrays import Flags, Floats, Ints, counted, norms
from beadpath_core.geometry.compiled import kernel
from beadpath_core.geometry.pockets import pocket_centres
from beadpath_core.geometry.polylines import located
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import WIDTH_STEP, Sizes

# All as shares of a bead.
_POCKET = 0.105  # a radius, a little under a void's, as the raster may miss a small one
_LEFT_OVER = 0.06
_CELL = 0.05
_OUTER_SHYNESS = 0.25
_SPLIT_SHYNESS = 0.15  # a long move would have to be split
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
    paths: list[Fitted], others: Floats, buildable: Rings, sizes: Sizes, min_distance: float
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
    shortest = max(_SHORTEST_REST * width, 3 * min_distance)
    is_long = (
        np.concatenate([p.moves.length[c[1]] for p, c in zip(paths, chords, strict=True)])
        > 2 * shortest
    )
    chord, along, needed = _widenings(strokes, outer, is_long, cells, sizes)
    if not len(chord):
        return paths
    share = shares[chord, 0] + along * (shares[chord, 1] - shares[chord, 0])
    wanted: dict[int, dict[int, list[_Patch]]] = defaultdict(lambda: defaultdict(list))
    # Cells that lie close along one chord make one patch, since the margin would join them anyway.
    bins = np.floor(along * norms(strokes[chord, 2:4] - strokes[chord, :2]) / (_MARGIN * width))
    order = np.lexsort((share, chord))
    chord, share, bins = chord[order], share[order], bins[order]
    is_edge = np.concatenate([[True], (chord[1:] != chord[:-1]) | (bins[1:] != bins[:-1]), [True]])
    first, last = is_edge[:-1].nonzero()[0], is_edge[1:]
    columns = (
        owner[chord[first]],
        move[chord[first]],
        share[first],
        share[last],
        np.maximum.reduceat(needed[order], first),
    )
    for path, k, *patch in zip(*(column.tolist() for column in columns), strict=True):
        wanted[path][k].append(_Patch(*patch))
    return [
        _with_patches(each, wanted[k], _MARGIN * width, shortest) if k in wanted else each
        for k, each in enumerate(paths)
    ]


def _chords(path: Fitted, error: float) -> tuple[Floats, Ints, Floats]:
    """(x0, y0, x1, y1, width) rows, with the move of each and the shares that it spans."""
    counts = path.moves.chords_within(error)
    move, step = counted(counts)
    shares = (step[:, None] + np.array([0, 1])) / counts[move, None]
    rows = np.empty((len(move), 5))
    rows[:, 2:4], rows[:, 4] = path.moves.points(move, shares[:, 1])[:, :2], path.width[move]
    rows[0, :2], rows[1:, :2] = path.ends[0], rows[:-1, 2:4]
    return rows, move, shares


def _widenings(
    strokes: Floats, outer: Flags, is_long: Flags, cells: Floats, sizes: Sizes
) -> tuple[Ints, Floats, Floats]:
    """For each cell, the chord that closes it with the least growth: where, and at what width."""
    width, now = sizes.width, strokes[:, 4]
    most = np.where(outer, np.minimum(now + _OUTER_GROWTH * width, sizes.widest), sizes.widest)
    best = np.full((len(cells), 4), np.inf)
    shyness, reach = (
        (_OUTER_SHYNESS * outer + _SPLIT_SHYNESS * is_long) * width - now,
        sizes.widest / 2 + 2 * _POCKET * width,
    )
    _cheapest_chords(
        strokes, shyness, most, cells, np.ascontiguousarray(cells[:, 1]), reach, width, best
    )
    _, chords, along, needed = best[np.isfinite(best[:, 0])].T
    chord = chords.astype(np.int64)
    grown = sizes.stepped(np.minimum(needed + WIDTH_STEP * width / 2, most[chord]))
    return chord, along, np.maximum(grown, now[chord])


@kernel
def _cheapest_chords(
    strokes: Floats,
    shyness: Floats,
    most: Floats,
    cells: Floats,
    ys: Floats,
    reach: float,
    width: float,
    best: Floats,
) -> None:
    """Note each cell's cost, chord, share and needed width. Cells come row by row."""
    for s in range(len(strokes)):
        x, y, dx, dy = (
            strokes[s, 0],
            strokes[s, 1],
            strokes[s, 2] - strokes[s, 0],
            strokes[s, 3] - strokes[s, 1],
        )
        for k in range(
            located(ys, min(y, y + dy) - reach)[0], located(ys, max(y, y + dy) + reach)[0] + 2
        ):
            if k < len(ys) and abs(cells[k, 0] - x - dx / 2) <= abs(dx) / 2 + reach:
                px, py = cells[k, 0] - x, cells[k, 1] - y
                share = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
                away = math.hypot(px - share * dx, py - share * dy)
                needed = 2 * (away - _LEFT_OVER * width)
                cost = needed + shyness[s] + 10 * max(needed - most[s] - 0.08 * width, 0.0)
                if away <= reach and cost < best[k, 0]:
                    best[k, 0], best[k, 1], best[k, 2], best[k, 3] = cost, s, share, needed


def _with_patches(
    path: Fitted, wanted: dict[int, list[_Patch]], margin: float, shortest: float
) -> Fitted:
    parts = {k: _parts(path, k, wanted[k], margin, shortest) for k in sorted(wanted)}
    counts = np.ones(len(path.sweep), np.int64)
    counts[list(parts)] = [len(each) for each in parts.values()]
    move = np.arange(len(counts)).repeat(counts)
    table = np.column_stack([np.zeros(len(move)), np.ones(len(move)), path.width[move]])
    is_patched = np.zeros(len(counts), bool)
    is_patched[list(parts)] = True
    table[is_patched[move]] = [row for each in parts.values() for row in each]
    start, stop, width = table.T
    ends = np.where(stop[:, None] == 1, path.ends[move + 1], path.moves.points(move, stop)[:, :2])
    sweep = path.sweep[move] * (stop - start)
    return Fitted(
        np.concatenate([path.ends[:1], ends]), sweep, path.error[move], width, path.outer[move]
    )


def _parts(
    path: Fitted, k: int, patches: list[_Patch], margin: float, shortest: float
) -> list[tuple[float, float, float]]:
    """One move as (start, stop, width) rows."""
    length, sweep, usual = path.moves.length.item(k), abs(path.sweep.item(k)), path.width.item(k)
    least = max(shortest / length, MIN_SWEEP / sweep if sweep else 0.0)
    reached, rows = 0.0, []
    for patch in [*_stretches(patches, margin / length, least), _Patch(1.0, 1.0, usual)]:
        for stop, width in ((patch.start, usual), (patch.stop, patch.width)):
            if stop > reached:
                rows.append((reached, stop, width))
                reached = stop
    return rows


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
