"""Closed shapes as triangles. Runs in the OpenCascade process."""

import math
from dataclasses import replace
from pathlib import Path

from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.ShapeFix import ShapeFix_Shape, ShapeFix_Solid
from OCP.StlAPI import StlAPI_Writer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape, TopoDS_Solid

from beadpath.readers.cad import shapes
from beadpath.readers.cad.messages import Meshed, MeshedBody, Request
from beadpath.readers.cad.shapes import FACE, SHELL, SOLID, within
from beadpath_core.errors import InputError
from beadpath_core.part import workload

_CHORD_ANGLE = 0.7  # radians; the distance governs all but the smallest radii
_SEWING = (1e-6, 1e-4)  # of the shape's size, tried in turn


def meshed(request: Request, scratch: Path) -> Meshed:
    """Every solid, and every shell that closes when its faces are sewn."""
    loaded = shapes.load(request.kind, request.data, scratch)
    unit = request.units or loaded.unit
    factor = request.factor(loaded.unit)
    present = [(name, shape) for name, shape in loaded.shapes if not shape.IsNull()]
    closed = [(name, solid) for name, shape in present for solid in within(shape, SOLID)]
    faces = [face for _, shape in present for face in within(shape, FACE, SOLID)]
    shells, loose = _sewn(faces)
    closed += [("", solid) for solid in _solids_of(shells)]
    distinct = {hash(shape.Located(TopLoc_Location())) for _, shape in closed}
    if closed and len(distinct) < loaded.promised_solids and loose:
        raise InputError(
            f"Only {len(distinct)} of its {loaded.promised_solids} solids are closed. "
            "Repair the part in CAD, or export only the bodies to build."
        )
    for low, high in (_box(shape) for _, shape in closed):
        workload.require_in_reach([(b - a) * factor for a, b in zip(low, high, strict=True)], unit)
    hidden = {hash(shape) for shape in loaded.hidden}
    bodies = [
        replace(
            meshed_body(name, shape, request.error / factor, factor, scratch),
            is_hidden=hash(shape) in hidden,
        )
        for name, shape in closed
    ]
    lacking = max(loaded.promised_solids - len(distinct), 0)
    return Meshed(unit, factor, bodies, loose, lacking, loaded.unread_files)


def _box(*of: TopoDS_Shape) -> tuple[tuple[float, ...], tuple[float, ...]]:
    box = Bnd_Box()
    for shape in of:
        BRepBndLib.Add_s(shape, box, False)
    return box.CornerMin().Coord(), box.CornerMax().Coord()


def _sewn(faces: list[TopoDS_Shape]) -> tuple[list[TopoDS_Shape], int]:
    """The shells that close, and the number of faces left over."""
    best: tuple[list[TopoDS_Shape], int] = ([], len(faces))
    for share in _SEWING:
        if not best[1]:
            break
        sewing = BRepBuilderAPI_Sewing(min(share * math.dist(*_box(*faces)), 0.05))
        for face in faces:
            sewing.Add(face)
        sewing.Perform()
        shells = [
            shell for shell in within(sewing.SewedShape(), SHELL) if BRep_Tool.IsClosed_s(shell)
        ]
        left = len(faces) - sum(len(list(within(shell, FACE))) for shell in shells)
        best = min(best, (shells, max(left, 0)), key=lambda result: result[1])
    return best


def _solids_of(shells: list[TopoDS_Shape]) -> list[TopoDS_Shape]:
    """Closed shells as solids, of which a shell within another is a cavity."""
    if not shells:
        return []
    builder, together = BRep_Builder(), TopoDS_Solid()
    builder.MakeSolid(together)
    for shell in shells:
        builder.Add(together, shell)
    sorter = ShapeFix_Solid(together)
    sorter.Perform()
    return list(within(sorter.Shape(), SOLID))


def _unmeshed(shape: TopoDS_Shape, error: float) -> list[GProp_GProps]:
    """The area and centre of each face that got no triangles, unless it is a mere sliver."""
    lost = []
    for face in within(shape, FACE):
        mesh = BRep_Tool.Triangulation_s(TopoDS.Face(face), TopLoc_Location())
        if mesh is None or not mesh.NbTriangles():
            lost.append(GProp_GProps())
            BRepGProp.SurfaceProperties_s(face, lost[-1])
    return [face for face in lost if abs(face.Mass()) > (10 * error) ** 2]


def meshed_body(
    name: str, shape: TopoDS_Shape, error: float, factor: float, scratch: Path
) -> MeshedBody:
    """A shape's triangles. A face that gets none is an error."""
    low, high = _box(shape)
    workload.require_in_reach([(b - a) * factor for a, b in zip(low, high, strict=True)], "mm")
    BRepMesh_IncrementalMesh(shape, error, False, _CHORD_ANGLE, True)
    if _unmeshed(shape, error):
        mender = ShapeFix_Shape(shape)
        mender.Perform()
        shape = mender.Shape()
        BRepTools.Clean_s(shape)
        BRepMesh_IncrementalMesh(shape, error / 2, False, _CHORD_ANGLE / 2, False)
    for face in _unmeshed(shape, error):
        where = ", ".join(f"{value * factor:.1f}" for value in face.CentreOfMass().Coord())
        raise InputError(
            f"A face of {abs(face.Mass()) * factor**2:.3g} mm2 round ({where}) cannot be meshed, "
            "and would leave a hole. Repair it in CAD, or export STL."
        )
    x, y, z = (float(round((a + b) / 2)) for a, b in zip(low, high, strict=True))
    shift = gp_Trsf()
    shift.SetTranslation(gp_Vec(-x, -y, -z))
    writer, path = StlAPI_Writer(), scratch / "body.stl"
    writer.ASCIIMode = False
    if not writer.Write(shape.Moved(TopLoc_Location(shift)), str(path)):
        raise InputError("A body has no faces that can be meshed, or the disk is full.")
    volume = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, volume)
    return MeshedBody(name, path.read_bytes(), (x, y, z), volume.Mass())
