"""APT cutter locations as tracks. What would change the path and is not understood is refused."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats, cross, norms, unit
from beadpath_core.locations import checks, depositing, orientation
from beadpath_core.locations.model import Motion, Track, new_rows
from beadpath_core.programs.beads import split_at_beads
from beadpath_core.settings.model import UNIT_MM, Settings, unit_named

_TEXT = re.compile(r"(PARTNO|PPRINT|REMARK|TITLE|TPRINT|OPERATION NAME|TOOL PATH|LETTER)")
_HARMLESS = re.compile(
    "MACHIN|CUTTER|LOADTL|LOAD|SELECT|SELCTL|TLDATA|TOOLNO|TOOL|PAINT|END-OF-PATH|COOLNT|INTOL"
    "|OUTTOL|TOLER|CLPRNT|MULTAX|END|SEQNO|REWIND|NOPOST|CHANNEL"
)
_PAUSES = ("DELAY", "STOP", "OPSTOP")
_FEED_UNITS = {"MMPM": 1.0, "IPM": 25.4}
_ON_CIRCLE = 0.02  # mm


@dataclass(frozen=True)
class _Record:
    line: int
    word: str
    numbers: list[float]
    words: list[str]

    def refused(self, cause: str) -> InputError:
        return InputError(f"Line {self.line}: {self.word[:30]} {cause}")


def _records(text: str) -> Iterator[_Record]:
    held, first = "", 0
    for number, line in enumerate(text.upper().split("\n"), 1):
        line = line.partition("$$")[0].strip()
        if not line or (not held and _TEXT.match(line)):
            continue
        first, held = first if held else number, held + line.removesuffix("$")
        if line.endswith("$"):
            continue
        is_bare = bool(re.match(r"[-+.\d]", held))  # some systems list further points alone
        word, _, rest = ("GOTO", "", held) if is_bare else held.partition("/")
        fields = [field.strip() for field in rest.split(",") if field.strip()]
        numbers = [f for f in fields if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d{1,2})?", f)]
        yield _Record(
            first, word.strip(), list(map(float, numbers)), [f for f in fields if f not in numbers]
        )
        held = ""
    if held:
        raise InputError(
            f"Line {first} goes on past the end: the file is cut short. Export it again."
        )


class _Reader:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._unit = settings, UNIT_MM[settings.units or "mm"]
        self._axis, self._feed = np.array([0.0, 0.0, 1.0]), settings.speed
        self._is_rapid, self._is_on = False, True
        self._circle: _Record | None = None
        self.rows: list[list[float]] = []
        """Position, tool axis, speed, width and motion."""
        self.findings: dict[str, Finding] = {}

    def take(self, record: _Record, following: _Record | None) -> None:
        word, numbers, words = record.word, record.numbers, record.words
        if word in ("GOTO", "FROM", "GODLTA"):
            self._go(record, following)
        elif word == "RAPID":
            self._is_rapid = True
        elif word == "CIRCLE" and len(numbers) >= 7 and not words and self.rows:
            self._circle = record
        elif (
            word == "FEDRAT"
            and len(numbers) == 1
            and numbers[0] > 0
            and set(words) <= {*_FEED_UNITS, "PERMIN"}
        ):
            self._feed = numbers[0] * _FEED_UNITS.get("".join(words), self._unit) / 60
        elif word in ("UNITS", "UNIT") and unit_named("".join(words)) in UNIT_MM:
            self._unit = UNIT_MM[self._settings.units or unit_named(words[0])]
        elif word == "TLAXIS" and len(numbers) == 3:
            self._axis = _direction(numbers, record)
        elif word == "SPINDL":
            self._is_on = "OFF" not in words
        elif word in _PAUSES:
            self.findings.setdefault(
                word,
                Finding(
                    "record-left-out",
                    f"{word} in line {record.line}, and any later one, is left out.",
                ),
            )
        elif not (_HARMLESS.fullmatch(word) or _changes_nothing(record)):
            raise record.refused(
                "is not understood in this form, and may change the path. Export plain GOTO "
                "and CIRCLE records, without cycles, compensation or transforms."
            )

    def _go(self, record: _Record, following: _Record | None) -> None:
        numbers = record.numbers
        if (
            record.words
            or len(numbers) not in (3, 6)
            or (record.word == "GODLTA" and not self.rows)
        ):
            raise record.refused("should have x, y, z, and may have i, j, k. Correct it.")
        end = np.array(numbers[:3]) * self._unit + (
            self.rows[-1][:3] if record.word == "GODLTA" else 0
        )
        if np.abs(end).max() > limits.PART_MM:
            raise record.refused(f"lies over {limits.PART_MM:,} mm away. Check it, and the units.")
        before, self._axis = (
            self._axis,
            _direction(numbers[3:], record) if numbers[3:] else self._axis,
        )
        is_rapid, settings = self._is_rapid or record.word == "FROM", self._settings
        data = [
            settings.travel_speed if is_rapid else self._feed,
            settings.path_width * (self._is_on and not is_rapid),
        ]
        points, motions = self._arc(end, record, following) if self._circle else (end[None], [0])
        axes = (
            frames.swung(before, self._axis, np.linspace(0, 1, len(points) + 1)[1:])
            if len(points) > 1
            else [self._axis]
        )
        for point, axis, motion in zip(points, axes, motions, strict=False):
            if not self.rows or math.dist([*point, *axis], self.rows[-1][:6]) > 1e-7:
                self.rows.append([*point, *axis, *data, motion])
        self._is_rapid = False

    def _arc(
        self, end: Floats, record: _Record, following: _Record | None
    ) -> tuple[Floats, list[int]]:
        """The points after the start, anticlockwise about the circle's axis."""
        assert self._circle
        circle, self._circle, settings = self._circle, None, self._settings
        centre, radius = np.array(circle.numbers[:3]) * self._unit, circle.numbers[6] * self._unit
        axis, start = _direction(circle.numbers[3:6], circle), np.array(self.rows[-1][:3])

        def outwards(point: Floats) -> Floats:
            return np.asarray(point - centre - axis * ((point - centre) @ axis))

        first, last, rise = outwards(start), outwards(end), (end - start) @ axis
        if radius <= 0 or max(abs(norms(each) - radius) for each in (first, last)) > _ON_CIRCLE:
            raise record.refused(
                f"or the point before it lies off the CIRCLE of line {circle.line}. Export it "
                "again."
            )
        sweep = math.atan2(cross(first, last) @ axis, first @ last) % math.tau
        if math.dist(first, last) < 1e-3:
            onward = following.numbers[:3] if following and following.word == "GOTO" else []
            if (
                len(onward) == 3
                and abs(rise) < 1e-3
                and abs(norms(np.array(onward) * self._unit - start + first) - radius) < _ON_CIRCLE
            ):
                raise record.refused(
                    "may be a whole circle, or the first of a list of points on it. Export "
                    "arcs as points alone."
                )
            sweep = math.tau
        if abs(rise) > 1e-3:  # a helix has no arcs in it
            motions = [0] * math.ceil(sweep * math.sqrt(radius / (4 * settings.line_tolerance)))
        else:
            motions = [Motion.VIA, Motion.CIRCULAR] * math.ceil(
                math.degrees(sweep) / settings.max_arc_angle - 1e-4
            )
        shares = np.linspace(0, 1, len(motions) + 1)[1:]
        points = (
            start
            - first
            + frames.turned(first, axis, sweep * shares)
            + np.outer(shares * rise, axis)
        )
        return np.vstack([points[:-1], end]), motions or [0]


