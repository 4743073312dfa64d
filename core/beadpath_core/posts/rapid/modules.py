"""A program as RAPID modules: one if it is small, or a main module that loads the rest in turn."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.locations.program import LayerRun, Program, Written
from beadpath_core.posts import external, names, splitting
from beadpath_core.posts.numbers import number
from beadpath_core.posts.rapid import data, words
from beadpath_core.posts.rapid.procedures import Procedures
from beadpath_core.posts.templates import hook, layer_place, program_place

_RESUME = "FirstLayer"
_NAME_ROOM = 9  # for _0001_run
_FRAME_BYTES = 300  # a part module's own lines


@dataclass(frozen=True)
class _LayerText:
    count: int
    targets: list[str]
    procedures: str
    calls: list[str]

    @cached_property
    def size(self) -> int:
        lines = sum(map(len, self.targets)) + 26 * len(self.targets)
        return (
            lines
            + len(self.procedures.encode())
            + sum(len(call.encode()) + 6 for call in self.calls)
        )


def _lines(lines: list[str], indent: int) -> str:
    margin = "  " * indent
    return margin + f"\r\n{margin}".join(lines) + "\r\n" if lines else ""


def _procedure(name: str, body: list[str]) -> str:
    return f"\r\n  PROC {name}()\r\n{_lines(body, 2)}  ENDPROC\r\n"


def _from_layer(count: int, body: list[str]) -> list[str]:
    return [f"IF {_RESUME}<={count} THEN", *(f"  {line}" for line in body), "ENDIF"]


def write(program: Program) -> Written:
    """The modules, and a .pgf that loads the main one."""
    return _Writer(program).written()


class _Writer:
    def __init__(self, program: Program) -> None:
        self._program, self._post = program, program.settings.post
        self._name = names.program_name(
            self._post, program.part_name, words.LONGEST_NAME - _NAME_ROOM
        )
        self._data = data.ProcessData(program)
        self._suffix = ".modx" if self._post.controller == "omnicore" else ".mod"
        self._place = program_place(program, self._name)
        self._result = Written()
        self._used = [self._name, "main", _RESUME]

    def written(self) -> Written:
        layers = self._layers()
        declared = data.cell_data(self._program.settings) | self._data.declarations(
            self._result.findings
        )
        self._used += declared
        head = [*declared.values(), f"VAR num {_RESUME}:={self._post.first_layer};"]
        switches = self._switches()
        limit = self._post.max_module_kb * 1000
        calls = [call for layer in layers for call in layer.calls]
        frame = len(_lines(head, 1) + self._main([]) + switches) + _FRAME_BYTES
        if frame + sum(layer.size for layer in layers) <= limit:
            head += [f"CONST robtarget {target}" for layer in layers for target in layer.targets]
            procedures = (
                self._main(calls) + switches + "".join(layer.procedures for layer in layers)
            )
        else:
            procedures = self._main(self._part_modules(layers)) + switches
        self._add_module(self._name, head, procedures)
        names.require_distinct(self._used, words.RESERVED)
        self._result.files[f"{self._name}.pgf"] = (
            '<?xml version="1.0" encoding="ISO-8859-1" ?>\r\n<Program>\r\n'
            f"  <Module>{self._name}{self._suffix}</Module>\r\n</Program>\r\n"
        ).encode()
        return self._result

    def _layers(self) -> list[_LayerText]:
        program = self._program
        procedures = Procedures(program, self._data)
        named = names.names_of(program.operations, self._post, words.LONGEST_NAME)
        self._used += [name for each in named for name in (each.path, *each.targets)]
        every = [name for each in named for name in each.targets]
        targets, left = (
            iter(data.targets(program.operations, every, program.settings.machine)),
            iter(named),
        )
        return [
            self._layer(layer, list(islice(left, len(layer.operations))), targets, procedures)
            for layer in program.layers
        ]

    def _layer(
        self,
        layer: LayerRun,
        named: list[names.Names],
        all_targets: Iterator[str],
        procedures: Procedures,
    ) -> _LayerText:
        place, texts = self._place | layer_place(layer), []
        targets = list(islice(all_targets, sum(len(each.targets) for each in named)))
        for operation, each in zip(layer.operations, named, strict=True):
            at_rest = operation is layer.operations[-1]
            body = procedures.body(
                operation, each, place | {"path": operation.path}, ends_at_rest=at_rest
            )
            texts.append(_procedure(each.path, body))
        calls = hook(self._post, "before_layer", place) + [f"{each.path};" for each in named]
        calls += hook(self._post, "after_layer", place)
        calls += [f"WaitTime {number(layer.wait, 2)};"] if layer.wait >= 0.005 else []
        return _LayerText(layer.count, targets, "".join(texts), _from_layer(layer.count, calls))

    def _main(self, calls: list[str]) -> str:
        body = []
        if self._program.settings.cell.is_placeholder:
            body += ['TPWrite "Set the tool and the work object, then delete this stop.";', "Stop;"]
        machine = self._program.settings.machine
        body += [f"ActUnit {machine.unit};"] * external.is_coordinated(machine)
        state = "Off" if self._program.operations[0].configuration is None else "On"
        body += [f"ConfJ\\{state};", f"ConfL\\{state};", "CirPathMode\\ObjectFrame;"]
        body += self._data.set_up()
        body += hook(self._post, "before_program", self._place) + calls
        return _procedure("main", body + hook(self._post, "after_program", self._place))

    def _switches(self) -> str:
        """DepositOn and DepositOff, unless the user's own instructions replace them."""
        post, text = self._post, ""
        for name, given, level in (
            ("DepositOn", post.instructions.start, 1),
            ("DepositOff", post.instructions.off, 0),
        ):
            if post.name == "rapid" and given is None:
                self._used.append(name)
                body = (
                    f"SetDO {post.signal},{level};"
                    if post.signal
                    else f"! Switch the process {name[7:].lower()} here."
                )
                text += _procedure(name, [body])
        if text and not post.signal and not (post.before_start or post.after_start):
            message = "DepositOn and DepositOff are empty: fill them in, or set post.signal."
            self._result.findings.append(Finding("process-not-set", message))
        return text

    def _part_modules(self, layers: list[_LayerText]) -> list[str]:
        """Write the layers into modules, and return the statements that run those."""
        numbers, found = splitting.grouped([each.size for each in layers], self._post, _FRAME_BYTES)
        groups = [[layers[k] for k in group] for group in numbers]
        self._result.findings += found
        folder, calls = (self._post.folder or f"HOME:/{self._name}").rstrip("/"), []
        for count, group in enumerate(groups, 1):
            name = f"{self._name}_{count:0{max(len(str(len(groups))), 3)}}"
            file = f"{folder}/{name}{self._suffix}".replace("\\", "/")
            if len(file.encode()) > words.LONGEST_STRING or '"' in file or not file.isprintable():
                raise InputError(
                    f"{file!r} is no RAPID string of at most 80 plain characters. "
                    "Change post.folder."
                )
            self._used += [name, f"{name}_run"]
            head = [
                f"LOCAL CONST robtarget {target}" for layer in group for target in layer.targets
            ]
            run = _procedure(f"{name}_run", [call for layer in group for call in layer.calls])
            self._add_module(name, head, run + "".join(layer.procedures for layer in group))
            steps = [f'Load\\Dynamic,"{file}";', f'%"{name}_run"%;', f'UnLoad "{file}";']
            calls += _from_layer(group[-1].count, steps)
        return calls

    def _add_module(self, name: str, head: list[str], procedures: str) -> None:
        note = f"! Written by Beadpath from {self._place['part']}"
        text = f"MODULE {name}\r\n{_lines([note, *head], 1)}{procedures}ENDMODULE\r\n"
        try:
            encoded = text.encode("utf-8" if self._suffix == ".modx" else "latin-1")
        except UnicodeEncodeError as error:
            letter = error.object[error.start]
            raise InputError(
                f"An IRC5 cannot read {letter!r}. Take it out of the post's text."
            ) from None
        self._result.files[name + self._suffix] = encoded
