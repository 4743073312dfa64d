"""A patch of a substrate as a smooth map, and each layer over it laid flat."""

import math

import numpy as np
import shapely
from scipy import sparse
from scipy.interpolate import NdBSpline, make_interp_spline
from scipy.sparse.linalg import factorized
from scipy.spatial import cKDTree

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.findings import place_of
from beadpath_core.geometry import meshes
from beadpath_core.geometry.areas import Area
from beadpath_core.geometry.arrays import Flags, Floats, Ints, angles_of, cross, dots, norms, unit
from beadpath_core.part.model import Body

_SAG_MM = 0.004  # of the part's edges, where the surface bends them
_MISS_MM = 0.05
_CHART_NODES = 25
_MOST_TRIANGLES = 1_000_000


class _Spline:
    """A cubic through values on a grid, and its inverse."""

    def __init__(self, axes: list[Floats], values: Floats) -> None:
        rows = make_interp_spline(axes[0], values, 3)
        columns = make_interp_spline(axes[1], rows.c.swapaxes(0, 1), 3)
        self.at = NdBSpline((rows.t, columns.t), columns.c.swapaxes(0, 1), 3)
        self._nodes, self._tree = (
            _nodes(axes).reshape(-1, 2),
            cKDTree(values.reshape(-1, values.shape[-1])),
        )
        self._box = np.array(
            [[axis[0] - (axis[1] - axis[0]), axis[-1] + (axis[1] - axis[0])] for axis in axes]
        ).T

    def slopes(self, uv: Floats) -> Floats:
        return np.stack([self.at(uv, nu=order) for order in ((1, 0), (0, 1))], axis=-1)

    def nearest(self, points: Floats) -> Floats:
        """The parameters of the value nearest to each point, by damped Gauss-Newton steps."""
        uv = self._nodes[self._tree.query(points)[1]]
        todo, damping = np.arange(len(uv)), np.ones((len(uv), 1))
        last = np.zeros_like(uv)
        for _ in range(60):
            slopes = self.slopes(uv[todo])
            step = np.linalg.solve(
                slopes.mT @ slopes, slopes.mT @ (points[todo] - self.at(uv[todo]))[..., None]
            )[..., 0]
            damping[todo[dots(step, last[todo]) < 0]] *= 0.7  # high over a bend, steps overshoot
            last[todo], before = step, uv[todo]
            uv[todo] = (before + damping[todo] * step).clip(*self._box)
            todo = todo[norms(uv[todo] - before) > 1e-7]
            if not len(todo):
                break
        return np.asarray(uv)


def _nodes(axes: list[Floats]) -> Floats:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


