"""From a gap's skeleton to a few smooth lines of (x, y, gap) rows that follow it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from beadpath_core.geometry import polylines
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.complex_points import ComplexPoints, cross_2d, direction, dot
from beadpath_core.geometry.rings import Rings
from beadpath_core.kernels.decorators import kernel
from beadpath_core.paths.filling.skeleton import Branch, Node, meeting
from beadpath_core.paths.model import Sizes
from beadpath_core.paths.thresholds import THRESHOLDS


@dataclass(eq=False)
class _Arm:
    """A branch's rows, short of the forks at its ends."""

    rows: Floats
    nodes: tuple[Node | None, Node | None]

    def towards(self, end: int) -> Floats:
        """The rows, ordered so that they finish at this end."""
        return self.rows if end else self.rows[::-1]


class _Tip(NamedTuple):
    """Where rows finish, and the direction in which they run into the node there."""

    point: complex
    gap: float
    ahead: complex

    @classmethod
    def of(cls, rows: Floats, node: Node, width: float) -> "_Tip":
        *before, end = [complex(x, y) for x, y, _ in rows[-4:].tolist()]
        gap = rows.item(-1, 2)
        # Rows further back may lie on another arm, and would turn the end aside.
        near = [point for point in before if abs(end - point) < THRESHOLDS.end_direction * width]
        if len(near) > 1:
            return cls(end, gap, direction(end - near[0]))
        return cls(end, gap, direction(node.centre - [*near, end][0]))


End = tuple[_Arm, int]


def lines_of(
    branches: list[Branch], gap: Rings, contour: Rings | None, sizes: Sizes
) -> list[Floats]:
    """Run through every fork as straight as can be. No contour is given where a loop hides it."""
    degree = {node: len(here) for node, here in meeting(branches).items()}
    arms = [_arm(branch, degree, sizes.width) for branch in branches]
    partners, bridges = _paired(arms, sizes)

    def finished(rows: Floats, node: Node | None) -> Floats:
        if node is None:
            return rows
        tip = _Tip.of(rows, node, sizes.width)
        if degree[node] > 1:  # stop at the edge of the bead that runs through
            stop = node.centre + direction(tip.point - node.centre) * 0.6 * node.radius
        else:
            stop = _run_out(tip, node, gap, contour, sizes)
        return (
            np.concatenate([rows, [(stop.real, stop.imag, tip.gap)]]) if stop != tip.point else rows
        )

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
            along = polylines.stations(rows[:, :2])
            if along[-1] > 0.2 * sizes.width:
                lines.append(rows[np.concatenate([[True], along[1:] - along[:-1] > 1e-6])])
    return lines


def _arm(branch: Branch, degree: dict[Node, int], width: float) -> _Arm:
    left, right = branch.chords.T
    middles, across = (left + right) / 2, right - left
    first = _near_node(middles, across, branch.start, degree)
    stop = len(middles) - _near_node(middles[::-1], across[::-1], branch.end, degree)
    if first >= stop:
        first, stop = len(middles) // 2, len(middles) // 2 + 1
    rows = _smoothed(middles[first:stop], across[first:stop], width, closed=branch.start is None)
    return _Arm(rows, (branch.start, branch.end))


def _near_node(
    middles: ComplexPoints, across: ComplexPoints, node: Node | None, degree: dict[Node, int]
) -> int:
    """How many chords lie so near a fork or a blunt end that they do not run straight across."""
    if node is None:
        return 0
    is_end = degree[node] == 1
    furthest = 1.2 * float(np.abs(across).max()) if is_end else 2 * node.radius
    count, along, before = 0, 0.0, node.centre
    for k in range(len(middles)):
        middle = middles.item(k)
        along, before = along + abs(middle - before), middle
        if along >= furthest:
            break
        if abs(middle - node.centre) < (0.6 * abs(across.item(k)) if is_end else node.radius):
            count = k + 1
    return count


