"""Ways from one path to the next that clear what has been built.

Within one flat build the straight line does, since both of its ends lie above the layer.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from beadpath_core.geometry import frames, meshes
from beadpath_core.geometry.arrays import Floats, dots, norms, unit
from beadpath_core.locations import checks
from beadpath_core.locations.model import Motion, Role, Rows, Track, joined_rows
from beadpath_core.locations.program import Operation, Program
from beadpath_core.part.placement import Build

_HOP = 50.0  # mm from the work, where the tool turns to another direction
_LONGEST_TURN = math.radians(45)
_STEP_ROUND = math.radians(15)
_DEEPEST_SPLIT = 6


def with_travel(program: Program, builds: Sequence[Build]) -> Program:
    """The program with locations before each path that cannot be reached in a straight line."""
    operations = program.operations
    height_over = cache(_height_function)
    boxes = np.array([_box(build) for build in builds])
    result = operations[:1]
    for before, operation in itertools.pairwise(operations):
        build = builds[operation.build - 1]
        start, end = before.track.rows[-1:], operation.track.rows[:1]
        is_same = before.build == operation.build
        if is_same and build.kind == "revolved":
            rows = _round_the_axis(start, end, build)
        elif is_same and build.kind == "substrate":
            rows = _over_the_surface(start, end, height_over(build), _DEEPEST_SPLIT)
        elif build.kind != "imported" and operation.build > 1:
            rows = _over_the_work(start, end, boxes[: operation.build - is_same], is_same=is_same)
        else:
            rows = end[:0]
        result.append(led_in(operation, _in_short_turns(start, rows, end)))
    return program.with_operations([operation] for operation in result)


def led_in(operation: Operation, rows: Rows) -> Operation:
    """The operation with travel rows before its own."""
    if not len(rows):
        return operation
    rows = as_travel(rows, operation.process.travel_speed)
    return replace(operation, track=Track(joined_rows([rows, operation.track.rows])))


def as_travel(rows: Rows, speed: float) -> Rows:
    """A copy of rows that deposits nothing."""
    rows = rows.copy()
    rows["role"], rows["motion"], rows["speed"] = Role.CLEAR, Motion.LINEAR, speed
    rows["zone"], rows["weld"], rows["width"], rows["error"], rows["pinned"] = b"z1", b"", 0, 0, 0
    return rows


def way_out(point: Floats, direction: Floats, box: Floats) -> Floats:
    """Where a ray last leaves a box. One that never meets the box stays where it is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        near, far = np.sort(np.nan_to_num((box - point) / direction, nan=np.inf), axis=0)
    return point + direction * (far.min() if far.min() > max(near.max(), 0) else 0.0)


def _box(build: Build) -> Floats:
    corners = frames.moved(build.frame, np.array(np.meshgrid(*build.box.T)).reshape(3, -1).T)
    if build.substrate:
        corners = np.vstack([corners, build.substrate.moved(build.frame).box])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _over_the_work(start: Rows, end: Rows, boxes: Floats, *, is_same: bool) -> Rows:
    """Back along the tool out of the box round the work, over its top, and in again."""
    a, b = start["position"][0], end["position"][0]
    line = np.linspace(a, b, 2 + int(math.dist(a, b)))[:, None]
    if is_same and not ((line > boxes[:, 0]) & (line < boxes[:, 1])).all(axis=2).any():
        return end[:0]
    box = np.array([boxes[:, 0].min(axis=0) - _HOP, boxes[:, 1].max(axis=0) + _HOP])
    rows = joined_rows([start, start, end, end])
    for row in rows:
        row["position"] = way_out(row["position"], row["normal"], box)
    for low, high in ((0, 1), (3, 2)):  # from under the work, first out to its side
        if rows["position"][low, 2] <= box[0, 2] + 1e-6:
            rows["position"][high, 0] = box[0, 0]
    tops = rows[1:3].copy()
    tops["position"][:, 2] = max(box[1, 2], *rows["position"][:, 2])
    return joined_rows([rows[:2], tops, rows[2:]])


