"""3MF: a zip of XML models, whose objects may be placed within each other.

Slicers save their projects in it, and say in a file of their own which volumes are no metal.
"""

import io
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from beadpath.readers import meshes
from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.frames import moved
from beadpath_core.part import nesting, repair, subtraction
from beadpath_core.part.model import Body, Part
from beadpath_core.settings.model import UNIT_MM, Settings, unit_named

_DAMAGE = (
    zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, ValueError, IndexError,
    EOFError, NotImplementedError, RuntimeError,
)  # fmt: skip
_HARMLESS = ("/core/", "/production/", "/material/", "/trianglesets/", "bambulab", "slic3r")
"""In the names of the extensions that we follow, or that cannot change a shape."""
_ROLES = {
    "model": "part", "solidsupport": "part", "modelpart": "part", "normal_part": "part",
    "negativevolume": "negative", "negative_part": "negative",
}  # fmt: skip
"""By an object's type, or a slicer's word for a volume."""
_PRUSA, _BAMBU = "metadata/slic3r_pe_model.config", "metadata/model_settings.config"


@dataclass(frozen=True)
class _Volume:
    """Triangles, or while objects are being placed, what they will take from those above them."""

    role: str
    name: str
    transform: Floats
    corners: Floats | None = None


def read(data: bytes, settings: Settings) -> Part:
    """The items that are to be built, less their negative volumes."""
    try:
        package = _Package(zipfile.ZipFile(io.BytesIO(data)))
        items = package.items()
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("It is cut short, damaged or no 3MF file. Export it again.") from None
    unit, findings = settings.units or package.unit, package.findings
    factor, left_out = UNIT_MM[unit] * settings.scale, Counter[str]()
    plain: list[tuple[str, Floats]] = []
    cut: list[Body] = []
    for volumes in items:
        by_role: dict[str, list[tuple[str, Floats]]] = {"part": [], "negative": []}
        for each in volumes:
            assert each.corners is not None
            role = "part" if each.role == "surface" and _is_closed(each.corners) else each.role
            if role in by_role:
                by_role[role].append((each.name, each.corners * factor))
            else:
                left_out[role] += 1
        if by_role["negative"] and by_role["part"]:
            tools = [body for each in by_role["negative"] for body in _bodies([each], findings)]
            cut += subtraction.without(_bodies(by_role["part"], findings), tools)
        else:
            plain += by_role["part"]
    told = [
        f"{count} volume(s) marked as {role!r} are not built." for role, count in left_out.items()
    ]
    if not plain and not cut:
        raise InputError(" ".join(["It holds no triangles to build.", *told, "Export it again."]))
    bodies = (*(_bodies(plain, findings) if plain else ()), *cut)
    findings += [Finding("body-left-out", message) for message in told]
    volume = sum(body.volume for body in bodies)
    return Part("", unit, bodies, findings=tuple(dict.fromkeys(findings)), volume_mm3=volume)


def _bodies(objects: list[tuple[str, Floats]], findings: list[Finding]) -> list[Body]:
    """Objects that overlap are united, says the format. So only an inward shell is a cavity."""
    return nesting.bodies_of(meshes.shells_of(objects, findings), findings, trusts_winding=True)


