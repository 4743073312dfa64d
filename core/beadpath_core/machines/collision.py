"""The head against the table, fixtures, a substrate and every bead that has been laid so far.

All shapes are covered with balls, so a gap is known to about a millimetre.
"""

import math
from collections.abc import Sequence

import numpy as np

from beadpath_core.findings import Finding
from beadpath_core.geometry import balls, meshes, polylines
from beadpath_core.geometry.arrays import Flags, Floats, Ints, counted, norms
from beadpath_core.locations.route import Route
from beadpath_core.part.model import Body, Surroundings
from beadpath_core.part.placement import Build
from beadpath_core.settings.cell import Cell, Head

_SPACING = 1.5  # mm between the points of a surface, and between the poses along a move
_MOST_POINTS = 250_000
_BARE_LENGTH = 200.0
_BATCH = 20_000


def _covered(corners: Floats) -> tuple[Floats, float]:
    """Points on triangles, and the radius of balls that leave no way through between them."""
    spacing = max(_SPACING, math.sqrt(meshes.area_of(corners).sum() / _MOST_POINTS))
    return meshes.surface_points(corners, spacing)[0], spacing / 2


def _head_balls(head: Head, mesh: Body | None, lowest: float) -> tuple[Floats, Floats]:
    """Centres and radii in the tool's frame. With no head given, only its axis is checked."""
    parts = [(_covered(mesh.vertices[mesh.triangles])[0], 0.0)] if mesh else []
    if head.outline:
        outline = np.array([(head.outline[0][0], 0), *head.outline, (head.outline[-1][0], 0)])
        vertices, triangles = meshes.revolved(outline, 48)
        parts.append((_covered((vertices[:, ::-1] * [1, 1, -1])[triangles])[0], 0.0))
    if head.feeder:
        line = polylines.densified(np.array(head.feeder), _SPACING / 2)[0]
        parts.append((line, head.feeder_radius))
    if not (mesh or head.outline):
        heights = lowest + np.arange(0, _BARE_LENGTH, _SPACING)
        parts.append((np.outer(heights, [0, 0, -1]), 0.0))
    radii = np.concatenate([np.full(len(points), radius) for points, radius in parts])
    return np.concatenate([points for points, _ in parts]), radii


