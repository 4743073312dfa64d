"""From loose triangles to closed bodies: welding, turning outwards and closing small leaks."""

from collections import defaultdict

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding, place_of
from beadpath_core.geometry import meshes
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.geometry.meshes import area_of
from beadpath_core.geometry.numbering import numbered
from beadpath_core.kernels.decorators import inner, kernel
from beadpath_core.part import nesting
from beadpath_core.part.model import Body

_WELD = 1e-5  # of the mesh's size: what six digits in a text file can be off by
_WIDEST_WELD = 0.02  # mm: what two decimals can be off by
_LEAK = 0.05  # of a shell's surface: a larger opening makes it an open surface
_CRACK = 0.002  # the same for a meshed CAD solid, where more than this is a lost face
_FLAT = 1e-7  # of the cube on a shell's size: less volume than this encloses nothing


class OpenSurfaceError(InputError):
    """Triangles that enclose nothing."""


def closed_bodies(
    corners: Floats, name: str = "", *, from_cad: bool = False
) -> tuple[list[Body], list[Finding]]:
    """From (n, 3, 3) triangle corners in mm, the closed bodies and what was mended to close them.

    A cavity belongs to the body round it. Triangles that enclose nothing raise OpenSurfaceError.
    """
    shells, findings = closed_shells(corners, name, from_cad=from_cad)
    return nesting.bodies_of(shells, findings, trusts_winding=from_cad), findings


def closed_shells(
    corners: Floats, name: str = "", *, from_cad: bool = False
) -> tuple[list[Body], list[Finding]]:
    """The connected, closed surfaces of (n, 3, 3) triangle corners, wound as most of each is."""
    if not np.isfinite(corners).all():
        raise InputError("The mesh holds coordinates that are not numbers. Export it again.")
    vertices, triangles = _welded(corners)
    if not len(triangles):
        raise OpenSurfaceError("The mesh holds no triangle with an area. Export it again.")
    sides = meshes.Sides(triangles)
    findings: list[Finding] = []
    if sides.surplus.any() or (sides.uses > 2).any():
        sides = _stitched(vertices, sides, from_cad=from_cad)
    if sides.uses.max(initial=0) > 2 or not from_cad:
        sides = _without_twins(sides, from_cad=from_cad)
    triangles = sides.triangles
    if len(triangles) < len(corners) and not from_cad:
        message = f"{len(corners) - len(triangles)} repeated or collapsed triangles were dropped."
        findings.append(Finding("leak-closed", message))
    largest_leak = _CRACK if from_cad else _LEAK
    shell, patch, flipped = _shells(sides)
    is_closed = not (flipped.any() or sides.surplus.any())
    triangles[flipped] = triangles[flipped, ::-1]
    order = np.argsort(shell, kind="stable")
    shells, refusals = [], []
    for members in np.split(order, np.flatnonzero(np.diff(shell[order])) + 1):
        own = triangles.take(members, axis=0)
        if not from_cad and np.ptp(patch[members]):
            own, is_closed = nesting.wound_alike(vertices, own, patch[members]), False
        own = own.ravel()
        local, firsts = numbered(own)
        piece = Body(name, vertices.take(own[firsts], axis=0), local.reshape(-1, 3))
        rims = [] if is_closed else _rims(meshes.Sides(piece.triangles).open_edges())
        try:
            shells.append(_sealed(piece, rims, largest_leak, findings))
        except OpenSurfaceError as error:
            refusals.append((area_of(piece.vertices[piece.triangles]).sum(), error, piece))
    for area, refusal, piece in sorted(refusals, key=lambda entry: -entry[0])[:5]:
        if area > _LEAK * area_of(corners).sum() or not shells:
            raise refusal
        message = f"A loose surface of {area:.3g} mm2 is not built."
        findings.append(Finding("geometry-ignored", message, position=place_of(piece.box.mean(0))))
    return shells, findings


def _welded(corners: Floats) -> tuple[Floats, Ints]:
    points = corners.reshape(-1, 3) + 0.0
    number, firsts = numbered(points.view(np.int64))
    return points.take(firsts, axis=0), _with_area(number.reshape(-1, 3))


def _with_area(triangles: Ints) -> Ints:
    a, b, c = triangles.T
    return triangles.compress((a != b) & (b != c) & (c != a), axis=0)


def _without_twins(sides: meshes.Sides, *, from_cad: bool) -> meshes.Sides:
    """Each triangle once, however it is wound. A wall between two bodies goes altogether."""
    triangles = sides.triangles
    if sides.uses.max(initial=0) <= 2 and sides.uses.min(initial=2) == 2 and len(triangles) > 2:
        return sides
    if from_cad:  # its windings are right, so opposite twins cancel by themselves
        steps = (triangles.argmin(axis=1)[:, None] + np.arange(3)) % 3
        keys = np.take_along_axis(triangles, steps, 1)
    else:
        keys = np.sort(triangles, axis=1)
    _, first, copies = np.unique(keys, axis=0, return_index=True, return_counts=True)
    order = np.argsort(first)
    single, is_twin = meshes.Sides(triangles[first[order]]), copies[order] > copies.min()
    if from_cad or not is_twin.any():
        return single
    patch = _shells(single)[1]
    uses = single.uses[single.edge].reshape(-1, 3)
    has_single = np.bincount(patch, ~is_twin) > 0
    has_branch = np.bincount(patch, ((uses > 2) & (uses % 2 == 1)).any(axis=1)) > 0
    is_wall = (~has_single & has_branch)[patch]
    return meshes.Sides(single.triangles[~is_wall])


