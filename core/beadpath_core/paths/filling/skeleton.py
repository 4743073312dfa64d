"""The medial axis of a thin area, as a graph.

The area's boundary is triangulated, and the axis runs through the middles of the chords between
triangles (the chordal axis). Between parallel edges that is exact, however they are sampled.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from beadpath_core.geometry import delaunay, polylines
from beadpath_core.geometry.arrays import Flags, Ints
from beadpath_core.geometry.clipping import shaken_points
from beadpath_core.geometry.complex_points import ComplexPoints, as_complex
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.thresholds import THRESHOLDS

_SIDES = np.array([(1, 2), (2, 0), (0, 1)])  # the corners of the side opposite each corner


@dataclass(eq=False)
class Node:
    """A fork, a corner or an end of the axis, with the largest disc that fits there."""

    centre: complex
    radius: float
    is_corner: bool = False


@dataclass(eq=False)
class Branch:
    """The chords from one node to another. A ring with no node on it has None for both."""

    start: Node | None
    end: Node | None
    chords: ComplexPoints = field(repr=False)
    """(n, 2): the two ends of each chord."""

    def leaving(self, node: Node) -> "Branch":
        """The same branch, starting at this node."""
        return self if self.start is node else Branch(self.end, self.start, self.chords[::-1])


def meeting(branches: list[Branch]) -> dict[Node, list[Branch]]:
    """The branches at each node. One that returns to its node is listed twice."""
    at_node = defaultdict(list)
    for branch in branches:
        for node in (branch.start, branch.end):
            if node is not None:
                at_node[node].append(branch)
    return at_node


def skeleton(area: Rings, width: float) -> list[Branch]:
    """The branches that need a bead of about this width. A mere blob has none."""
    branches = _all_branches(area, width)
    for _ in range(2):
        if len(branches) > 1:
            branches = _merged(_pruned(branches, width))
    return _contracted(branches)


def _all_branches(area: Rings, width: float) -> list[Branch]:
    spacing = min(max(1.5 * area.size / area.length, 0.2 * width), 0.5 * width)
    dense = Rings.of_lines([polylines.densified(line, spacing)[0] for line in area.lines])
    shaken = shaken_points(dense)
    points = np.concatenate(
        [shaken[first : stop - 1] for first, stop in pairwise(dense.firsts.tolist())]
    )
    triangles, beside = delaunay.triangles(points)
    # The far corners become one far point, which leaves their triangles outside.
    corners = np.append(as_complex(points), 1e9j).take(triangles, mode="clip")
    a, b, c = corners.T
    inside = area.hold(((a + b + c) / 3).view(float).reshape(-1, 2))
    inside &= ((b - a).conj() * (c - a)).imag > 1e-5 * width**2
    degree = np.zeros(len(inside), np.int64)
    _keep_inside(beside, inside, degree)
    special = (degree & 1).nonzero()[0]
    each = zip(special.tolist(), corners[special].tolist(), degree[special].tolist(), strict=True)
    nodes = {k: _node(*vertices, is_fork=sides == 3) for k, vertices, sides in each}
    crossed, walks = np.empty(2 * len(beside), np.int64), np.zeros((2 * len(beside), 3), np.int64)
    count = _walk(
        beside, np.concatenate([special, (degree == 2).nonzero()[0]]), degree, crossed, walks
    )
    triangle, opposite = np.divmod(crossed[: walks[count - 1, 2], None], 3)
    chords, start, branches = corners[triangle, _SIDES[opposite[:, 0]]], 0, []
    for first, last, stop in walks[:count].tolist():
        branches.append(Branch(nodes.get(first), nodes.get(last), chords[start:stop]))
        start = stop
    return branches


def _node(a: complex, b: complex, c: complex, *, is_fork: bool) -> Node:
    """A fork lies on its triangle's circumcentre, moved into the triangle if need be."""
    centre = (a + b + c) / 3
    if is_fork:
        squares = abs(b - c) ** 2, abs(c - a) ** 2, abs(a - b) ** 2
        weights = [square * (sum(squares) - 2 * square) for square in squares]
        if min(weights) <= 0:
            weights = [float(weight > 0) for weight in weights]
        centre = (a * weights[0] + b * weights[1] + c * weights[2]) / sum(weights)
    return Node(centre, max(abs(a - centre), abs(b - centre), abs(c - centre)))


