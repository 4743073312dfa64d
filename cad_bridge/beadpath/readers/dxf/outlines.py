"""Joining loose curves into closed outlines, across small gaps. It knows nothing of DXF."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np
import shapely

from beadpath_core.errors import InputError
from beadpath_core.geometry import areas
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Floats, norms
from beadpath_core.geometry.polylines import stations

_TOUCHING = 1e-5  # mm
_NEARLY_CLOSED = 0.05  # a gap, as a share of the length of the curves on either side


@dataclass
class Outlines:
    """The area inside each closed outline, and the curves that belong to none."""

    closed: list[Area] = field(default_factory=list)
    open: list[Floats] = field(default_factory=list)
    gaps: list[tuple[float, Floats]] = field(default_factory=list)
    """The size and place of each gap that was closed."""


def outlines(curves: list[Floats], gap: float) -> Outlines:
    """Follow curves end to end first, so that a line across an outline does not split it."""
    found = Outlines()
    chains = _without_twins(curves)
    for reach in (_TOUCHING, gap / 100, gap):
        chains = _closed_off(_chained(chains, max(reach, _TOUCHING), found), found)
        chains = _without_near_twins(chains, found.closed, gap)
    if chains:  # what is left overlaps, overshoots or meets in a T
        _close_network(chains, max(gap, _TOUCHING), found)
    # Ends that overshoot each other enclose crumbs.
    found.closed = [shape for shape in found.closed if shape.area > gap**2]
    _require_no_gap(found, gap)
    return found


def closed_only(curves: list[Floats], gap: float) -> list[Area]:
    """The areas inside the curves that close end to end."""
    found = Outlines()
    if curves:
        _closed_off(_chained(_without_twins(curves), max(gap, _TOUCHING), found), found)
    return [shape for shape in found.closed if shape.area > gap**2]


def _without_near_twins(chains: list[Floats], closed: list[Area], gap: float) -> list[Floats]:
    """Drop each chain that runs all its way within the gap of outlines or of longer chains."""
    chains = sorted(chains, key=lambda chain: -stations(chain)[-1])
    lines = [*shapely.boundary(closed), *map(shapely.linestrings, chains)] if chains else []
    tree, is_kept = shapely.STRtree(lines), np.ones(len(lines), bool)
    for k in range(len(closed), len(lines)):
        line = lines[k]
        # A speck lies within the gap of its own neighbours.
        if (
            line.length > 3 * gap
            and (tree.query(line.interpolate(0.5, normalized=True), "dwithin", gap) < k).any()
        ):
            near = [lines[j] for j in tree.query(line, "dwithin", gap) if j < k and is_kept[j]]
            is_kept[k] = not shapely.union_all(shapely.buffer(near, gap)).covers(line)
    return [chain for chain, kept in zip(chains, is_kept[len(closed) :], strict=False) if kept]


def _without_twins(curves: list[Floats]) -> list[Floats]:
    def key(points: Floats) -> bytes:
        return (points.round(4) + 0.0).tobytes()

    return list({min(key(curve), key(curve[::-1])): curve for curve in curves}.values())


def _ends(chains: list[Floats]) -> Floats:
    return np.array([chain[end] for chain in chains for end in (0, -1)]).reshape(-1, 2)


def _chained(chains: list[Floats], reach: float, found: Outlines) -> list[Floats]:
    """Join ends that have each other, and nothing else, within reach."""
    ends = _ends(chains)
    tips = shapely.points(ends)
    a, b = shapely.STRtree(tips).query(tips, "dwithin", reach)
    is_speck = np.array([stations(chain)[-1] < 3 * reach for chain in chains], dtype=bool)
    real = (a != b) & ~((a // 2 == b // 2) & is_speck[a // 2])
    a, b = a[real], b[real]
    own = (a // 2 == b // 2) & (norms(ends[a] - ends[b]) <= _TOUCHING)  # a circle needs no other
    keep = own | ~(np.isin(a, a[own]) | np.isin(b, a[own]))
    a, b = a[keep], b[keep]
    company = np.bincount(a, minlength=len(ends))
    alone = (company[a] == 1) & (company[b] == 1)
    partner = dict(zip(a[alone].tolist(), b[alone].tolist(), strict=True))
    found.gaps += [(float(norms(ends[i] - ends[j])), ends[i]) for i, j in partner.items() if i < j]
    return _walked(chains, partner)


def _walked(chains: list[Floats], partner: dict[int, int]) -> list[Floats]:
    """Ends are numbered 2k and 2k + 1. A chain that comes round ends on its first point."""
    joined, done = [], set()
    for first in sorted(range(2 * len(chains)), key=lambda end: end in partner):
        end: int | None = first
        parts = []
        while end is not None and end // 2 not in done:
            done.add(end // 2)
            parts.append(chains[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1)
        if parts:
            joined.append(np.concatenate([*parts, parts[0][: int(end is not None)]]))
    return joined


def _closed_off(chains: list[Floats], found: Outlines) -> list[Floats]:
    """Take the closed chains as outlines, and return the rest."""
    rest = []
    for chain in chains:
        inside = areas.EMPTY
        if len(chain) > 3 and (chain[0] == chain[-1]).all():
            inside = _filled(
                shapely.union_all([shapely.linestrings(chain)], grid_size=_TOUCHING / 10)
            )
        if inside.area > _TOUCHING * stations(chain)[-1]:
            found.closed += areas.islands(inside)
        else:
            rest.append(chain)
    return rest


def _filled(linework: Area) -> Area:
    """All that noded lines enclose, but for what they enclose twice, as a keyhole does."""
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(linework)))
    if len(faces) < 2:
        return faces[0] if len(faces) else areas.EMPTY
    discs = shapely.polygons(shapely.get_exterior_ring(faces))
    depth = np.bincount(shapely.STRtree(discs).query(shapely.point_on_surface(faces), "within")[0])
    return shapely.union_all(faces[depth % 2 == 1])


def _pieces(lines: list[Area]) -> list[Floats]:
    """The lines, cut wherever they meet."""
    noded = shapely.line_merge(shapely.union_all(lines, grid_size=_TOUCHING))
    return [
        shapely.get_coordinates(piece) for piece in shapely.get_parts(noded) if not piece.is_empty
    ]


def _loose_ends(pieces: list[Floats]) -> list[int]:
    ends = [tuple(end) for end in _ends(pieces).tolist()]
    meeting = Counter(ends)
    return [k for k, end in enumerate(ends) if meeting[end] == 1]


def _close_network(chains: list[Floats], gap: float, found: Outlines) -> None:
    pieces = _pieces([shapely.linestrings(chain) for chain in chains])
    stubs = {end // 2 for end in _loose_ends(pieces) if stations(pieces[end // 2])[-1] <= gap}
    pieces = [piece for k, piece in enumerate(pieces) if k not in stubs]
    lines = [shapely.linestrings(piece) for piece in pieces]
    tree, ends, bridges = shapely.STRtree(lines), _ends(pieces), []
    for end in _loose_ends(pieces):
        tip = shapely.points(ends[end])
        others = [lines[k] for k in tree.query(tip, "dwithin", gap) if k != end // 2]
        others += [shapely.points(ends[end ^ 1])] if norms(ends[end] - ends[end ^ 1]) <= gap else []
        if others:
            start, stop = shapely.get_coordinates(
                shapely.shortest_line(tip, min(others, key=tip.distance))
            )
            size = float(norms(stop - start))
            # A little too long, so that it is sure to cross.
            bridges.append(
                shapely.linestrings(
                    [start, stop + (stop - start) * 3 * _TOUCHING / max(size, 1e-12)]
                )
            )
            found.gaps.append((size, start))
    noded = shapely.union_all([*lines, *bridges], grid_size=_TOUCHING)
    faces, cuts, dangles, _ = shapely.polygonize_full(shapely.get_parts(noded))
    shapes = areas.islands(_filled(noded)) if not faces.is_empty else []
    found.closed += [
        shapely.polygons(ring)
        for shape in shapes
        if shape.area > gap * shape.length / 20
        for ring in shapely.get_rings(shape)
    ]
    left = [*shapely.get_parts(cuts), *shapely.get_parts(dangles)]
    if left and found.closed:  # pieces of an outline that were drawn a second time
        rims = shapely.union_all(
            shapely.buffer(shapely.boundary(found.closed), gap / 2, quad_segs=2)
        )
        left = [line for line in left if not rims.covers(line)]
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(left))) if left else []
    kept = [shapely.get_coordinates(line) for line in merged if line.length > gap]
    found.open = _chained(kept, _TOUCHING, found) if kept else []


def _require_no_gap(found: Outlines, gap: float) -> None:
    """Refuse curves that all but close, or the holes within them would be built instead."""
    # A curve that runs from edge to edge, as a bend line does, lacks nothing.
    rims = shapely.STRtree(shapely.boundary(found.closed))
    held = rims.query(shapely.points(_ends(found.open)), "dwithin", gap)[0]
    curves = [c for k, c in enumerate(found.open) if not (2 * k in held and 2 * k + 1 in held)]
    if not curves:
        return
    ends = _ends(curves)
    lengths = np.repeat([stations(curve)[-1] for curve in curves], 2)
    tips = shapely.points(ends)
    a, b = shapely.STRtree(tips).query(tips, "dwithin", lengths.max())
    sizes = norms(ends[a] - ends[b])
    partner: dict[int, int] = {}
    for k in np.argsort(sizes, kind="stable").tolist():
        if (
            a[k] < b[k]
            and a[k] not in partner
            and b[k] not in partner
            and sizes[k] < 0.45 * (lengths[a[k]] + lengths[b[k]])
        ):
            partner[int(a[k])], partner[int(b[k])] = int(b[k]), int(a[k])
    rounds = defaultdict(list)
    for first in partner:
        end = first
        passed: list[int] = []
        while (end ^ 1) in partner and (not passed or end != first):
            passed.append(end)
            end = partner[end ^ 1]
        if passed and end == first:
            rounds[min(each // 2 for each in passed)] = passed
    inner = shapely.STRtree(found.closed)
    for passed in rounds.values():
        ring = np.concatenate([curves[end // 2][:: -1 if end % 2 else 1] for end in passed])
        if len(ring) < 3:
            continue
        inside = shapely.make_valid(shapely.Polygon(ring))
        widest = max(passed, key=lambda end: float(norms(ends[end] - ends[partner[end]])))
        size, length = float(norms(ends[widest] - ends[partner[widest]])), lengths[passed].sum()
        is_round = inside.area > size * length and size < _NEARLY_CLOSED * length
        if is_round or len(inner.query(inside, "contains")):
            x, y = (ends[widest] + ends[partner[widest]]) / 2
            raise InputError(
                f"An outline has a gap of {size:.3g} mm at ({x:.3f}, {y:.3f}), more than "
                f"gap_tolerance ({gap:g} mm). Close it in CAD, or raise gap_tolerance."
            )