def _is_closed(corners: Floats) -> bool:
    try:
        return not repair.closed_shells(corners)[1]
    except repair.OpenSurfaceError:
        return False


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        size = sum(entry.file_size for entry in archive.infolist())
        limits.require_within(size, limits.FILE_BYTES, "unpacked bytes", "Export a coarser mesh.")
        self._archive = archive
        self._names = {_key(name): name for name in archive.namelist()}
        self._trees: dict[str, Element] = {}
        self._objects: dict[str, dict[str | None, Element]] = {}
        self._triangles = self._placings = 0
        self.findings: list[Finding] = []
        self._root, *_ = (
            link.attrib["Target"]
            for link in self._tree("_rels/.rels")
            if link.attrib["Type"].endswith("/3dmodel")
        )
        self.unit = self._unit(self._root)
        if any("drain_holes" in name for name in self._names):
            self.findings.append(Finding("geometry-ignored", "Its drain holes are not cut."))

    def _tree(self, path: str) -> Element:
        if (key := _key(path)) not in self._trees:
            text = io.BytesIO(self._archive.read(self._names[key]))
            parser = ElementTree.iterparse(text, ["start-ns"])
            prefixes = dict(pair for _, pair in parser)
            tree = self._trees[key] = parser.root  # type: ignore[attr-defined]
            for prefix in tree.get("requiredextensions", "").split():
                if not any(word in prefixes.get(prefix, "") for word in _HARMLESS):
                    raise InputError(
                        f"It needs the extension {prefixes.get(prefix, prefix)}, which Beadpath "
                        "does not read. Export it as a plain mesh."
                    )
        return self._trees[key]

    def _unit(self, path: str) -> str:
        unit = unit_named(self._tree(path).get("unit", "mm"))
        if unit not in UNIT_MM:
            raise InputError(f"Its unit {unit!r} is unknown. Export it in millimetres.")
        return unit

    def _slicer_notes(self, file: str, shape: Element, path: str) -> list[Element]:
        """What a slicer's project says of one of the main model's objects."""
        if file not in self._names or _key(path) != _key(self._root):
            return []
        objects = self._tree(file).iterfind("object")
        return [note for own in objects if own.get("id") == shape.get("id") for note in own]

    def items(self) -> list[list[_Volume]]:
        """The placed volumes of each item on the build plate."""
        found = []
        for item in self._tree(self._root).iterfind("{*}build/{*}item"):
            role = "not printable" if item.get("printable") in ("0", "false") else "part"
            found.append(list(self._placed(item, self._root, _Volume(role, "", np.eye(4)), 0)))
        return found

    def _placed(self, item: Element, path: str, outer: _Volume, depth: int) -> Iterator[_Volume]:
        self._placings += 1
        remedy = "Export it as one mesh."
        limits.require_within(depth, limits.BLOCK_DEPTH, "levels of nested objects", remedy)
        limits.require_within(self._placings, limits.DRAWING_CURVES, "placed objects", remedy)
        path = next((value for key, value in item.attrib.items() if key.endswith("}path")), path)
        local = np.eye(4)
        if "transform" in item.attrib:
            local[:3] = np.array(item.attrib["transform"].split(), dtype=float).reshape(4, 3).T
        if path not in self._objects:
            listed = self._tree(path).iterfind("{*}resources/{*}object")
            self._objects[path] = {each.get("id"): each for each in listed}
        shape = self._objects[path][item.get("objectid")]
        own = _as(outer, shape.get("type", "model"))
        own = replace(own, name=shape.get("name") or own.name, transform=own.transform @ local)
        parts = self._slicer_notes(_BAMBU, shape, path)
        kinds = {part.get("id"): part.get("subtype", "model") for part in parts}
        for component in shape.iterfind("{*}components/{*}component"):
            inner = _as(own, kinds.get(component.get("objectid"), "model"))
            yield from self._placed(component, path, inner, depth + 1)
        self._note_extensions(shape)
        if not len(corners := self._corners(shape, path, own.transform)):
            return
        is_free = np.ones(len(corners), bool)
        for volume in self._slicer_notes(_PRUSA, shape, path):
            if volume.tag == "volume":
                facts = {each.get("key"): each.get("value", "") for each in volume}
                kind = "modifier" if facts.get("modifier") == "1" else "model"
                span = slice(int(volume.attrib["firstid"]), int(volume.attrib["lastid"]) + 1)
                is_free[span] = False
                if len(corners[span]):
                    yield replace(_as(own, facts.get("volume_type", kind)), corners=corners[span])
        if is_free.any():
            yield replace(own, corners=corners[is_free])

    def _note_extensions(self, shape: Element) -> None:
        """Beams, booleans, level sets and displacements are shapes that we do not read."""
        for child in (*shape, *shape.iterfind("{*}mesh/*")):
            space, _, tag = child.tag.rpartition("}")
            if space != shape.tag.rpartition("}")[0] and not any(w in space for w in _HARMLESS):
                message = f"An object has a {tag} of an extension, which is not built."
                self.findings.append(Finding("geometry-ignored", message))

    def _corners(self, shape: Element, path: str, transform: Floats) -> Floats:
        faces = [
            [t.attrib[f"v{k}"] for k in "123"]
            for t in shape.iterfind("{*}mesh/{*}triangles/{*}triangle")
        ]
        self._triangles += len(faces)
        limits.require_within(
            self._triangles, limits.TRIANGLES, "triangles", "Export a coarser mesh."
        )
        if not faces:
            return np.zeros((0, 3, 3))
        listed = shape.iterfind("{*}mesh/{*}vertices/{*}vertex")
        points = np.array([[v.attrib[axis] for axis in "xyz"] for v in listed], dtype=float)
        if "unit" in self._tree(path).attrib:
            points *= UNIT_MM[self._unit(path)] / UNIT_MM[self.unit]
        step = -1 if np.linalg.det(transform) < 0 else 1  # a mirror keeps the outside outside
        return moved(transform, points)[np.array(faces, dtype=np.int64)[:, ::step]]


def _as(volume: _Volume, kind: str) -> _Volume:
    """What lies within something that is not metal is not metal either."""
    return replace(volume, role=_ROLES.get(kind.lower(), kind)) if volume.role == "part" else volume


def _key(name: str) -> str:
    """A package's names ignore letter case, and may be percent-encoded."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()