@kernel
def _keep_inside(beside: Ints, inside: Flags, degree: Ints) -> None:
    for t in range(len(beside)):
        for side in range(3):
            if not (inside[t] and inside[beside[t, side]]):
                beside[t, side] = -1
            degree[t] += beside[t, side] >= 0


@kernel
def _walk(beside: Ints, firsts: Ints, degree: Ints, crossed: Ints, walks: Ints) -> int:
    """List the sides crossed, and each walk's first and last triangle and its end in that list."""
    count = steps = 0
    for first in firsts:
        for first_side in range(3):
            here, side, start = first, first_side, steps
            while beside[here, side] >= 0 and not (steps > start and degree[here] != 2):
                there, crossed[steps] = beside[here, side], 3 * here + side
                beside[here, side], steps = -1, steps + 1
                for k in range(3):
                    if beside[there, k] == here:
                        beside[there, k] = -1
                    elif beside[there, k] >= 0:
                        side = k
                here = there
            if steps > start:
                walks[count, 0], walks[count, 1], walks[count, 2] = first, here, steps
                count += 1
    return count


def _pruned(branches: list[Branch], width: float) -> list[Branch]:
    """Without the twigs into corners that the bead along the rest covers anyway."""
    at_node, limits = meeting(branches), THRESHOLDS
    dropped = set()
    for node, here in at_node.items():
        if len(here) < 3:
            continue
        twigs = []
        for index, branch in enumerate(here):
            tip = branch.end if branch.start is node else branch.start
            if tip is not None and len(at_node[tip]) == 1:
                furthest = abs(tip.centre - node.centre) + tip.radius / 2
                if (
                    furthest < limits.twig * width + (1 + limits.corner_pair_share) * node.radius
                ):  # or it stays anyway
                    vertices = branch.chords.ravel().tolist()
                    furthest = max(furthest, *[abs(point - node.centre) for point in vertices])
                twigs.append((furthest - node.radius, index))
        twigs.sort()
        lost = [
            twig
            for twig in twigs
            if twig[0] < limits.twig * width + limits.twig_share * node.radius
        ]
        # Where a bead ends between two corners, running it on to the boundary covers both.
        if (
            len(lost) < 2 <= len(twigs)
            and twigs[1][0] < limits.twig * width + limits.corner_pair_share * node.radius
        ):
            lost = twigs[:2]
        dropped |= {here[index] for _, index in lost}
        node.is_corner |= any(extent > limits.twig_share * node.radius for extent, _ in lost)
    return [branch for branch in branches if branch not in dropped]


def _merged(branches: list[Branch]) -> list[Branch]:
    """Join the branches at each node that is neither a fork nor a corner any more."""
    at_node = meeting(branches)
    alive = dict.fromkeys(branches)
    for node, here in at_node.items():
        if len(here) != 2:
            continue
        first, second = here
        into, out = first.leaving(node), second.leaving(node)
        ends = (into.end, out.end)
        near_tip = any(
            end is not None
            and len(at_node[end]) == 1
            and abs(end.centre - node.centre) < 2 * node.radius
            for end in ends
        )
        if node.is_corner and not near_tip:
            continue
        if first is second:
            whole = Branch(None, None, first.chords)
        else:
            whole = Branch(*ends, np.concatenate([into.chords[::-1], out.chords]))
            for end in ends:
                assert end is not None
                at_node[end][:] = [whole if b in (first, second) else b for b in at_node[end]]
        alive.pop(first), alive.pop(second, None)
        alive[whole] = None
    return list(alive)


def _contracted(branches: list[Branch]) -> list[Branch]:
    """Make one fork of two that lie within each other's discs, as at a crossing."""
    degree = {node: len(here) for node, here in meeting(branches).items()}
    kept = list(branches)
    for branch in branches:
        a, b = branch.start, branch.end
        if a is None or b is None or a is b or min(degree[a], degree[b]) < 2:
            continue
        if branch.chords.shape[0] < 12 and abs(a.centre - b.centre) < max(a.radius, b.radius):
            kept.remove(branch)
            a.centre, a.radius = (a.centre + b.centre) / 2, max(a.radius, b.radius)
            for other in kept:
                other.start = a if other.start is b else other.start
                other.end = a if other.end is b else other.end
    return kept