class _Checker:
    def __init__(self, route: Route, cell: Cell, mesh: Body | None) -> None:
        self._route, track = route, route.track
        self._rise = route.setting("layer_height") * track.of_moves("thickness")
        self._rise -= route.setting("z_offset")
        """Of each move's bead, over the tool's tip."""
        self._widths = track.of_moves("width")
        self._is_bare = not (mesh or cell.head.outline)
        self._gap = 0.0 if self._is_bare else cell.head.clearance
        # The tip runs among the beads, so a bare axis starts above the tallest of them.
        lowest = max(self._rise.max(), 0) + max(self._widths.max(), 2 * _SPACING)
        self._centres, self._radii = _head_balls(cell.head, mesh, lowest)
        self._reach = float((norms(self._centres) + self._radii).max())
        self._tree: balls.Tree | None = None

    def lowest(self, move: Ints, share: Floats) -> Floats:
        """The z of the head's lowest point."""
        points, turns = self._route.poses(move, share)
        ups = turns[:, 2].round(4)
        is_new = np.append(True, (ups[1:] != ups[:-1]).any(axis=1))
        distinct, which = np.unique(ups[is_new], axis=0, return_inverse=True)
        centres, radii = self._outermost(len(distinct))
        drops = [
            (chunk @ centres.T - radii).min(axis=1)
            for chunk in np.array_split(distinct, 1 + len(distinct) * len(centres) // 4_000_000)
        ]
        return np.asarray(points[:, 2] + np.concatenate(drops)[which][np.cumsum(is_new) - 1])

    def _outermost(self, directions: int) -> tuple[Floats, Floats]:
        """The balls that can be lowest. For a few directions, trying all is quicker."""
        if directions * len(self._centres) < 5_000_000:
            return self._centres, self._radii
        trials = np.random.default_rng(0).normal(size=(600, 3))
        kept = np.unique(
            [(self._centres @ way + self._radii * norms(way)).argmax() for way in trials]
        )
        return self._centres[kept], self._radii[kept]

    def _along(self, moves: Ints) -> tuple[Ints, Floats]:
        track = self._route.track
        sweeps = track.moves.length[moves] + track.turns[moves] * min(self._reach, 100)
        counts = np.ceil(sweeps / _SPACING).astype(np.int64).clip(1)
        owner, step = counted(counts + 1)
        return moves[owner], step / counts[owner]

    def lowest_of_moves(self) -> Floats:
        """A z under which the head never gets on each move."""
        track, every = self._route.track, np.arange(len(self._route.owner))
        ends = self.lowest(np.append(0, every), np.append(0.0, np.ones(len(every))))
        bulge = np.abs(track.moves.inward[:, 2]) * track.moves.length * track.is_arc
        return np.minimum(ends[:-1], ends[1:]) - bulge - self._reach * track.turns**2 / 4

    def bead_tops(self) -> Floats:
        """A z over which no bead reaches, up to the end of each move."""
        track = self._route.track
        z, upright = track.rows["position"][track.ends, 2], track.of_moves("normal")[:, 2]
        lean = np.sqrt((1 - upright**2).clip(0))
        tops = np.maximum(z[:-1], z[1:]) + self._rise.clip(0) + lean * self._widths
        tops += np.abs(track.moves.inward[:, 2]) * track.moves.length
        return np.maximum.accumulate(np.where(self._route.deposits, tops, -np.inf))

    def beads(self, until: int) -> balls.Tree:
        """Balls as wide as the beads before a move, with their tops level with the beads'."""
        track, laid = self._route.track, np.flatnonzero(self._route.deposits[: until + 1])
        widths = self._widths[laid].clip(_SPACING)
        counts = np.ceil(2 * track.moves.length[laid] / widths).astype(np.int64).clip(1)
        owner, step = counted(counts)
        move, share, radii = laid[owner], (step + 0.5) / counts[owner], widths[owner] / 2
        normals = self._route.blended(track.rows["normal"], move, share)
        centres = track.moves.points(move, share) + normals * (self._rise[move] - radii)[:, None]
        return balls.tree_of(centres, radii, move + share)

    def _touching(self, other: balls.Tree, move: Ints, share: Floats, more: Floats) -> Flags:
        self._tree = self._tree or balls.tree_of(self._centres, self._radii)
        origins, turns = self._route.poses(move, share)
        return balls.touching(self._tree, other, origins, turns, move + share, self._gap + more)

    def near(self, other: balls.Tree) -> Ints:
        """The moves that may touch something still, judged from their middles."""
        track, every = self._route.track, np.arange(len(self._route.owner))
        slack = (track.moves.length + track.turns * self._reach) / 2
        return np.flatnonzero(self._touching(other, every, np.full(len(every), 0.5), slack))

    def hits(self, what: str, moves: Ints, other: balls.Tree | float) -> list[Finding]:
        """Errors for the first moves on which the head touches a tree, or a level plane."""
        route = self._route
        for batch in np.array_split(moves, 1 + len(moves) // _BATCH) if len(moves) else ():
            move, share = self._along(batch)
            if isinstance(other, balls.Tree):
                at = np.flatnonzero(self._touching(other, move, share, np.zeros(len(move))))
            else:
                at = np.flatnonzero(self.lowest(move, share) < other + self._gap)
            found = []
            for k in at[route.one_a_layer(move[at])]:
                who = "The tool's axis" if self._is_bare else "The head"
                when = "depositing" if route.deposits[move[k]] else "travelling"
                message = f"{who} hits {what} while {when}."
                found.append(route.finding("collision", message, move[k], share[k]))
            if found:
                return found
        return []


def collisions(
    route: Route, cell: Cell, surroundings: Surroundings, builds: Sequence[Build]
) -> list[Finding]:
    """An error for each layer in which the head hits something."""
    checker, found = _Checker(route, cell, surroundings.head), []
    lowest, table = checker.lowest_of_moves() - cell.head.clearance, cell.table_height
    if table is None and builds[0].kind in ("flat", "guided") and builds[0].frame[2, 2] == 1:
        table = float(builds[0].box[0, 2])
    if table is not None:
        found += checker.hits("the table", np.flatnonzero(lowest < table), table)
    still = [("a fixture", surroundings.fixtures)]
    still += [("the substrate", b.substrate and b.substrate.moved(b.frame)) for b in builds]
    for what, body in still:
        if body:
            tree = balls.tree_of(*_covered(body.vertices[body.triangles]))
            found += checker.hits(what, checker.near(tree), tree)
    low = np.flatnonzero(lowest < checker.bead_tops())
    if len(low) and builds[0].kind != "imported":  # an APT file does not say what it builds
        found += checker.hits("what has been built", low, checker.beads(int(low[-1])))
    return found
