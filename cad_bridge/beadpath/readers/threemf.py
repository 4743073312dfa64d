"""3MF: a zip of XML models, whose objects may be placed within each other."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.geometry.arrays import Floats
from beadpath_core.geometry.frames import moved
from beadpath_core.settings.model import UNIT_MM, unit_named

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    KeyError,
    ValueError,
    IndexError,
    EOFError,
    NotImplementedError,
    RuntimeError,
)


def objects(data: bytes) -> tuple[list[tuple[str, Floats]], str]:
    """Each placed object's name and (n, 3, 3) corners, and the file's unit."""
    try:
        return _Package(zipfile.ZipFile(io.BytesIO(data))).objects()
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("It is cut short, damaged or no 3MF file. Export it again.") from None


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        size = sum(entry.file_size for entry in archive.infolist())
        limits.require_within(size, limits.FILE_BYTES, "unpacked bytes", "Export a coarser mesh.")
        self._archive = archive
        self._models: dict[str, Element] = {}
        self._triangles = self._placings = 0

    def _model(self, path: str) -> Element:
        if path not in self._models:
            self._models[path] = ElementTree.fromstring(self._archive.read(path.lstrip("/")))
        return self._models[path]

    def objects(self) -> tuple[list[tuple[str, Floats]], str]:
        links = self._model("_rels/.rels")
        root, *_ = (
            link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/3dmodel")
        )
        unit = unit_named(self._model(root).get("unit", "mm"))
        if unit not in UNIT_MM:
            raise InputError(f"Its unit {unit!r} is unknown. Export it in millimetres.")
        items = self._model(root).iterfind("{*}build/{*}item")
        return [
            found for item in items for found in self._placed(item, root, np.eye(4), "", 0)
        ], unit

    def _placed(
        self, item: Element, path: str, outer: Floats, name: str, depth: int
    ) -> Iterator[tuple[str, Floats]]:
        self._placings += 1
        remedy = "Export it as one mesh."
        limits.require_within(depth, limits.BLOCK_DEPTH, "levels of nested objects", remedy)
        limits.require_within(self._placings, limits.DRAWING_CURVES, "placed objects", remedy)
        path = next((value for key, value in item.attrib.items() if key.endswith("}path")), path)
        local = np.eye(4)
        if "transform" in item.attrib:
            local[:3] = np.array(item.attrib["transform"].split(), dtype=float).reshape(4, 3).T
        transform = outer @ local
        shape = {o.get("id"): o for o in self._model(path).iterfind("{*}resources/{*}object")}[
            item.get("objectid")
        ]
        if shape.get("type", "model") not in ("model", "solidsupport"):
            return
        name = shape.get("name") or name
        for component in shape.iterfind("{*}components/{*}component"):
            yield from self._placed(component, path, transform, name, depth + 1)
        points = [
            [v.attrib[axis] for axis in "xyz"]
            for v in shape.iterfind("{*}mesh/{*}vertices/{*}vertex")
        ]
        faces = [
            [t.attrib[f"v{k}"] for k in "123"]
            for t in shape.iterfind("{*}mesh/{*}triangles/{*}triangle")
        ]
        self._triangles += len(faces)
        limits.require_within(
            self._triangles, limits.TRIANGLES, "triangles", "Export a coarser mesh."
        )
        if faces:
            yield (
                name,
                moved(transform, np.array(points, dtype=float))[np.array(faces, dtype=np.int64)],
            )
