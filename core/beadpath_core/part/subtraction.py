"""Cutting bodies out of other bodies."""

import numpy as np

from beadpath_core.errors import InputError
from beadpath_core.part.model import Body


def without(bodies: list[Body], tools: list[Body]) -> list[Body]:
    """What is left of each body outside all the tools. One of which nothing is left is dropped."""
    from manifold3d import Manifold, Mesh64

    def solid(body: Body) -> Manifold:
        mesh = Mesh64(
            np.array(body.vertices, order="C"), np.array(body.triangles, np.uint64, order="C")
        )
        try:
            made = Manifold(mesh)
        except RuntimeError:
            made = None
        if made is None or made.is_empty():
            raise InputError("A negative volume cannot be cut out. Export the part as one mesh.")
        return made

    cutters, left = [solid(tool) for tool in tools], []
    for body in bodies:
        rest = solid(body)
        for cutter in cutters:
            rest = rest - cutter
        if not rest.is_empty():
            mesh = rest.to_mesh64()
            vertices = np.array(mesh.vert_properties)[:, :3].copy()
            left.append(Body(body.name, vertices, np.array(mesh.tri_verts, np.int64)))
    return left
