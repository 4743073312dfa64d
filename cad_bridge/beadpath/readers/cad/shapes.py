"""A CAD file's shapes, placed and named. Runs in the OpenCascade process."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from OCP.BinTools import BinTools
from OCP.BRep import BRep_Builder
from OCP.BRepGProp import BRepGProp
from OCP.BRepTools import BRepTools
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TColStd import TColStd_SequenceOfAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from beadpath.readers.cad import assemblies, invisibility
from beadpath_core.errors import InputError
from beadpath_core.settings.model import UNIT_MM, unit_named

SOLID, SHELL, FACE = (
    getattr(TopAbs_ShapeEnum, f"TopAbs_{kind}") for kind in ("SOLID", "SHELL", "FACE")
)
_DAMAGED = "It is damaged: OpenCascade cannot parse it. Export it again."


@dataclass(frozen=True)
class Loaded:
    """Shapes in mm."""

    unit: str
    shapes: list[tuple[str, TopoDS_Shape]]
    promised_solids: int = 0
    """How many different solids the file says that it has."""
    hidden: tuple[TopoDS_Shape, ...] = ()
    """Those of the shapes that are marked as invisible."""
    unread_files: tuple[str, ...] = ()


def within(
    shape: TopoDS_Shape,
    kind: TopAbs_ShapeEnum,
    outside: TopAbs_ShapeEnum = TopAbs_ShapeEnum.TopAbs_SHAPE,
) -> Iterator[TopoDS_Shape]:
    """The parts of one kind, but for those that belong to a shape of the `outside` kind."""
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def load(kind: str, data: bytes, scratch: Path) -> Loaded:
    """Read through a file of a plain name, whatever the user's is."""
    if kind == "cadquery":
        bodies = json.loads(data)
        return Loaded(
            "mm",
            [(name, load("brep", text.encode(), scratch).shapes[0][1]) for name, text in bodies],
        )
    if kind == "step":
        return _step(data, scratch)
    path = scratch / f"part.{kind}"
    path.write_bytes(data)
    if kind == "iges":
        reader = IGESControl_Reader()
        if reader.ReadFile(str(path)) != IFSelect_RetDone:
            raise InputError(_DAMAGED)
        reader.TransferRoots()
        return Loaded(
            _unit(reader.IGESModel().GlobalSection().UnitName().ToCString()),
            [("", reader.OneShape())],
        )
    shape = TopoDS_Shape()
    if data.lstrip().startswith(b"Open CASCADE"):
        BinTools.Read_s(shape, str(path))
    else:
        BRepTools.Read_s(shape, str(path), BRep_Builder())
    if shape.IsNull():
        raise InputError(_DAMAGED)
    return Loaded("mm", [("", shape)])


def _unit(word: str) -> str:
    unit = unit_named(word)
    return unit if unit in UNIT_MM else "mm"


def _step(packed: bytes, scratch: Path) -> Loaded:
    files, unread = assemblies.confined(packed)
    unit, shapes = _read_step(files, scratch)
    visible = {name: invisibility.without_hidden(text) for name, text in files.items()}
    hidden = []
    if visible != files:
        left = Counter(_size(shape) for _, shape in _read_step(visible, scratch)[1])
        for _, shape in shapes:
            left[size := _size(shape)] -= 1
            hidden += [shape] * (left[size] < 0)
    data = b"".join(files.values()).upper()
    promised = sum(data.count(word) for word in (b"MANIFOLD_SOLID_BREP", b"BREP_WITH_VOIDS"))
    return Loaded(unit, shapes, promised, tuple(hidden), unread)


def _read_step(
    files: dict[str, bytes], scratch: Path
) -> tuple[str, list[tuple[str, TopoDS_Shape]]]:
    """The main file's unit, and its shapes."""
    for name, text in files.items():
        (scratch / name).write_bytes(text)
    reader = STEPCAFControl_Reader()
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    for mode in ("Color", "Layer", "Props", "GDT", "Mat", "View", "SHUO"):
        getattr(reader, f"Set{mode}Mode")(False)
    if reader.ReadFile(str(scratch / assemblies.MAIN)) != IFSelect_RetDone:
        raise InputError(_DAMAGED)
    lengths, angles, solid_angles = (TColStd_SequenceOfAsciiString() for _ in range(3))
    reader.ChangeReader().FileUnits(lengths, angles, solid_angles)
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader.Transfer(document)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    shapes = [found for root in roots for found in _leaves(root, TopLoc_Location())]
    return _unit(lengths.First().ToCString()) if lengths.Length() else "mm", shapes


def _size(shape: TopoDS_Shape) -> tuple[float, ...]:
    """Its volume and its centre, by which it is known in another reading."""
    BRepGProp.VolumeProperties_s(shape, facts := GProp_GProps())
    return tuple(round(value, 5) for value in (facts.Mass(), *facts.CentreOfMass().Coord()))


def _name(label: TDF_Label) -> str:
    name = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ""
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    text = str(name.Get().ToExtString())
    made_up = text.upper() in ("SOLID", "COMPOUND", "SHELL", "NONE") or text.startswith(
        ("=>", "Open CASCADE")
    )
    return "" if made_up else text


def _leaves(
    label: TDF_Label, place: TopLoc_Location, name: str = ""
) -> Iterator[tuple[str, TopoDS_Shape]]:
    """Each placed instance of an assembly. A part of several solids gives each by name."""
    if XCAFDoc_ShapeTool.IsReference_s(label):
        referred = TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(label, referred)
        yield from _leaves(referred, place * XCAFDoc_ShapeTool.GetLocation_s(label), name)
        return
    name, children = _name(label) or name, TDF_LabelSequence()
    if XCAFDoc_ShapeTool.IsAssembly_s(label):
        XCAFDoc_ShapeTool.GetComponents_s(label, children)
        for child in children:
            yield from _leaves(child, place, name)
        return
    shape = XCAFDoc_ShapeTool.GetShape_s(label)
    solids = list(within(shape, SOLID))
    if len(solids) > 1:
        XCAFDoc_ShapeTool.GetSubShapes_s(label, children)
    named = [(XCAFDoc_ShapeTool.GetShape_s(child), child) for child in children]
    named = [(known, child) for known, child in named if known.ShapeType() == SOLID]
    for solid in solids:
        own = next((_name(child) for known, child in named if known.IsSame(solid)), "")
        yield own or name, solid.Moved(place)
    for face in within(shape, FACE, SOLID):
        yield name, face.Moved(place)
