"""One bead along the middle of each gap that is too thin for a loop, out to its ends."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from beadpath_core.geometry import offsets, polylines, rays
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, dots, left_of, norms, runs, unit
from beadpath_core.geometry.clipping import wound
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.paths.skeleton import Branch, Node, meeting, skeleton

LEAST_GAP = 0.23
"""Of a bead: a narrower gap closes as the metal flows."""
_POCKET = 0.45  # square beads: the beads round a smaller blob are widened to close it
_ERROR = 0.004  # of a bead
_WAVER = 0.16  # of a bead
_HORN = 0.6  # of the narrowest bead
_BLOB = 4.5  # beads of outline: so small a gap needs no axis
_CAP_BEYOND = 0.2  # of a bead: a round cap flush with a wall's end would leave its corners bare
_LONG_SLIT = 3.0  # beads: a slit this long is closed by widening its neighbours


@dataclass(eq=False)
class _Arm:
    """A branch as a line of (x, y, gap) rows, short of the forks at its ends."""

    rows: Floats
    nodes: tuple[Node | None, Node | None]

    def towards(self, end: int) -> Floats:
        """The rows, ordered so that they finish at this end."""
        return self.rows if end else self.rows[::-1]


class _Bounds(NamedTuple):
    """A gap's own edge, and the island's contour unless a loop lies between the two."""

    edge: rays.Targets
    contour: Rings | None


End = tuple[_Arm, int]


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
            lines = _lines(skeleton(piece, sizes.width), piece, None if depth else island, sizes)
        elif is_closable and piece.areas.sum() < pocket:
            continue
        lines = [_straightened(rows, sizes) if depth else _trimmed(rows, sizes) for rows in lines]
        lines = [rows for rows in lines if polylines.stations(rows[:, :2])[-1] > 0.2 * sizes.width]
        for rows in lines or [_across_blob(piece.polygons()[0], depth, sizes)]:
            closed = len(rows) > 3 and bool((rows[0, :2] == rows[-1, :2]).all())
            widths = (rows[1:, 2] + rows[:-1, 2]) / 2
            kind = Kind.LOOP if closed else Kind.CENTRE
            bead = Bead(rows[:, :2], widths, np.zeros(len(widths), bool), kind, depth)
            beads += _without_slits(bead, sizes) if widening and depth else [bead]
    return beads


def _straightened(rows: Floats, sizes: Sizes) -> Floats:
    """Between loops, a line that only wavers is laid straight, as one move."""
    start, chord = rows[0, :2], unit(rows[-1, :2] - rows[0, :2])
    ahead = (rows[:, :2] - start) @ chord
    straight = start + ahead[:, None] * chord
    if (ahead[1:] <= ahead[:-1] + 1e-4).any() or norms(
        rows[:, :2] - straight
    ).max() > _WAVER * sizes.width:
        return rows
    return np.column_stack([straight, rows[:, 2]])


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
    for start, stop in runs(slit):
        slit[start:stop] = bead.along[stop] - bead.along[start] > _LONG_SLIT * sizes.width
    if not slit.any():
        return [bead]
    return [
        Bead(bead.points[a : b + 1], bead.widths[a:b], bead.outer[a:b], Kind.CENTRE, bead.depth)
        for a, b in runs(~slit)
        if bead.along[b] - bead.along[a] > 0.2 * sizes.width
    ]


def _lines(
    branches: list[Branch], piece: Rings, contour: Rings | None, sizes: Sizes
) -> list[Floats]:
    """Run through every fork as straight as can be, so that the fewest beads remain."""
    degree = {node: len(here) for node, here in meeting(branches).items()}
    arms = [_arm(branch, degree, sizes.width) for branch in branches]
    partners, bridges = _paired(arms, sizes)
    bounds = _Bounds(rays.Targets(piece.lines, 2 * sizes.width), contour)

    def finished(rows: Floats, node: Node | None) -> Floats:
        if node is None:
            return rows
        if degree[node] > 1:  # stop at the edge of the bead that runs through
            stop = node.centre + unit(rows[-1, :2] - node.centre) * 0.6 * node.radius
            return np.vstack([rows, [*stop, rows[-1, 2]]])
        return _run_out(rows, node, bounds, sizes)

    lines, done = [], set()
    loose_ends = [(arm, end) for arm in arms for end in (0, 1) if (arm, end) not in partners]
    for first in [*loose_ends, *((arm, 0) for arm in arms)]:
        (arm, end), parts = first, []
        while arm not in done:
            done.add(arm)
            parts.append(arm.towards(1 - end))
            if (arm, 1 - end) not in partners:
                rows = finished(np.concatenate(parts), arm.nodes[1 - end])
                parts = [finished(rows[::-1], first[0].nodes[first[1]])]
                break
            parts.append(bridges[arm, 1 - end])
            arm, end = partners[arm, 1 - end]
        else:
            parts += [part[:1] for part in parts[:1]]
        if parts:
            rows = np.concatenate(parts)
            lines.append(rows[np.append(True, norms(np.diff(rows[:, :2], axis=0)) > 1e-6)])
    return lines


def _arm(branch: Branch, degree: dict[Node, int], width: float) -> _Arm:
    middles, across = (
        (branch.chords[:, 0] + branch.chords[:, 1]) / 2,
        branch.chords[:, 1] - branch.chords[:, 0],
    )
    keep = np.ones(len(middles), bool)
    for node, step in ((branch.start, 1), (branch.end, -1)):
        if node is not None:
            # Near a fork or a blunt end, chords no longer run straight across.
            zone = node.radius if degree[node] > 1 else 0.6 * norms(across[::step])
            along = polylines.stations(np.vstack([node.centre, middles[::step]]))[1:]
            near = (norms(middles[::step] - node.centre) < zone) & (along < 2 * np.max(zone))
            keep[::step][: np.flatnonzero(near).max(initial=-1) + 1] = False
    if not keep.any():
        keep[len(keep) // 2] = True
    rows = _smoothed(middles[keep], across[keep], width, closed=branch.start is None)
    return _Arm(rows, (branch.start, branch.end))


def _smoothed(middles: Floats, across: Floats, width: float, *, closed: bool) -> Floats:
    """Evenly spaced (x, y, gap) rows, without the ripple of the triangulation."""
    if closed:
        middles, across = np.vstack([middles, middles[0]]), np.vstack([across, across[0]])
    along = polylines.stations(middles)
    if along[-1] < 0.3 * width:
        return np.array([[*middles.mean(axis=0), norms(across).mean()]])
    window = 0.4 * width
    ahead, behind = (polylines.points_at(middles, along, along + s) for s in (window, -window))
    gaps = np.abs(dots(left_of(unit(ahead - behind)), across))
    wanted = np.linspace(0, along[-1], int(along[-1] / (0.25 * width)) + 2)
    rows = polylines.points_at(np.column_stack([middles, gaps]), along, wanted)

    smooth = _blurred(rows, closed=closed)
    return smooth + _blurred(
        rows - smooth, closed=closed
    )  # adding the loss back keeps curves' size


def _blurred(values: Floats, *, closed: bool) -> Floats:
    values = values.copy()
    for _ in range(3):
        seam = (values[-2] + 2 * values[0] + values[1]) / 4 if closed else None
        values[1:-1] = (values[:-2] + 2 * values[1:-1] + values[2:]) / 4
        if closed:
            values[0] = values[-1] = seam
    return values


def _heading(rows: Floats, node: Node) -> Floats:
    """The direction in which rows run into the node at their end."""
    step = rows[-1, :2] - rows[max(len(rows) - 4, 0), :2]
    return unit(step if len(rows) > 2 else node.centre - rows[0, :2])


def _paired(arms: list[_Arm], sizes: Sizes) -> tuple[dict[End, End], dict[End, Floats]]:
    """The end that each end runs on into, and the rows between the two."""
    at_node: dict[Node, list[End]] = {}
    for arm in arms:
        for end, node in enumerate(arm.nodes):
            if node is not None:
                at_node.setdefault(node, []).append((arm, end))
    partners: dict[End, End] = {}
    bridges: dict[End, Floats] = {}
    for node, ends in at_node.items():
        tips = [arm.towards(end)[-1] for arm, end in ends]
        headings = [_heading(arm.towards(end), node) for arm, end in ends]
        pairs = [
            (float(headings[a] @ headings[b]), a, b) for a in range(len(ends)) for b in range(a)
        ]
        crossed = False
        for _, a, b in sorted(pairs):
            if ends[a] not in partners and ends[b] not in partners:
                rows = _bridge(tips[a], headings[a], tips[b], headings[b], node)
                if len(ends) > 3:  # the other bead through a crossing fills its sides
                    rows[0, 2] = (tips[a][2] + tips[b][2]) / 2
                if crossed:  # a second bead through one crossing hurries over the first
                    shares = np.array([[0.2], [0.201], [0.799], [0.8]])
                    rows = tips[a] + shares * (tips[b] - tips[a])
                    rows[1:3, 2] = sizes.narrowest
                partners[ends[a]], partners[ends[b]] = ends[b], ends[a]
                bridges[ends[a]], bridges[ends[b]], crossed = rows, rows[::-1], True
    return partners, bridges


def _bridge(a: Floats, heading_a: Floats, b: Floats, heading_b: Floats, node: Node) -> Floats:
    """The row between two ends: where their directions meet, so that a corner stays sharp."""
    slant = float(left_of(heading_a) @ heading_b)
    point = (a + b)[:2] / 2
    if abs(slant) > 0.3:
        point = a[:2] + heading_a * float(left_of(b[:2] - a[:2]) @ heading_b) / slant
    if norms(point - node.centre) > 0.5 * node.radius:
        point = node.centre + unit(point - node.centre) * 0.5 * node.radius
    return np.array([[*point, (a[2] + b[2]) / 2 if node.is_corner else 2 * node.radius]])


def _run_out(rows: Floats, node: Node, bounds: _Bounds, sizes: Sizes) -> Floats:
    """Carry a free end on to its gap's boundary, or until its cap just passes the contour."""
    start, gap = rows[-1, :2], rows[-1, 2]
    heading = _heading(rows, node)
    furthest = float(norms(node.centre - start)) + 2 * node.radius + gap
    room = float(bounds.edge.hit(np.append(start, heading)[None], furthest).distance[0])
    reach = room if room <= furthest else 0.0
    clearance = (
        math.inf
        if bounds.contour is None
        else bounds.contour.boundary.distance(shapely.points(start + heading * reach))
    )
    reach -= max(gap / 2 - _CAP_BEYOND * min(gap, sizes.width) - clearance, 0.1 * gap)
    if reach < 0.02 * gap:
        return rows
    return np.vstack([rows, [*(start + heading * reach), gap]])