def _stitched(vertices: Floats, sides: meshes.Sides, *, from_cad: bool) -> meshes.Sides:
    """Weld the vertices of open edges that differ by rounding, no further than closes them."""
    from scipy.spatial import cKDTree

    def loose_edges(of: meshes.Sides) -> Ints:
        """Those of one triangle, even if it is there twice."""
        unique = meshes.Sides(np.unique(np.sort(of.triangles, axis=1), axis=0))
        ends = unique.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        return of.open_edges() if from_cad else ends[unique.uses[unique.edge] == 1]

    size = float(np.ptp(vertices, axis=0).max())
    widest = _WELD * size if from_cad else max(_WELD * size, min(_WIDEST_WELD, size / 1000))
    best, edges, radius = sides, loose_edges(sides), _WELD * size / 3
    loose, fewest = np.unique(edges), len(edges)
    while fewest and radius < widest:
        radius = min(3 * radius, widest)
        pairs = loose[cKDTree(vertices[loose]).query_pairs(radius, output_type="ndarray")]
        group, parity = np.arange(len(vertices)), np.zeros(len(vertices), np.int64)
        _unite(pairs.reshape(-1, 2), np.zeros(len(pairs), np.int64), group, parity)
        welded = meshes.Sides(_with_area(group[sides.triangles]))
        if (count := len(loose_edges(welded))) < fewest:
            best, fewest = welded, count
    return best


def _shells(sides: meshes.Sides) -> tuple[Ints, Ints, Flags]:
    """Each triangle's shell, its patch, and whether it is wound against most of that patch.

    A patch ends at edges where more than two triangles meet.
    """
    first = sides.firsts[sides.edge]
    later = (first != np.arange(len(first))).nonzero()[0]
    pairs, count = np.column_stack([first[later], later]) // 3, len(sides.triangles)
    # Only an edge of exactly two triangles says how they must be wound.
    alone = sides.uses[sides.edge[later]] == 2
    clash = (sides.ascending[first[later]] == sides.ascending[later]).astype(np.int64)
    patch, parity = np.arange(count), np.zeros(count, np.int64)
    _unite(pairs.compress(alone, axis=0), clash[alone], patch, parity)
    odd_share = np.bincount(patch, parity, count) / np.maximum(np.bincount(patch, None, count), 1)
    flipped = parity != (odd_share > 0.5)[patch]
    shell = patch.copy()
    _unite(pairs[~alone], clash[~alone], shell, parity)
    return shell, patch, flipped


@inner
def _root(item: int, parent: Ints, parity: Ints) -> tuple[int, int]:
    odd = 0
    while parent[item] != item:
        above = parent[item]
        parent[item], parity[item] = parent[above], parity[item] ^ parity[above]
        odd, item = odd ^ parity[item], parent[item]
    return item, odd


@kernel
def _unite(pairs: Ints, differ: Ints, parent: Ints, parity: Ints) -> None:
    """Union-find: leaves each item's lowest relative, and whether the two differ."""
    for k in range(len(pairs)):
        a, odd_a = _root(pairs[k, 0], parent, parity)
        b, odd_b = _root(pairs[k, 1], parent, parity)
        if a != b:
            parent[max(a, b)], parity[max(a, b)] = min(a, b), odd_a ^ odd_b ^ differ[k]
    for item in range(len(parent)):
        parent[item], parity[item] = _root(item, parent, parity)


def _rims(edges: Ints) -> list[list[int]]:
    """The closed chains that open edges form, split where one passes a vertex twice."""
    onward = defaultdict(list)
    for start, end in edges.tolist():
        onward[start].append(end)
    rims = []
    for start in list(onward):
        walk, seen = [start], {start: 0}
        while onward[walk[-1]]:
            vertex = onward[walk[-1]].pop()
            if vertex in seen:
                rims.append(walk[seen[vertex] :])
                for passed in rims[-1][1:]:
                    del seen[passed]
                del walk[seen[vertex] + 1 :]
            else:
                seen[vertex] = len(walk)
                walk.append(vertex)
    return rims


def _sealed(
    shell: Body, rims: list[list[int]], largest_leak: float, findings: list[Finding]
) -> Body:
    """The shell with a fan over each opening, if all of them together are small."""
    sealed = shell
    if rims:
        hubs = np.array([shell.vertices[rim].mean(axis=0) for rim in rims])
        fans = [
            np.column_stack([np.roll(rim, -1), rim, np.full(len(rim), hub)])
            for hub, rim in enumerate(rims, len(shell.vertices))
        ]
        vertices = np.concatenate([shell.vertices, hubs])
        sealed = Body(shell.name, vertices, np.concatenate([shell.triangles, *fans]))
        openings = np.array([area_of(vertices[fan]).sum() for fan in fans])
        surface, where = area_of(vertices[shell.triangles]).sum(), place_of(hubs[openings.argmax()])
        # One lost triangle is a leak even where it is large, since its place is certain.
        if openings[[len(rim) > 3 for rim in rims]].sum() > largest_leak * surface:
            raise OpenSurfaceError(
                f"The part is an open surface, not a solid: it has an opening of "
                f"{openings.max():.4g} mm2 round {where}. Close or thicken it in CAD."
            )
        message = f"{len(rims)} leak(s) of {openings.sum():.3g} mm2 in all were closed."
        findings.append(Finding("leak-closed", message, position=where))
    if abs(sealed.volume) <= _FLAT * float(np.ptp(shell.box, axis=0).prod()) or sealed.volume == 0:
        del findings[len(findings) - bool(rims) :]
        raise OpenSurfaceError("The part is a surface that encloses nothing. Thicken it in CAD.")
    return sealed
