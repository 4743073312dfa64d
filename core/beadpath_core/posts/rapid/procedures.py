"""One path as a RAPID procedure."""

from collections.abc import Mapping

from beadpath_core.locations.model import Motion
from beadpath_core.locations.program import Operation, Program
from beadpath_core.posts.names import Names
from beadpath_core.posts.rapid import dialects
from beadpath_core.posts.rapid.data import ProcessData
from beadpath_core.posts.templates import hook

_VIA = int(Motion.VIA)


class Procedures:
    """Writes the paths of one program."""

    def __init__(self, program: Program, data: ProcessData) -> None:
        settings = program.settings
        self._post, self._data = settings.post, data
        self._patterns = dialects.statements(settings.post)
        self._frames = (
            settings.cell.tool.name,
            settings.cell.work_object.name,
            settings.post.seam_data,
        )
        # Only a joint move takes the robot into the configuration that was checked.
        entries = (program.layers[0].operations[0], program.resumed().layers[0].operations[0])
        self._entries = [each for each in entries if each.configuration is not None]

    def body(
        self, operation: Operation, names: Names, place: Mapping[str, object], *, ends_at_rest: bool
    ) -> list[str]:
        """The statements of a path. Whatever follows a wait or a load needs the robot at rest."""
        post, data, track = self._post, self._data, operation.track
        first, last = track.span
        targets, motions = names.targets, track.rows["motion"].tolist()
        speeds = track.rows["speed"].tolist()
        zones, welds = (track.rows[column].astype(str).tolist() for column in ("zone", "weld"))
        if ends_at_rest or post.after_path:
            zones[-1] = "fine"

        def statement(kind: str, row: int, data_row: int, *places: str) -> list[str]:
            # The move to the start runs at its own speed, but starts a bead at the next one's.
            weld = welds[row] and data.weld(welds[row], speeds[max(row, first + 1)])
            fields = (
                *(places or (targets[row - 1], targets[row])),
                data.speed(speeds[data_row], deposits=first < data_row <= last),
                zones[data_row],
                weld,
            )
            return self._patterns[kind].format(*fields, *self._frames).splitlines()

        lines = hook(post, "before_path", place)
        for row in range(first):
            is_entry = not row and operation in self._entries
            lines += statement("joint" if is_entry else "travel", row, row)
        on, start = statement("on", first, first), statement("start", first, first + 1)
        waiting = hook(post, "before_start", place)
        lines += [*on, *waiting, *start] if start else [*waiting, *on]
        lines += hook(post, "after_start", place)
        patterns: dict[tuple[object, ...], str] = {}  # a path has few kinds of move, and many moves
        for row in range(first + 1, last):
            if motions[row] != _VIA:
                key = motions[row], speeds[row], zones[row], welds[row]
                if key not in patterns:
                    text = "\n".join(
                        statement("circular" if motions[row] else "linear", row, row, "\0", "\1")
                    )
                    patterns[key] = (
                        text.replace("{", "{{")
                        .replace("}", "}}")
                        .replace("\0", "{0}")
                        .replace("\1", "{1}")
                    )
                lines += patterns[key].format(targets[row - 1], targets[row]).splitlines()
        lines += hook(post, "before_stop", place)
        lines += statement("stop_circular" if motions[last] else "stop_linear", last, last)
        lines += statement("off", last, last) + hook(post, "after_stop", place)
        for row in range(last + 1, len(targets)):
            lines += statement("travel", row, row)
        return lines + hook(post, "after_path", place)