class Patch:
    """A surface through a grid of points. Its parameters are about millimetres."""

    def __init__(self, grid: Floats) -> None:
        steps = [float(norms(np.diff(grid, axis=k)).mean()) for k in (0, 1)]
        self._axes = [
            np.arange(count) * step for count, step in zip(grid.shape, steps, strict=False)
        ]
        self._spline = _Spline(self._axes, grid)
        normals = self.at(_nodes(self._axes), 0)[1]
        bend = max(
            angles_of(n[:-1], n[1:]).max() / step
            for n, step in zip((normals, normals.swapaxes(0, 1)), steps, strict=True)
        )
        self.step = float(np.clip(math.sqrt(8 * _SAG_MM / max(bend, 1e-9)), 0.3, 4))
        """The longest chord that follows the surface closely enough."""

    def at(self, uv: Floats, height: float) -> tuple[Floats, Floats]:
        """The points at a height over the surface, and its normals."""
        slopes = self._spline.slopes(uv)
        normals = unit(cross(slopes[..., 0], slopes[..., 1]))
        return self._spline.at(uv) + height * normals, normals

    def over(self, points: Floats) -> Floats:
        """Each point as the parameters of its foot, and its height."""
        uv = self._spline.nearest(points)
        feet, normals = self.at(uv, 0)
        return np.column_stack([uv, dots(points - feet, normals)])

    def covered_by(self, substrate: Body) -> Area:
        """The parameters at which a substrate is really there, to within about a millimetre."""
        corners = substrate.vertices[substrate.triangles]
        spacing = max(1.0, math.sqrt(meshes.area_of(corners).sum() / 300_000))
        uv = _nodes([np.arange(0, axis[-1], spacing) for axis in self._axes]).reshape(-1, 2)
        away = cKDTree(meshes.surface_points(corners, spacing)[0]).query(self._spline.at(uv))[0]
        whole = shapely.box(0, 0, self._axes[0][-1], self._axes[1][-1])
        gaps = uv[away > 1.2 * spacing]
        return (
            whole
            - shapely.union_all(
                shapely.box(*(gaps - 0.6 * spacing).T, *(gaps + 0.6 * spacing).T), grid_size=1e-3
            )
            if len(gaps)
            else whole
        )

    def unbent(self, body: Body) -> Body:
        """A body in such coordinates, in which each layer is a plane."""
        vertices, triangles, bent = body.vertices, body.triangles, np.empty((0, 3))
        straight = np.empty(0, np.int64)

        def is_curved(edges: Ints) -> Flags:
            nonlocal straight
            keys = (edges[:, 0] << 32) | edges[:, 1]
            length = norms(vertices[edges[:, 0]] - vertices[edges[:, 1]])
            # Deep in the substrate, an edge meets no layer.
            may_rise = bent[edges, 2].max(axis=1) + length**2 / self.step**2 * _SAG_MM > 0
            asked = np.flatnonzero((length > self.step) & may_rise & ~np.isin(keys, straight))
            ends, images, result = (
                vertices[edges[asked]],
                bent[edges[asked]],
                np.zeros(len(edges), bool),
            )
            for shares in ([2 / 3, 1 / 3], [1 / 3, 2 / 3]):
                miss = self.over(shares @ ends) - shares @ images
                result[asked] |= norms(cross(miss, unit(images[:, 1] - images[:, 0]))) > _SAG_MM
            straight = keys[~result]
            return result

        while len(bent) < len(vertices):
            limits.require_within(
                len(triangles),
                _MOST_TRIANGLES,
                "triangles",
                "Build a smaller part on this surface, or raise the tolerances.",
            )
            bent = np.vstack([bent, self.over(vertices[len(bent) :])])
            vertices, triangles = meshes.split_edges(vertices, triangles, is_curved)
        feet, normals = self.at(bent[:, :2], 0)
        misses = norms(feet + normals * bent[:, 2:] - vertices) * (bent[:, 2] > 0)
        if misses.max() > _MISS_MM:
            raise InputError(
                f"The part's point {place_of(vertices[misses.argmax()])} lies over no one "
                "place of that face. Choose another with --face, or use flat layers."
            )
        return Body(body.name, bent, triangles)


class Chart:
    """A box of one layer, laid flat with as little stretching as it allows."""

    def __init__(self, patch: Patch, box: Floats, height: float) -> None:
        self._patch = patch
        axes = list(np.linspace(box[0], box[1], _CHART_NODES).T)
        triangles = meshes.grid_triangles(_CHART_NODES, _CHART_NODES)
        uv = _nodes(axes).reshape(-1, 2)
        points, normals = patch.at(uv, height)
        a, b, c = np.moveaxis(points[triangles], 1, 0)
        if (
            dots(cross(b - a, c - a), normals[triangles[:, 0]]).min()
            < 0.1 * np.prod(np.diff(box, axis=0)) / _CHART_NODES**2
        ):
            raise InputError(
                f"{height:g} mm over the substrate, its hollow closes up, so no layer can "
                "follow it. Use flat layers."
            )
        self._spline = _Spline(
            axes, _flattened(points, triangles, uv).reshape(_CHART_NODES, _CHART_NODES, 2)
        )

    def flat(self, uv: Floats) -> Floats:
        """Where points of the patch lie on the chart."""
        return np.asarray(self._spline.at(uv))

    def parameters(self, xy: Floats) -> Floats:
        """The surface's parameters at (n, 2) points of the flat chart."""
        return self._spline.nearest(xy)


def _flattened(points: Floats, triangles: np.ndarray, guess: Floats) -> Floats:
    """As rigid as possible: turn each triangle to fit, then fit the vertices to all, in turn."""
    ends = np.roll(triangles, -1, axis=1)
    sides = points[ends] - points[triangles]
    x = unit(sides[:, :1])
    y = unit(cross(cross(sides[:, :1], sides[:, 1:2]), x))
    true = dots(sides, x) + 1j * dots(sides, y)
    rows = np.tile(np.arange(triangles.size), 2)
    signs = np.repeat([1.0, -1.0], triangles.size)
    edges = sparse.csr_array((signs, (rows, np.concatenate([ends.ravel(), triangles.ravel()]))))
    solve = factorized((edges.T @ edges + 1e-9 * sparse.eye_array(len(points))).tocsc())
    flat = guess[:, 0] + 1j * guess[:, 1]
    for _ in range(60):
        fit = ((edges @ flat).reshape(-1, 3) * true.conj()).sum(axis=1, keepdims=True)
        pull = edges.T @ (true * fit / np.abs(fit)).ravel()
        flat = solve(pull.real) + 1j * solve(pull.imag)
    flat -= flat.mean()
    return np.column_stack([flat.real, flat.imag])
