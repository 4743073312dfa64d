"""STEP assemblies whose parts are files of their own.

Such an assembly is packed into one zip with its parts, so that a job or a batch's worker holds
all of it. OpenCascade follows any file name that it is given, so it only ever sees ours.
"""

import io
import re
import zipfile
from pathlib import Path

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.system.files import decode, read_bytes

MAIN = "0.step"
_TEXT = rb"'((?:[^']|'')*)'"
_NAMED = re.compile(
    rb"\b(DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT|DOCUMENT)\s*\(\s*" + _TEXT
)
_FOLDER = re.compile(rb"(EXTERNAL_SOURCE\s*\(\s*IDENTIFIER\s*\(\s*)" + _TEXT)
_IS_STEP = re.compile(rb"(?i).*\.(stp|step|p21)")
_OURS = re.compile(r"\d+\.step")


def with_parts(path: Path, data: bytes) -> bytes:
    """A file's bytes, or a zip of it and its parts. They must lie in its folder or below."""
    if not _references(data):
        return data
    top, names = path.resolve().parent, {path.resolve(): MAIN}
    files, size = {}, len(data)

    def add(file: Path, text: bytes, above: tuple[Path, ...]) -> None:
        nonlocal size
        renamed = {}
        for given in _references(text):
            part = _found(_spelt(given), file.parent, top, path)
            if part in (*above, file) or len(above) > limits.BLOCK_DEPTH:
                raise InputError(f"{path}: {part.name} is a part of itself. Export it as one file.")
            if part not in names:
                names[part], own = f"{len(names)}.step", read_bytes(part)
                size += len(own)
                limits.require_within(size, limits.FILE_BYTES, "bytes", "Export fewer parts.")
                add(part, own, (*above, file))
            renamed[given] = names[part].encode()
        files[names[file]] = _renamed(text, renamed)

    add(path.resolve(), data, ())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name])
    return buffer.getvalue()


def unpacked(data: bytes) -> dict[str, bytes]:
    """The files in what `with_parts` gave, by our names."""
    if not data.startswith(b"PK\x03\x04"):
        return {MAIN: data}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            own = [each for each in archive.infolist() if _OURS.fullmatch(each.filename)]
            files = {e.filename: archive.read(e) for e in own if not e.compress_type}
    except zipfile.BadZipFile:
        files = {}
    return files if MAIN in files else {MAIN: data}


def confined(data: bytes) -> tuple[dict[str, bytes], tuple[str, ...]]:
    """The same with no name of another file left in them, and the names that were taken out."""
    files, unread = unpacked(data), list[str]()
    for name, text in files.items():
        for given in _references(text):
            if _spelt(given) not in files:
                raise InputError(f"Its part {_spelt(given)} is missing. Export it as one file.")
        others = {m[2]: b"" for m in _names(text) if m[1] != b"DOCUMENT" and m[2]}
        others = {given: b"" for given in others if not _IS_STEP.fullmatch(given)}
        unread += map(_spelt, others)
        files[name] = _FOLDER.sub(rb"\1''", _renamed(text, others)) if _names(text) else text
    return files, tuple(dict.fromkeys(unread))


def _names(text: bytes) -> list[re.Match[bytes]]:
    return list(_NAMED.finditer(text)) if b"DOCUMENT" in text else []


def _references(text: bytes) -> list[bytes]:
    return list(dict.fromkeys(m[2] for m in _names(text) if _IS_STEP.fullmatch(m[2])))


def _renamed(text: bytes, names: dict[bytes, bytes]) -> bytes:
    return _NAMED.sub(lambda m: b"%s('%s'" % (m[1], names.get(m[2], m[2])), text) if names else text


def _spelt(given: bytes) -> str:
    """A STEP string as plain text."""
    text = re.sub(r"[\r\n]", "", decode(given)).replace("''", "'")
    text = re.sub(
        r"\\X2\\((?:[0-9A-F]{4})+)\\X0\\",
        lambda m: bytes.fromhex(m[1]).decode("utf-16-be", "replace"),
        text,
    )
    text = re.sub(r"\\X\\([0-9A-F]{2})", lambda m: chr(int(m[1], 16)), text)
    return re.sub(r"\\+", "/", text)


def _found(name: str, folder: Path, top: Path, assembly: Path) -> Path:
    """By its path, or else by its name alone, and in any letter case, as Windows would find it."""
    steps = name.split("/")
    for way in (steps, steps[-1:]):
        place = folder
        for step in (step for step in way if step not in ("", ".")):
            may_list = place.is_dir() and place.resolve().is_relative_to(top)
            beside = {each.name.lower(): each.name for each in place.iterdir()} if may_list else {}
            place /= step if step in beside.values() else beside.get(step.lower(), step)
        if "\0" not in name and place.resolve().is_relative_to(top) and place.is_file():
            return place.resolve()
    raise InputError(
        f"{assembly} is an assembly, and its part {name} is not in its folder or below. "
        "Put it there, or export the assembly as one file."
    )