def _direction(numbers: list[float], record: _Record) -> Floats:
    if abs(math.hypot(*numbers) - 1) > 0.01:
        raise record.refused("has a direction whose length is not 1. Correct it.")
    return unit(np.array(numbers))


def _changes_nothing(record: _Record) -> bool:
    if record.word in ("CUTCOM", "CYCLE"):
        return "OFF" in record.words
    if record.word in ("ORIGIN", "TRANS"):
        return not any(record.numbers) and not record.words
    return record.word == "MSYS" and record.numbers == [0, 0, 0, 1, 0, 0, 0, 1, 0]


def read(text: str, settings: Settings) -> tuple[list[Track], list[Finding]]:
    """A track for each run of feed moves, but for those between SPINDL/OFF and SPINDL/ON."""
    reader, records = _Reader(settings), list(_records(text))
    for record, following in zip(records, [*records[1:], None], strict=False):
        if record.word == "FINI":
            break
        reader.take(record, following)
    else:
        if not any(record.word in ("END", "END-OF-PATH") for record in records[-3:]):
            reader.findings["FINI"] = Finding(
                "no-end", "The file has no FINI, so it may be cut short."
            )
    table = np.array(reader.rows).reshape(-1, 9)
    positions, normals, (speeds, widths, motions) = table[:, :3], table[:, 3:6], table[:, 6:].T
    if not widths[1:].any():
        raise InputError("It has no feed move from one GOTO to another. Export a tool path as APT.")
    turn = frames.about_z(math.radians(settings.rotation))
    rows = new_rows(settings.scale * positions @ turn.T + settings.offset, normals @ turn.T, widths)
    rows["speed"], rows["motion"], rows["zone"] = speeds, motions, settings.zone
    rows["quaternion"] = orientation.quaternions(rows, settings)
    rows = depositing.with_lines_for(rows, checks.unlawful_arcs(Track(rows)), settings)
    tracks = [track for track, _ in split_at_beads(rows)]
    for track in tracks:
        (first, last), welds = track.span, track.rows["weld"]
        welds[first], welds[first + 1 : last + 1] = settings.start_weld, settings.nominal_weld
        welds[last - (track.rows["motion"][last] == Motion.CIRCULAR) : last + 1] = settings.end_weld
    return tracks, list(reader.findings.values())
