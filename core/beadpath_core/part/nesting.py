"""Which side of a closed surface is metal: cavities, and bodies that are inside out."""

from dataclasses import replace

import numpy as np

from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry.arrays import Floats, Ints, cross, dots, norms, unit
from beadpath_core.part.model import Body, joined

_NUDGE = 1e-5  # of a mesh's size: off a face, and short of the next one
_MOST_TESTS = 2e8  # patches times triangles
_SKEW_RAY = unit(np.array([0.5377, 0.3183, 0.7807]))  # along no edge that a designer would draw
_OFF_CENTRE = np.array([0.29, 0.34, 0.37])


def bodies_of(
    shells: list[Body], findings: list[Finding], *, trusts_winding: bool = False
) -> list[Body]:
    """A shell wholly within a body's metal is its cavity. Any other is a body, turned outwards.

    With `trusts_winding`, a shell that is wound like the body round it is a body too.
    """
    sizes, boxes = [shell.volume for shell in shells], np.array([shell.box for shell in shells])
    groups: dict[int, list[Body]] = {}
    for index in sorted(range(len(shells)), key=lambda k: -abs(sizes[k])):
        shell, host = shells[index], index
        is_round = ((boxes[:, 0] <= shell.box[0]) & (boxes[:, 1] >= shell.box[1])).all(axis=1)
        for k in (k for k in reversed(groups) if is_round[k]):
            is_alike = sizes[k] * sizes[index] > 0
            # Wound like a body, it must not even touch its host's skin.
            if not (is_alike and trusts_winding) and _holds(
                joined(groups[k]), shell, with_margin=is_alike
            ):
                host = k
                if is_alike:
                    message = "A shell within a body is wound like a body, and taken as a cavity."
                    where = place_of(shell.box.mean(axis=0))
                    findings.append(Finding("file-ambiguous", message, position=where))
                break
        if (sizes[index] > 0) != (host == index):
            shell = Body(shell.name, shell.vertices, shell.triangles[:, ::-1])
        groups.setdefault(host, []).append(shell)
    bodies = [groups[index] for index in sorted(groups)]
    return [
        each[0] if len(each) == 1 else replace(joined(each), name=each[0].name) for each in bodies
    ]


def wound_alike(vertices: Floats, triangles: Ints, patches: Ints) -> Ints:
    """The triangles of bodies that share edges, if some of them are inside out.

    Each patch is turned to face where a ray meets an even number of triangles. One with metal
    on both sides is dropped. Where all agree already, bodies may overlap, and nothing changes.
    """
    corners = vertices[triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    by_size = np.argsort(-norms(normals), kind="stable")
    _, firsts, patch = np.unique(patches[by_size], return_index=True, return_inverse=True)
    if len(firsts) * len(triangles) > _MOST_TESTS:
        return triangles
    samples, nudge = by_size[firsts], _NUDGE * np.ptp(corners.reshape(-1, 3), axis=0).max()
    middles, steps = _OFF_CENTRE @ corners[samples], unit(normals[samples]) * nudge
    sides = np.stack([middles + steps, middles - steps], axis=1)
    turns = np.array([[_winding(corners, point) for point in pair] for pair in sides])
    is_whole = np.abs(turns - turns.round()).max() < 1e-3
    if is_whole and (turns.min() > -0.5 or turns.max() < 0.5):
        return triangles
    is_metal = np.array([[_crossings(corners, point) % 2 for point in pair] for pair in sides])
    in_front, behind = is_metal[patch[np.argsort(by_size)]].T
    turned = np.where(in_front[:, None] == 1, triangles[:, ::-1], triangles)
    return np.asarray(turned[in_front != behind]) if (in_front != behind).any() else triangles


def _holds(outer: Body, inner: Body, *, with_margin: bool) -> bool:
    """Judged just off the inner shell, at its outermost triangles and some others."""
    corners = inner.vertices[inner.triangles]
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    corners, normals = corners[norms(normals) > 0], normals[norms(normals) > 0]
    middles = _OFF_CENTRE @ corners
    chosen = {
        *middles.argmin(0),
        *middles.argmax(0),
        *range(0, len(corners), 1 + len(corners) // 12),
    }
    nudge = _NUDGE * np.ptp(outer.box, axis=0).max() * np.sign(inner.volume)
    points = middles + unit(normals) * (nudge if with_margin else -nudge)
    around = outer.vertices[outer.triangles]
    return all(_winding(around, points[k]) > 0.5 for k in sorted(chosen))


def _winding(corners: Floats, point: Floats) -> float:
    """How often triangles wrap round a point, by their solid angle (Van Oosterom and Strackee)."""
    a, b, c = np.moveaxis(corners - point, 1, 0)
    la, lb, lc = norms(a), norms(b), norms(c)
    below = la * lb * lc + dots(a, b) * lc + dots(b, c) * la + dots(c, a) * lb
    return float(np.arctan2(dots(a, cross(b, c)), below).sum() / (2 * np.pi))


def _crossings(corners: Floats, point: Floats) -> int:
    """How many triangles a ray from a point meets, however they are wound."""
    a, b, c = np.moveaxis(corners - point, 1, 0)
    ahead = np.sign(dots(a, cross(b, c)))
    sides = [cross(u, v) @ _SKEW_RAY * ahead > 0 for u, v in ((a, b), (b, c), (c, a))]
    return int(np.all(sides, axis=0).sum())