def _round_the_axis(start: Rows, end: Rows, build: Build) -> Rows:
    """Out to a radius that clears the body between the two, and round by the shorter way."""
    assert build.substrate
    ends = frames.moved(
        frames.inverse(build.frame), np.vstack([start["position"], end["position"]])
    )
    x, radii, angles = ends[:, 0], norms(ends[:, 1:]), np.arctan2(ends[:, 1], ends[:, 2])
    body = build.substrate.vertices
    between = body[(body[:, 0] >= x.min()) & (body[:, 0] <= x.max())]
    rise = build.box[1, 2] - norms(body[:, 1:]).max() + 5  # of all layers, and a margin
    radius = max(*radii, norms(between[:, 1:]).max(initial=0.0) + rise)
    sweep = float(frames.wrapped(angles[1] - angles[0]))
    step = min(_STEP_ROUND, math.sqrt(8 / radius))  # so that a chord dips by 1 mm at most
    shares = np.linspace(0, 1, max(math.ceil(abs(sweep) / step), 4) + 1)
    on_way = angles[0] + sweep * shares
    rows = np.repeat(end, len(shares))
    points = [x[0] + (x[1] - x[0]) * shares, radius * np.sin(on_way), radius * np.cos(on_way)]
    rows["position"] = frames.moved(build.frame, np.column_stack(points))
    # The tool turns with the body, and meanwhile to what the next path needs.
    axes = build.frame[:3, :3]
    carried = axes @ frames.about(0, -sweep * shares) @ axes.T
    tools = frames.matrices_of(np.vstack([start["quaternion"], end["quaternion"]]))
    first, last = frames.quaternions_of(np.array([tools[0], carried[-1].T @ tools[1]]))
    turns = _tools_between(first, last, shares)
    rows["quaternion"] = frames.quaternions_of(carried @ turns)
    normals = frames.swung(start["normal"][0], end["normal"][0] @ carried[-1], shares)
    rows["normal"] = frames.applied(carried, normals)
    return rows


def _height_function(build: Build) -> Callable[[Floats], Floats]:
    from scipy.spatial import cKDTree

    assert build.substrate
    corners = build.substrate.moved(build.frame).vertices[build.substrate.triangles]
    spacing = max(1.0, math.sqrt(meshes.area_of(corners).sum() / 50_000))
    points, normals = meshes.surface_points(corners, spacing)
    tree = cKDTree(points)

    def height(places: Floats) -> Floats:
        distance, nearest = tree.query(places)
        return np.asarray(np.copysign(distance, dots(places - points[nearest], normals[nearest])))

    return height


def _over_the_surface(
    start: Rows, end: Rows, height: Callable[[Floats], Floats], depth: int
) -> Rows:
    """Lift the middle of a line that dips towards the substrate, and so on for its halves."""
    heights = height(np.linspace(start["position"][0], end["position"][0], 33))
    level = min(heights[0], heights[-1])
    if heights.min() > level - 1 or not depth:
        return end[:0]
    middle = Track(joined_rows([start, end])).rows_at(np.array([0]), np.array([0.5]))
    for _ in range(8):
        middle["position"] += unit(middle["normal"]) * max(level - height(middle["position"])[0], 0)
    before, after = (
        _over_the_surface(a, b, height, depth - 1) for a, b in ((start, middle), (middle, end))
    )
    return joined_rows([before, middle, after])


def _in_short_turns(start: Rows, rows: Rows, end: Rows) -> Rows:
    """The rows between two others, less repeats, and with more where the tool turns far."""
    if not len(rows) and abs(start["quaternion"][0] @ end["quaternion"][0]) > 0.99:
        return rows
    way = joined_rows([start, rows, end])
    kept = ~checks.too_close(way["position"], way["quaternion"])
    way = way[np.concatenate([[True], kept[:-1], [True]])]
    if len(way) > 2 and checks.too_close(way["position"][-2:], way["quaternion"][-2:])[0]:
        way = np.delete(way, -2)
    track = Track(way)
    where = track.sampled(np.maximum(np.ceil(track.turns / _LONGEST_TURN - 1e-6), 1).astype(int))
    move, share = where.move[1:-1], where.share[1:-1]
    rows = track.rows_at(move, share)
    quaternions = way["quaternion"]
    rows["quaternion"] = frames.quaternions_of(
        _tools_between(quaternions[move], quaternions[move + 1], share)
    )
    return rows


def _tools_between(start: Floats, end: Floats, shares: Floats) -> Floats:
    """Rotations whose z takes the shortest way. With much spin, a slerp swings it far aside."""
    tools = frames.matrices_of(frames.slerp(start, end, shares))
    axes = frames.swung(frames.matrices_of(start)[..., 2], frames.matrices_of(end)[..., 2], shares)
    return np.asarray(tools @ frames.z_onto(frames.applied(tools.mT, axes)))
