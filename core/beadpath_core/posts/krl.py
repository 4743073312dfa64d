"""KUKA KRL: a .src and a .dat, and more pairs of them for a large program."""

import re

import numpy as np

from beadpath_core.findings import Finding
from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import Floats
from beadpath_core.locations.model import Motion, zone_mm
from beadpath_core.locations.program import Operation, Program, Written
from beadpath_core.machines.model import Posed
from beadpath_core.posts import external, names, splitting
from beadpath_core.posts.listing import Language, Listing, encoded
from beadpath_core.posts.numbers import number
from beadpath_core.settings.cell import Tool, WorkObject

LONGEST_NAME = 24
_NAME_ROOM = 5  # for _0001
_FRAME_BYTES = 400
_HEADER = ["&ACCESS RVP", "&REL 1"]
_RESERVED = re.compile(
    "anin|anout|axis|bas|bool|brake|c_dis|c_ori|c_ptp|c_vel|case|char|circ|circ_rel|confirm|const"
    "|continue|decl|def|default|defdat|deffct|delay|digin|distance|do|e6axis|e6pos|ek|else|end"
    "|enddat|endfct|endfor|endif|endloop|endswitch|endwhile|enum|exit|ext|extfct|false|for|frame"
    "|global|goto|halt|if|import|int|interrupt|is|lin|lin_rel|loop|maximum|minimum|path|pos|prio"
    "|ptp|ptp_rel|public|pulse|real|repeat|resume|return|sec|signal|struc|switch|then|to|trigger"
    "|true|until|wait|when|while"
)


def _fields(positions: Floats, turns: Floats) -> list[str]:
    values = np.hstack([positions.round(3), np.degrees(frames.zyx_angles(turns)).round(5)]) + 0.0
    pattern = "X {:.3f},Y {:.3f},Z {:.3f},A {:.5f},B {:.5f},C {:.5f}"
    return [pattern.format(*row) for row in values.tolist()]


def _frame(given: Tool | WorkObject) -> str:
    if given.position is None:
        return "$NULLFRAME" if given.declare else given.name
    turn = frames.matrices_of(np.array([given.orientation]))
    return f"{{{_fields(np.array([given.position]), turn)[0]}}}"


def write(posed: Posed) -> Written:
    """The main program first."""
    return _Writer(posed.program).written()


class _Writer:
    def __init__(self, program: Program) -> None:
        self._settings, post = program.settings, program.settings.post
        self._name = names.program_name(post, program.part_name, LONGEST_NAME - _NAME_ROOM)
        named = names.names_of(program.operations, post, LONGEST_NAME)
        self._names = dict(zip(program.operations, named, strict=True))
        on, off = (
            f"$OUT[{post.output}]={level}" if post.output else f"; Switch the process {word} here."
            for level, word in (("TRUE", "on"), ("FALSE", "off"))
        )
        language = Language("; {}", on, off, "WAIT SEC {}", self._moves)
        self._listing = Listing(program, language, self._name)
        self._result = Written()

    def written(self) -> Written:
        listing, post = self._listing, self._settings.post
        targets = [name for each in self._names.values() for name in each.targets]
        names.require_distinct([self._name, *targets], _RESERVED)
        layers = [
            (listing.layer(layer), [line for each in layer.operations for line in self._data(each)])
            for layer in listing.layers
        ]
        sizes = [max(sum(len(line) + 4 for line in part) for part in layer) for layer in layers]
        groups, self._result.findings = splitting.grouped(sizes, post, _FRAME_BYTES)
        parts = [
            [[line for k in group for line in layers[k][side]] for side in (0, 1)]
            for group in groups
        ]
        calls = [f"{self._name}_{k:03}" for k in range(1, len(parts) + 1)]
        body, data = parts[0] if len(parts) == 1 else ([f"{call}()" for call in calls], [])
        self._add(self._name, self._set_up() + listing.around(body), data)
        for call, (body, data) in zip(calls, parts, strict=True) if len(parts) > 1 else ():
            self._add(call, body, data)
        if not (post.output or post.instructions.start or post.before_start or post.after_start):
            message = "Nothing switches the process: set post.output, or post.instructions."
            self._result.findings.append(Finding("process-not-set", message))
        return self._result

    def _add(self, name: str, body: list[str], data: list[str]) -> None:
        source = [f"DEF {name}()", *(f"  {line}" for line in self._listing.head() + body), "END"]
        self._result.files[f"{name}.src"] = encoded(_HEADER + source)
        self._result.files[f"{name}.dat"] = encoded([*_HEADER, f"DEFDAT {name}", *data, "ENDDAT"])

    def _set_up(self) -> list[str]:
        cell, machine = self._settings.cell, self._settings.machine
        base = _frame(cell.work_object)
        if external.is_coordinated(machine):
            offset = external.on_flange(machine)[None]
            fields = _fields(offset[:, :3, 3], offset[:, :3, :3])[0]
            base = f"EK(MACHINE_DEF[2].ROOT,MACHINE_DEF[2].MECH_TYPE,{{{fields}}})"
        lines = [
            "; Set the tool and the base, then delete this halt.",
            "HALT",
        ] * cell.is_placeholder
        lines += ["BAS(#INITMOV,0)", "BAS(#VEL_PTP,10)", f"$TOOL={_frame(cell.tool)}"]
        lines += [f"$BASE={base}", "$ORI_TYPE=#VAR", "$CIRC_TYPE=#BASE"]
        is_posed = self._listing.layers[0].operations[0].configuration is not None
        return lines if is_posed else [*lines, "PTP $AXIS_ACT"]

    def _data(self, operation: Operation) -> list[str]:
        rows = operation.track.rows
        columns = [_fields(rows["position"], frames.matrices_of(rows["quaternion"]))]
        if operation.configuration is not None:
            columns.append([f"S {s},T {t}" for s, t in operation.configuration.tolist()])
        for slot, values in sorted(external.by_slot(operation, self._settings.machine, 0).items()):
            columns.append([f"E{slot + 1} {number(value, 4)}" for value in values.tolist()])
        return [
            f"DECL E6POS {name}={{{','.join(fields)}}}"
            for name, *fields in zip(self._names[operation].targets, *columns, strict=True)
        ]

    def _moves(self, operation: Operation) -> list[list[str]]:
        rows, targets = operation.track.rows, self._names[operation].targets
        zones = zone_mm(rows["zone"])
        zones[[*operation.track.span, -1]] = 0
        moves: list[list[str]] = []
        modal: dict[str, str] = {}
        columns = (rows["motion"].tolist(), rows["speed"].tolist(), zones.tolist())
        for row, (motion, speed, zone) in enumerate(zip(*columns, strict=True)):
            moves.append([])
            if motion == Motion.VIA:
                continue
            wanted = {"$VEL.CP": number(speed / 1000, 8), "$APO.CDIS": number(zone)}
            for key, value in wanted.items():
                if value != "0" and modal.get(key) != value:
                    modal[key] = value
                    moves[-1].append(f"{key}={value}")
            word = f"CIRC {targets[row - 1]}," if motion else "LIN"
            moves[-1].append(f"{word} {targets[row]}{' C_DIS' if zone else ''}")
        if (
            operation is self._listing.layers[0].operations[0]
            and operation.configuration is not None
        ):
            moves[0][-1] = f"PTP {targets[0]}"
        return moves
