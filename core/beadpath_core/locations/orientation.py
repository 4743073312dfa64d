"""The tool's orientation along a deposit. Its z points into the surface."""

import math
from functools import lru_cache

import numpy as np

from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats, cross, dots, norms, unit
from beadpath_core.kernels.decorators import kernel
from beadpath_core.locations import depositing
from beadpath_core.locations.model import Motion, Pinned, Rows, Track
from beadpath_core.settings.process import Process

_CORNER = math.radians(20)
_RADIAL_STEP = math.radians(15)


def follows_path(process: Process) -> bool:
    """Whether the orientation depends on the direction of travel."""
    return process.tool_spin == "path" or bool(process.lead_angle or process.side_angle)


def _arriving_and_leaving(track: Track) -> tuple[Floats, Floats]:
    every = np.arange(len(track.is_arc))
    return track.moves.tangents(every, np.ones(len(every))), track.moves.tangent


def with_room_to_turn(track: Track, process: Process) -> Track:
    """More locations where the tool must turn in a short stretch, not along a whole move."""
    if not follows_path(process) and process.tool_spin != "radial":
        return track
    deposit, width, wanted = track.rows, process.path_width, []
    length = track.moves.length
    along = np.append(0, np.cumsum(length))
    if follows_path(process) and not deposit["ahead"].any():
        arriving, leaving = _arriving_and_leaving(track)
        for move in np.flatnonzero(dots(arriving[:-1], leaving[1:]) < math.cos(_CORNER)):
            wanted += [
                along[move + 1] + side * width
                for side, k in ((-1, move), (1, move + 1))
                if length[k] > 2.5 * width
            ]
    if process.tool_spin == "radial":
        out = _spin_directions(deposit, process)[track.ends]
        angles = np.arccos(dots(out[:-1], out[1:]).clip(-1, 1))
        for move in np.flatnonzero(~track.is_arc & (angles > 2 * _RADIAL_STEP)):
            count = min(math.ceil(angles[move] / _RADIAL_STEP), int(length[move] / width))
            wanted += np.linspace(along[move], along[move + 1], count + 1)[1:-1].tolist()
    for station in wanted:
        track, _ = depositing.split(track, station, process)
    return _keeping_lean(track, process)


def _keeping_lean(track: Track, process: Process) -> Track:
    """Shorter arcs where the lean swings round a tool that does not spin with it.

    A controller takes the shortest turn between an arc's ends. Halfway through a swing s, that
    leaves only cos(s / 2) of the lean.
    """
    lean = math.degrees(_lean(process)[0])
    if lean <= process.angle_tolerance or process.tool_spin == "path" or not track.is_arc.any():
        return track
    normal = track.rows["normal"][track.ends]
    x = _spin_directions(track.rows, process)[track.ends]
    arriving, leaving = _arriving_and_leaving(track)
    start, end = (
        np.arctan2(dots(way, cross(normal[own], x[own])), dots(way, x[own]))
        for way, own in ((leaving, np.s_[:-1]), (arriving, np.s_[1:]))
    )
    swing, most = (
        np.abs(frames.wrapped(end - start)),
        2 * math.acos(1 - process.angle_tolerance / lean),
    )
    counts = np.ceil(swing * track.is_arc / most - 1e-3).astype(np.int64)
    counts = counts.clip(1, depositing.most_parts(track, process))
    return depositing.divided(track, counts, ~track.is_arc)[0] if counts.max() > 1 else track


def _lean(process: Process) -> tuple[float, float, float]:
    """The tool's angle from the normal, and the tangents of its lead and side angles."""
    lead, side = (math.tan(math.radians(a)) for a in (process.lead_angle, process.side_angle))
    return math.atan(math.hypot(lead, side)), lead, side


def _spin_directions(deposit: Rows, process: Process) -> Floats:
    """The upright tool's x at each row, under a spin that does not follow the path."""
    if process.tool_spin == "radial":
        return _flattened(deposit["position"] - process.spin_centre, deposit["normal"])
    return carried(deposit["normal"])  # towards the robot, where a six-axis wrist has the most room


def _flattened(vectors: Floats, normals: Floats) -> Floats:
    """Unit vectors in the surface. Where one has no direction there, the one before serves."""
    flat = vectors - normals * dots(vectors, normals)[:, None]
    known = norms(flat) > 1e-6
    source = np.maximum.accumulate(np.where(known, np.arange(len(flat)), known.argmax()))
    flat = flat[source] - normals * dots(flat[source], normals)[:, None]
    lost = norms(flat) < 1e-6
    flat[lost] = frames.z_onto(normals[lost])[:, :, 0]
    return unit(flat)


def directions(deposit: Rows) -> Floats:
    """The direction of travel at each row, in the surface; at a corner, halfway round it."""
    if deposit["ahead"].any():
        return _flattened(deposit["ahead"], deposit["normal"])
    track = Track(deposit)
    arriving, leaving = _arriving_and_leaving(track)
    result = np.zeros((len(deposit), 3))
    result[track.ends[1:]] += arriving
    result[track.ends[:-1]] += leaving
    vias = np.flatnonzero(deposit["motion"] == Motion.VIA)
    result[vias] = deposit["position"][vias + 1] - deposit["position"][vias - 1]
    return _flattened(result, deposit["normal"])


def quaternions(deposit: Rows, process: Process) -> Floats:
    """The tool's orientation at each row."""
    normal, is_turned = deposit["normal"], deposit["pinned"] & Pinned.TURN.value > 0
    needs_direction = follows_path(process) or np.count_nonzero(is_turned)
    is_fixed = process.tool_spin == "fixed" and not needs_direction
    if is_fixed and not np.count_nonzero(normal != normal[0]):
        return _fixed(tuple(normal[0].tolist()), process.spin_angle).repeat(len(deposit), axis=0)
    ahead = directions(deposit) if needs_direction else normal
    x = ahead if process.tool_spin == "path" else _spin_directions(deposit, process)
    spin = np.where(is_turned, deposit["turn"], math.radians(process.spin_angle))
    x, z = frames.turned(np.where(is_turned[:, None], ahead, x), -normal, spin), -normal
    if follows_path(process):
        lean, lead, side = _lean(process)
        axis = cross(normal, lead * ahead + side * cross(normal, ahead))
        x, z = (frames.turned(v, unit(axis), lean) for v in (x, z))
    return frames.quaternions_of(np.stack([x, cross(z, x), z], axis=-1))


@lru_cache(maxsize=16)
def _fixed(normal: tuple[float, ...], spin_angle: float) -> Floats:
    """The one orientation of a flat layer."""
    normals = np.array([normal])
    x = frames.turned(carried(normals), -normals, math.radians(spin_angle))
    return frames.quaternions_of(np.stack([x, cross(-normals, x), -normals], axis=-1))


def carried(normals: Floats) -> Floats:
    """The fixed spin's x, taken along changing normals without any turn about them."""
    result = np.tile(-frames.z_onto(normals[0])[:, 0], (len(normals), 1))
    if (normals != normals[0]).any():
        _reflect_along(unit(normals[:-1] + normals[1:]), result)
    return result


@kernel
def _reflect_along(halfway: Floats, x: Floats) -> None:
    for k in range(len(halfway)):
        share = x[k, 0] * halfway[k, 0] + x[k, 1] * halfway[k, 1] + x[k, 2] * halfway[k, 2]
        for axis in range(3):
            x[k + 1, axis] = x[k, axis] - 2 * share * halfway[k, axis]