def _smoothed(
    middles: ComplexPoints, across: ComplexPoints, width: float, *, closed: bool
) -> Floats:
    """Evenly spaced rows, without the ripple of the triangulation."""
    if closed:
        middles, across = np.append(middles, middles[0]), np.append(across, across[0])
    along = polylines.stations(middles.view(float).reshape(-1, 2))
    length, window = along.item(-1), 0.4 * width
    if length < 0.3 * width:
        middle = sum(middles.tolist()) / len(middles)
        return np.array([(middle.real, middle.imag, np.abs(across).sum() / len(across))])
    ahead = np.interp(along + window, along, middles) - np.interp(along - window, along, middles)
    gaps = np.abs((across * ahead.conj()).imag) / (np.abs(ahead) + 1e-300)
    steps = int(length / (0.25 * width)) + 1
    wanted = np.arange(steps + 1) / steps * length
    columns = np.array(
        [np.interp(wanted, along, each) for each in (middles.real, middles.imag, gaps)]
    )
    smooth = columns.copy()
    _blur(smooth, closed)
    columns -= smooth
    _blur(columns, closed)
    return np.asarray(smooth + columns).T  # adding the loss back keeps curves' size


@kernel
def _blur(columns: Floats, closed: bool) -> None:
    for values in columns:
        for _ in range(3):
            before, seam = values[0], (values[-2] + 2 * values[0] + values[1]) / 4
            for k in range(1, len(values) - 1):
                before, values[k] = values[k], (before + 2 * values[k] + values[k + 1]) / 4
            if closed:
                values[0] = values[-1] = seam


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
        if len(ends) < 2:
            continue
        tips = [_Tip.of(arm.towards(end), node, sizes.width) for arm, end in ends]
        pairs = [
            (dot(tips[a].ahead, tips[b].ahead), a, b) for a in range(len(tips)) for b in range(a)
        ]
        crossed = False
        for _, a, b in sorted(pairs):
            if ends[a] not in partners and ends[b] not in partners:
                if crossed:
                    rows = np.empty((0, 3))
                else:  # at a crossing, the other bead fills the sides
                    rows = _bridge(tips[a], tips[b], node, is_even=node.is_corner or len(ends) > 3)
                partners[ends[a]], partners[ends[b]] = ends[b], ends[a]
                bridges[ends[a]], bridges[ends[b]], crossed = rows, rows[::-1], True
    return partners, bridges


def _bridge(a: _Tip, b: _Tip, node: Node, *, is_even: bool) -> Floats:
    """The row between two ends: where their directions meet, so that a corner stays sharp."""
    slant, point = cross_2d(a.ahead, b.ahead), (a.point + b.point) / 2
    if abs(slant) > 0.3:
        point = a.point + a.ahead * cross_2d(b.point - a.point, b.ahead) / slant
    if abs(point - node.centre) > 0.5 * node.radius:
        point = node.centre + direction(point - node.centre) * 0.5 * node.radius
    return np.array([(point.real, point.imag, (a.gap + b.gap) / 2 if is_even else 2 * node.radius)])


def _run_out(tip: _Tip, node: Node, gap: Rings, contour: Rings | None, sizes: Sizes) -> complex:
    """Carry a free end on to its gap's boundary, or until its cap just passes the contour."""
    furthest = abs(node.centre - tip.point) + 2 * node.radius + tip.gap
    room = gap.edge.free_run(tip.point, tip.ahead, furthest)
    reach = (room if room <= furthest else 0.0) - 0.1 * tip.gap
    wanted = (0.5 - THRESHOLDS.cap_beyond) * min(tip.gap, sizes.width)
    if contour is not None:
        for _ in range(6):  # one step does where the contour is met squarely
            lacking = wanted - contour.distance(tip.point + tip.ahead * reach)
            if lacking < 0.01 * tip.gap or reach < 0:
                break
            reach -= lacking
    return tip.point + tip.ahead * reach * (reach >= 0.02 * tip.gap)
