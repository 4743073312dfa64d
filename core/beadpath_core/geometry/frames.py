"""Rotations as 3 x 3 matrices and as quaternions, scalar part first, and frames as 4 x 4."""

import math
from collections.abc import Sequence

import numpy as np

from beadpath_core.geometry.arrays import Floats, angles_of, cross, dots, norms, unit

_IDENTITY = np.eye(4)


def about_z(angle: float) -> Floats:
    """The rotation about z."""
    return about(2, np.array(angle))


def about(axis: int, angles: Floats) -> Floats:
    """The rotations about x (0), y (1) or z (2), one for each angle."""
    matrices = np.zeros((*np.shape(angles), 3, 3))
    first, second = (axis + 1) % 3, (axis + 2) % 3
    matrices[..., axis, axis] = 1
    matrices[..., first, first] = matrices[..., second, second] = np.cos(angles)
    matrices[..., second, first], matrices[..., first, second] = np.sin(angles), -np.sin(angles)
    return matrices


def applied(matrices: Floats, vectors: Floats) -> Floats:
    """Each vector times its matrix."""
    return np.asarray(np.einsum("...ij,...j->...i", matrices, vectors))


def turns_between(a: Floats, b: Floats) -> Floats:
    """The angle of the shortest turn between each pair of unit quaternions."""
    return np.asarray(4 * np.arcsin(np.minimum(norms(a - b), norms(a + b)).clip(0, 2) / 2))


def swung(start: Floats, end: Floats, shares: Floats) -> Floats:
    """Unit vectors of any dimension, at shares of the great circle between each pair."""
    angle = np.maximum(angles_of(start, end), 1e-9)[..., None]
    shares = shares[..., None]
    return unit(start * np.sin((1 - shares) * angle) + end * np.sin(shares * angle))


def slerp(start: Floats, end: Floats, shares: Floats) -> Floats:
    """Quaternions at shares of the shortest turn between each pair, as controllers turn a tool."""
    return swung(start, np.where(dots(start, end)[..., None] < 0, -end, end), shares)


def wrapped(angles: Floats) -> Floats:
    """Each angle between -pi and pi."""
    return np.asarray(angles - math.tau * np.round(angles / math.tau))


def z_onto(directions: Floats) -> Floats:
    """The shortest rotation that takes z to each direction; for -z, a half turn about x."""
    x, y, z = np.moveaxis(unit(directions), -1, 0)
    quaternions = np.stack([1 + z, -y, x, np.zeros_like(z)], axis=-1)
    opposite = (z < -1 + 1e-12)[..., None]
    matrices = matrices_of(np.where(opposite, np.array([0.0, 1.0, 0.0, 0.0]), quaternions))
    whole = np.round(matrices)  # so that a build along an axis keeps its exact coordinates
    return np.where(np.abs(matrices - whole) < 1e-14, whole, matrices)


def matrices_of(quaternions: Floats) -> Floats:
    """The rotation matrix of each quaternion, of any length."""
    w, x, y, z = np.moveaxis(unit(quaternions), -1, 0)
    entries = [
        *(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        *(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        *(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    ]
    return np.stack(entries, axis=-1).reshape(*quaternions.shape[:-1], 3, 3)


def quaternions_of(matrices: Floats) -> Floats:
    """The quaternions of (n, 3, 3) matrices, each with the sign nearest to the one before."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(matrices, 0, -1)
    # Each row is the quaternion times one of its own parts; the largest part is the most exact.
    rows = np.array(
        [
            [1 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1 - xx - yy + zz],
        ]
    )
    largest = np.argmax(rows[[0, 1, 2, 3], [0, 1, 2, 3]], axis=0)
    quaternions = unit(rows[largest, :, np.arange(len(matrices))])
    flips = np.where(dots(quaternions[:-1], quaternions[1:]) < 0, -1.0, 1.0)
    quaternions[1:] *= np.cumprod(flips)[:, None]
    return quaternions


def turned(vectors: Floats, axes: Floats, angles: Floats | float) -> Floats:
    """Each vector turned about its unit axis."""
    cos, sin = np.cos(angles)[..., None], np.sin(angles)[..., None]
    along = axes * dots(axes, vectors)[..., None]
    return np.asarray(along + (vectors - along) * cos + cross(axes, vectors) * sin)


def frame(rotation: Floats, origin: Floats | Sequence[float] = (0.0, 0.0, 0.0)) -> Floats:
    """A 4 x 4 frame."""
    result = _IDENTITY.copy()
    result[:3, :3], result[:3, 3] = rotation, origin
    return result


def moved(transform: Floats, points: Floats) -> Floats:
    """Points taken through a 4 x 4 transform."""
    return np.asarray(np.einsum("ij,...j->...i", transform[:3, :3], points) + transform[:3, 3])


def lifted(plane: Floats, xy: Floats) -> Floats:
    """2D points in a frame's x, y plane, as points in space."""
    return np.asarray(np.einsum("ij,kj->ki", plane[:3, :2], xy) + plane[:3, 3])


def inverse(rigid: Floats) -> Floats:
    """The inverse of a rigid 4 x 4 transform."""
    return frame(rigid[:3, :3].T, -rigid[:3, :3].T @ rigid[:3, 3])


def best_plane(points: Floats) -> Floats:
    """The frame whose x, y plane lies nearest to some points."""
    centre = points.mean(axis=0)
    normal = np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 0]
    return frame(z_onto(normal if normal[2] >= 0 else -normal), centre)


def zyx_angles(turns: Floats) -> Floats:
    """(n, 3): a, b and c of each rotation, as Rz(a) Ry(b) Rx(c)."""
    level = np.hypot(turns[:, 0, 0], turns[:, 1, 0])
    a = np.where(level > 1e-9, np.arctan2(turns[:, 1, 0], turns[:, 0, 0]), 0.0)
    rest = about(2, -a) @ turns  # so that c makes up for any a where b is 90 degrees
    b, c = np.arctan2(-turns[:, 2, 0], level), np.arctan2(-rest[:, 1, 2], rest[:, 1, 1])
    return np.column_stack([a, b, c])
