"""Where closed rings cross themselves and each other, from a tree of boxes along them."""

import math

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.kernels.decorators import inner

SEGMENT, SHARE, STEP, PARTNER = range(4)
"""A crossing's columns: where it lies, how the winding number changes there, and its other row."""

_BOTH_WAYS_IN_X, _BOTH_WAYS_IN_Y = 3, 12
_STACK = 512  # two numbers for each of three pairs a level, in a tree of any size


def scratch_size(points: int, most_rows: int) -> int:
    """The rows that both scratch arrays of `find_crossings` need."""
    return 4 * points + most_rows + _STACK


@inner
def find_crossings(points: Floats, firsts: Ints, floats: Floats, ints: Ints, rows: Floats) -> int:
    """Write two rows for each crossing, in order along the rings, and return their number.

    No point may lie on another's side. If `rows` is too short for that number, it holds nothing.
    `floats` is (k, 4) and `ints` (k,), with k from `scratch_size`.
    """
    nodes = 2
    while nodes <= 2 * len(points):
        nodes *= 2
    boxes, ways, found = floats[:nodes], ints[:nodes], floats[nodes : nodes + len(rows)]
    _build(points, firsts, boxes, ways)
    count = _cross(points, boxes, ways, ints[nodes:], found)
    if count <= len(rows):
        _sort(found, ways, ints[nodes : nodes + count], rows)
    return count


@inner
def _sort(rows: Floats, ends: Ints, order: Ints, ordered: Floats) -> None:
    """By counting each segment's rows, and then by insertion among those."""
    for segment in range(len(ends)):
        ends[segment] = 0
    for row in range(len(order)):
        ends[int(rows[row, SEGMENT]) + 1] += 1
        order[row] = -1
    for segment in range(1, len(ends)):
        ends[segment] += ends[segment - 1]
    for row in range(len(order)):
        segment = int(rows[row, SEGMENT])
        k, ends[segment] = ends[segment], ends[segment] + 1
        while (
            k
            and order[k - 1] >= 0
            and rows[order[k - 1], SEGMENT] == segment
            and rows[order[k - 1], SHARE] > rows[row, SHARE]
        ):
            order[k], k = order[k - 1], k - 1
        order[k] = row
    for k in range(len(order)):
        rows[order[k] ^ 1, PARTNER] = k
    for k in range(len(order)):
        for column in range(4):
            ordered[k, column] = rows[order[k], column]


@inner
def _build(points: Floats, firsts: Ints, boxes: Floats, ways: Ints) -> None:
    """Node k holds 2k and 2k + 1, and has a bit for each way along x and y that its segments go."""
    size, ring = len(ways) // 2, 1
    for k in range(size):
        left = bottom = math.inf
        right = top = -math.inf
        way = _BOTH_WAYS_IN_X + _BOTH_WAYS_IN_Y
        if k + 1 == firsts[ring]:
            ring = min(ring + 1, len(firsts) - 1)
        elif k < len(points):
            x0, y0, x1, y1 = points[k, 0], points[k, 1], points[k + 1, 0], points[k + 1, 1]
            left, bottom, right, top = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
            way = (1 if x1 > x0 else 2) + (4 if y1 > y0 else 8)
        box = boxes[size + k]
        box[0], box[1], box[2], box[3], ways[size + k] = left, bottom, -right, -top, way
    for node in range(size - 1, 0, -1):
        ways[node] = ways[2 * node] | ways[2 * node + 1]
        for side in range(4):
            boxes[node, side] = min(boxes[2 * node, side], boxes[2 * node + 1, side])


@inner
def _side(points: Floats, segment: int, k: int) -> float:
    """Positive where a point lies on a segment's left, and exactly zero on either of its ends."""
    x, y = points[segment, 0], points[segment, 1]
    dx, dy = points[segment + 1, 0] - x, points[segment + 1, 1] - y
    return float(dx * (points[k, 1] - y) - dy * (points[k, 0] - x))


@inner
def _cross(points: Floats, boxes: Floats, ways: Ints, stack: Ints, rows: Floats) -> int:
    """Descend pairs of nodes of one level. Returns the number of rows needed."""
    size, count, depth = len(ways) // 2, 0, 1
    stack[0] = stack[1] = 1
    while depth:
        depth -= 1
        a, b = stack[2 * depth], stack[2 * depth + 1]
        if a < size:
            for pair in range(4):
                c, d = 2 * a + (pair >> 1), 2 * b + (pair & 1)
                # A stretch that goes one way along an axis cannot cross itself.
                if (c < d or (c == d and ways[c] == _BOTH_WAYS_IN_X + _BOTH_WAYS_IN_Y)) and (
                    max(
                        max(boxes[c, 0] + boxes[d, 2], boxes[d, 0] + boxes[c, 2]),
                        max(boxes[c, 1] + boxes[d, 3], boxes[d, 1] + boxes[c, 3]),
                    )
                    <= 0
                ):
                    stack[2 * depth], stack[2 * depth + 1], depth = c, d, depth + 1
            continue
        a, b = a - size, b - size
        a0, a1 = _side(points, b, a), _side(points, b, a + 1)
        b0, b1 = _side(points, a, b), _side(points, a, b + 1)
        if a0 * a1 < 0 and b0 * b1 < 0:
            if count + 2 <= len(rows):
                step = 1.0 if a1 > 0 else -1.0
                one, other = rows[count], rows[count + 1]
                one[SEGMENT], one[SHARE], one[STEP] = a, a0 / (a0 - a1), step
                other[SEGMENT], other[SHARE], other[STEP] = b, b0 / (b0 - b1), -step
            count += 2
    return count
