"""A CAD file's solids as a part."""

import re
from dataclasses import replace

import numpy as np

from beadpath.readers import meshes
from beadpath.readers.cad import assemblies, child
from beadpath.readers.cad.messages import Meshed, MeshedBody, Request
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.part import repair
from beadpath_core.part.model import Body, Part, joined
from beadpath_core.progress import Progress
from beadpath_core.settings.model import Settings
from beadpath_core.system.files import decode, marked_encoding

_NO_SOLID = (
    "It holds only surfaces or curves that enclose no solid. "
    "Close or thicken them in CAD, and export a solid."
)


def read(kind: str, data: bytes, settings: Settings, error: float, progress: Progress) -> Part:
    """The solids of a STEP, IGES or BREP file, meshed within an error in mm."""
    if marked_encoding(data):
        data = decode(data).encode()
    for each_file in assemblies.unpacked(data).values():
        _require_whole(kind, each_file)
    meshed = child.ask(Request(kind, data, settings.units, settings.scale, error), progress, Meshed)
    if not meshed.bodies:
        raise InputError(_NO_SOLID)
    meshes.require_modest(sum(len(body.stl) // 50 for body in meshed.bodies))
    bodies, findings, volume = [], [], 0.0
    are_all_hidden = all(each.is_hidden for each in meshed.bodies)
    for number, each in enumerate(meshed.bodies, 1):
        try:
            body, found = _closed(each, meshed.factor)
        except repair.OpenSurfaceError as fault:
            if len(meshed.bodies) == 1:
                raise InputError(f"It holds surfaces that enclose no solid. {fault}") from None
            if abs(each.volume) * meshed.factor**3 > error**3 * 1e6:
                raise InputError(f"Body {number} has lost a face. {fault}") from None
            found = [Finding("geometry-ignored", "A sliver with no volume is not built.")]
        else:
            bodies.append(body)
            volume += abs(each.volume) * meshed.factor**3 * (not each.is_hidden or are_all_hidden)
        findings += found
    if not bodies:
        raise InputError(_NO_SOLID)
    if meshed.loose_faces:
        message = f"{meshed.loose_faces} loose face(s) belong to no solid, and are not built."
        findings.append(Finding("geometry-ignored", message))
    if meshed.lacking_solids:
        message = f"{meshed.lacking_solids} solid(s) of the file are placed nowhere, and not built."
        findings.append(Finding("geometry-ignored", message))
    for name in meshed.unread_files:
        message = f"It refers to {name!r}, which is no STEP file and is not read."
        findings.append(Finding("geometry-ignored", message))
    if are_all_hidden:
        findings.append(Finding("file-ambiguous", "All its bodies are invisible, and are built."))
        bodies = [replace(body, is_hidden=False) for body in bodies]
    return Part("", meshed.unit, tuple(bodies), None, error, tuple(findings), volume)


def _closed(meshed: MeshedBody, factor: float) -> tuple[Body, list[Finding]]:
    corners = (meshes.stl_corners(meshed.stl) + np.array(meshed.origin)) * factor
    shells, findings = repair.closed_bodies(corners, meshed.name, from_cad=True)
    body = joined(shells)
    return Body(meshed.name, body.vertices, body.triangles, meshed.is_hidden), findings


def _require_whole(kind: str, data: bytes) -> None:
    """OpenCascade reads what it can of a file that is cut short, and says nothing."""
    marks = {
        "step": (rb"(?i)ISO-10303-21\s*;", rb"(?i)END-ISO-10303-21"),
        "iges": (rb"S[ 0]{6}1", rb"S[ \d]{7}G[ \d]{7}D[ \d]{7}P[ \d]{7}"),
        "brep": (rb"CASCADE Topology", rb"\*\s+[-+ie]\d+ \d+\s*$|^\s*Open CASCADE"),
    }
    if kind in marks:
        start, end = marks[kind]
        if not re.search(start, data[:4000]):
            raise InputError(
                f"It is no {kind.upper()} file, whatever its name says. Export it again."
            )
        if not re.search(end, data[-100_000:]) and not re.search(end, data[:40]):
            raise InputError("It is cut short: its last line is missing. Copy or export it again.")
