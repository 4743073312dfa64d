"""Paths as CAD geometry with true arcs."""

import io
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats, cross, unit
from beadpath_core.locations import depositing
from beadpath_core.locations.model import Track
from beadpath_core.planning.model import PlannedLayer


def _moves(track: Track) -> Iterator[tuple[Track, int, Floats]]:
    """Each move of a track's deposit with its two or three points, but for turns on the spot."""
    deposit = Track(depositing.deposit_of(track))
    for move in np.flatnonzero(deposit.moves.length > 1e-6).tolist():
        yield (
            deposit,
            move,
            deposit.rows["position"][deposit.ends[move] : deposit.ends[move + 1] + 1],
        )


def wire(track: Track) -> Any:
    """A track's deposit as a CadQuery wire."""
    import cadquery as cq
    from OCP.BRep import BRep_Builder
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
    from OCP.GC import GC_MakeArcOfCircle
    from OCP.TopoDS import TopoDS_Wire

    # Edges share vertices by hand: a path may touch itself, which would mislead assembleEdges.
    builder, result, last = BRep_Builder(), TopoDS_Wire(), None
    builder.MakeWire(result)
    for _, _, points in _moves(track):
        start, end = last or cq.Vertex.makeVertex(*points[0]), cq.Vertex.makeVertex(*points[-1])
        curve = (
            [GC_MakeArcOfCircle(*(cq.Vector(*p).toPnt() for p in points)).Value()]
            if len(points) == 3
            else []
        )
        builder.Add(result, BRepBuilderAPI_MakeEdge(*curve, start.wrapped, end.wrapped).Edge())
        last = end
    return cq.Wire(result)


def wires(tracks: Iterable[Track]) -> Any:
    """A Workplane that holds a wire for each track."""
    import cadquery as cq

    return cq.Workplane().newObject([wire(track) for track in tracks])


def dxf(layer: PlannedLayer) -> bytes:
    """Each path as LINE and ARC entities on a layer of its own, and a flat section's outline."""
    import ezdxf
    from ezdxf.math import OCS

    document = ezdxf.new(units=ezdxf.units.MM)
    space, plane = document.modelspace(), layer.site.plane
    if plane is not None:
        document.layers.add("Section", color=8)
        for ring in layer.site.region.section.rings.lines:
            space.add_polyline3d(
                frames.lifted(plane, ring[:-1]).tolist(),
                close=True,
                dxfattribs={"layer": "Section"},
            )
    for number, path in enumerate(layer.paths):
        style = {"layer": document.layers.add(f"Path_{number}", color=number % 6 + 1).dxf.name}
        for deposit, move, points in _moves(path.track):
            if len(points) == 2:
                space.add_line(*points.tolist(), dxfattribs=style)
                continue
            moves = deposit.moves
            radius, axis = (
                moves.length[move] / moves.sweep[move],
                unit(cross(moves.tangent[move], moves.inward[move])),
            )
            is_clockwise = (
                axis[2] < 0
            )  # a DXF arc runs anticlockwise, so such a one is turned round
            ocs = OCS((-axis if is_clockwise else axis).round(12).tolist())
            centre, start, end = (
                ocs.from_wcs(p.tolist())
                for p in (
                    points[0] + radius * moves.inward[move],
                    *points[:: -2 if is_clockwise else 2],
                )
            )
            angles = [math.degrees((point - centre).angle) for point in (start, end)]
            space.add_arc(centre, radius, *angles, dxfattribs=style | {"extrusion": ocs.uz})
    document.write(buffer := io.StringIO())
    return buffer.getvalue().encode()
