"""From a DXF file's bytes to an ezdxf document."""

import io
import logging
import re
from itertools import pairwise

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.entities import Spline
from ezdxf.lldxf.tagger import binary_tags_loader

from beadpath.readers.dxf.splines import complete_knots
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.system.files import decode, marked_encoding

logging.getLogger("ezdxf").addHandler(logging.NullHandler())
Tag = tuple[bytes, bytes]
_BINARY = b"AutoCAD Binary DXF"
_GEOMETRY = re.compile(r"\b(INSERT|SPLINE|LWPOLYLINE|POLYLINE|ELLIPSE|CIRCLE|ARC|LINE)\b")


def load(data: bytes) -> tuple[Drawing, list[Finding]]:
    """The document, and a finding for each repair that touched its geometry."""
    if data.startswith(b"AC10"):
        raise InputError("It is a DWG file. Export it as DXF.")
    if marked_encoding(data):
        data = decode(data).encode()
    is_binary = data.startswith(_BINARY)
    if not is_binary and not re.search(rb"(?i)0\s+SECTION\s", data[:100_000]):
        raise InputError("It is no DXF file. Export it again.")
    if b"EOF" not in data[-2000:].upper():
        raise InputError("It is cut short: it does not end with EOF. Copy or export it again.")
    findings: list[Finding] = []
    try:
        if is_binary:
            return Drawing.load(binary_tags_loader(data)), findings
        tags = _tags(data)
        splines = _take_bare_splines(tags)
        _complete_splines(tags)
        document, auditor = recover.read(io.BytesIO(b"".join(b"%s\n%s\n" % tag for tag in tags)))
        for spline in splines:
            _add_spline(document, spline)
            findings.append(Finding("file-repaired", "A malformed SPLINE was read from its knots."))
    except Exception as error:  # ezdxf raises whatever a malformed tag leads to
        reason = " ".join(str(error).split())[:100].rstrip(".")
        raise InputError(f"It is damaged ({reason}). Export it again.") from None
    for fix in auditor.fixes:
        if re.match("Removed|Deleted", fix.message) and (kind := _GEOMETRY.search(fix.message)):
            if kind[1] == "INSERT":
                raise InputError(
                    "It inserts a block that it does not hold. "
                    "Bind its external references, and export it again."
                )
            findings.append(Finding("file-repaired", f"A malformed {kind[1]} was left out."))
    return document, findings


def _tags(data: bytes) -> list[Tag]:
    """The file's tags, with any line ends, padding, letter case and decimal commas put right."""
    lines = re.split(rb"\r*\n|\r", data.lstrip())
    tags = []
    for padded, value in zip(lines[::2], lines[1::2], strict=False):
        code = padded.strip()
        if b"," in value and code.isdigit() and (10 <= int(code) < 60 or 210 <= int(code) < 240):
            tags.append((code, value.replace(b",", b".")))
        else:
            tags.append((code, value.strip().upper() if code == b"0" else value.rstrip()))
    return tags


def _take_bare_splines(tags: list[Tag]) -> list[list[Tag]]:
    """Remove the splines that scripts write in R12 style, on which ezdxf would give up."""
    starts = [k for k, (code, _) in enumerate(tags) if code == b"0"]
    section = next((k for k in starts if tags[k + 1 : k + 2] == [(b"2", b"ENTITIES")]), len(tags))
    taken = []
    for start, stop in reversed(list(pairwise(k for k in starts if k > section))):
        if tags[start][1] == b"SPLINE" and all(code != b"100" for code, _ in tags[start:stop]):
            taken.append(tags[start:stop])
            del tags[start:stop]
    return taken


def _complete_splines(tags: list[Tag]) -> None:
    """Write out the knots that a spline only implies, or ezdxf would drop it."""
    starts = [k for k, (code, _) in enumerate(tags) if code == b"0"]
    for start, stop in reversed(list(pairwise(starts))):
        if tags[start][1] != b"SPLINE":
            continue
        own = tags[start:stop]
        spline = _spline(own)
        given = len(spline.knots)
        spline.dxf.degree, spline.dxf.flags = (int(dict(own).get(c, 0)) for c in (b"71", b"70"))
        complete_knots(spline)
        if len(spline.knots) != given:
            numbers = [(b"40", knot) for knot in spline.knots] + [
                (b"41", w) for w in spline.weights
            ]
            for point in spline.control_points:
                numbers += zip((b"10", b"20", b"30"), point, strict=True)
            kept = [tag for tag in own if tag[0] not in (b"10", b"20", b"30", b"40", b"41")]
            tags[start:stop] = kept + [(code, b"%r" % float(value)) for code, value in numbers]


def _spline(tags: list[Tag]) -> Spline:
    xs, ys, zs, knots, weights = (
        [float(v) for c, v in tags if c == code] for code in (b"10", b"20", b"30", b"40", b"41")
    )
    spline = Spline()
    spline.control_points = list(
        zip(xs, ys, zs if len(zs) == len(xs) else [0.0] * len(xs), strict=True)
    )
    spline.knots, spline.weights = knots, weights
    return spline


def _add_spline(document: Drawing, tags: list[Tag]) -> None:
    spline = _spline(tags)
    spline.dxf.layer = dict(tags).get(b"8", b"0").decode("cp1252").strip()
    spline.dxf.degree = len(spline.knots) - spline.control_point_count() - 1
    document.modelspace().add_entity(spline)
