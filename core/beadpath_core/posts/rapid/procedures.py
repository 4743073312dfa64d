"""One path as a RAPID procedure."""

from collections.abc import Callable, Mapping
from itertools import islice

from beadpath_core.locations import supply
from beadpath_core.locations.model import Motion, Pinned
from beadpath_core.locations.program import Operation, Program
from beadpath_core.posts import feeding
from beadpath_core.posts.names import Names
from beadpath_core.posts.rapid import dialects
from beadpath_core.posts.rapid.data import ProcessData
from beadpath_core.posts.templates import hook

RESUME = "FirstLayer"
_VIA = int(Motion.VIA)


def _as_pattern(statement: str) -> Callable[[str, str], str]:
    """What puts a via and an end in place of the characters 0 and 1."""
    escaped = statement.replace("{", "{{").replace("}", "}}")
    return escaped.replace("\0", "{0}").replace("\1", "{1}").format


class Procedures:
    """Writes the paths of one program."""

    def __init__(self, program: Program, data: ProcessData) -> None:
        settings = program.settings
        self._settings, self._post, self._data = settings, settings.post, data
        self._patterns = dialects.statements(settings.post)
        self._frames = (
            settings.cell.tool.name,
            settings.cell.work_object.name,
            settings.post.seam_data,
        )
        self._known: dict[tuple[object, ...], list[Callable[[str, str], str]]] = {}  # few kinds
        # Only a joint move takes the robot into the configuration that was checked.
        before = [0, *(layer.count for layer in program.layers)]
        self._entries = {
            layer.operations[0]: count
            for layer, count in zip(program.layers, before, strict=False)
            if layer.operations[0].configuration is not None
        }
        """For each layer's first path, the number of the layer before."""
        self.off = self._standing_off()
        """The statements that switch off wherever the robot stands. A dialect may have none."""

    def _standing_off(self) -> list[str]:
        pattern, signal = self._patterns["off"], self._post.signal
        is_move = any(f"{{{k}}}" in pattern for k in range(5))
        lines = [] if is_move else pattern.format(*[""] * 5, *self._frames).splitlines()
        is_reset = self._post.name == "rapid" and self._post.instructions.off is None
        return lines + [f"SetDO {signal},0;"] * bool(signal and not is_reset)

    def body(
        self, operation: Operation, names: Names, place: Mapping[str, object], *, ends_at_rest: bool
    ) -> list[str]:
        """The statements of a path. Whatever follows a wait or a load needs the robot at rest."""
        post, data, track = self._post, self._data, operation.track
        first, last = track.span
        targets, motions = names.targets, track.rows["motion"].tolist()
        speeds = track.rows["speed"].tolist()
        zones, welds = track.rows["zone"].tolist(), track.rows["weld"].tolist()
        if ends_at_rest or post.after_path:
            zones[-1] = b"fine"

        changes = supply.changes(track, operation.process)
        place, rates = {**place, **feeding.place_of(changes.get(first))}, changes.get(first)

        def setting(row: int) -> list[str]:
            if row not in changes:
                return []
            return feeding.lines(
                self._settings,
                operation.process,
                changes[row],
                place,
                "! {}",
                is_moving=row > first,
            )

        def statement(kind: str, row: int, data_row: int, *places: str) -> list[str]:
            # The move to the start runs at its own speed, but starts a bead at the next one's.
            weld = welds[row].decode() and data.weld(
                welds[row].decode(), speeds[max(row, first + 1)], rates
            )
            fields = (
                *(places or (targets[row - 1], targets[row])),
                data.speed(speeds[data_row], deposits=first < data_row <= last),
                zones[data_row].decode(),
                weld,
            )
            return self._patterns[kind].format(*fields, *self._frames).splitlines()

        lines = hook(post, "before_path", place)
        before = self._entries.get(operation)
        if before:
            joint = (f"  {line}" for line in statement("joint", 0, 0))
            lines += [f"IF {RESUME}>{before} THEN", *joint, "ENDIF"]
        for row in range(first):
            lines += statement("joint" if before == row == 0 else "travel", row, row)
        on, start = statement("on", first, first), statement("start", first, first + 1)
        waiting = setting(first) + hook(post, "before_start", place)
        lines += [*on, *waiting, *start] if start else [*waiting, *on]
        lines += hook(post, "after_start", place)
        kinds = zip(motions, speeds, zones, welds, strict=True)
        for row, kind in islice(enumerate(kinds), first + 1, last):
            if kind[0] != _VIA:
                if (patterns := self._known.get((kind, rates))) is None:
                    texts = statement("circular" if kind[0] else "linear", row, row, "\0", "\1")
                    patterns = self._known[kind, rates] = [_as_pattern(text) for text in texts]
                for pattern in patterns:
                    lines.append(pattern(targets[row - 1], targets[row]))
                if row in changes:
                    lines, rates = lines + setting(row), changes[row]
        lines += hook(post, "before_stop", place)
        lines += statement("stop_circular" if motions[last] else "stop_linear", last, last)
        if not track.rows["pinned"][last] & Pinned.WELD:
            welds[last] = operation.process.end_weld.encode()
        lines += statement("off", last, last) if self._patterns["off"] else []
        lines += hook(post, "after_stop", place)
        for row in range(last + 1, len(targets)):
            lines += statement("travel", row, row)
        return lines + hook(post, "after_path", place)
