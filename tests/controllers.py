"""Small stand-ins for controllers: they run a written program, without the product's code."""

import re
from dataclasses import dataclass, field

from judges import canon, rapid_data, rapid_text


@dataclass
class Step:
    """A move. `axes` are the external or rotary axes at its end, in degrees."""

    via: tuple | None
    end: tuple
    is_on: bool
    axes: list


@dataclass
class Run:
    steps: list = field(default_factory=list)
    is_on: bool | None = None
    """None until the program has switched the process either way."""
    is_guarded: bool = False
    began_safely: bool = False
    shown: list = field(default_factory=list)

    def move(self, points, axes=()):
        if not self.steps:
            self.began_safely = self.is_on is False and self.is_guarded
        via = tuple(points[0][:3]) if len(points) == 2 else None
        stands = [(s.end, s.axes) for s in self.steps[-1:]] == [(tuple(points[-1][:3]), list(axes))]
        if stands and not self.is_on:
            return  # an instruction that only switches
        self.steps.append(Step(via, tuple(points[-1][:3]), bool(self.is_on), list(axes)))


def run_rapid(folder, entry="main"):
    text, run = rapid_text(folder), Run()
    targets, first = rapid_data(text, "robtarget"), int(re.search(r"FirstLayer:=(\d+)", text)[1])
    bodies = dict(re.findall(r"(?s)PROC (\w+)\(\)(.*?)(?:\n  ERROR|ENDPROC)", text))
    if re.search(r"ArcLStart|MDL", text):  # these instructions switch off at a stop themselves
        run.is_on, run.is_guarded = False, True

    def call(name):
        is_skipped = False
        for line in map(str.strip, bodies[name].splitlines()):
            word = re.match(r'[%"]*(\w*)', line)[1]
            if test := re.fullmatch(r"IF FirstLayer(<=|>)(\d+) THEN", line):
                is_skipped = (first <= int(test[2])) != (test[1] == "<=")
            elif word in ("ELSE", "ENDIF"):
                is_skipped = word == "ELSE" and not is_skipped
            elif is_skipped:
                continue
            elif word in bodies:
                call(word)
            elif word == "SetDO":
                run.is_on = line.endswith("1;")
            elif word == "TPWrite":
                run.shown.append(line)
            run.is_guarded |= word == "TriggStopProc"
            if not is_skipped and re.fullmatch(r"Move[JLC]|Arc[LC]\w*|MD[LC]", word):
                named = [targets[each] for each in re.findall(r"\w+", line) if each in targets]
                run.move(named, [value for value in named[-1][11:] if value < 1e9])
                is_start = re.match(r"ArcLStart|MDL\\MDLStart", line)
                is_stop = re.match(r"Arc[LC]End|MD[LC]\\MDLStop", line)
                run.is_on = bool(is_start or run.is_on) and not is_stop

    call(entry)
    return run


def run_krl(folder, entry):
    run = Run()

    def call(name):
        places = {
            target: dict(re.findall(r"(\w+) (-?[\d.]+)", fields))
            for target, fields in re.findall(
                r"E6POS (\w+)=(.*)", (folder / f"{name}.dat").read_text()
            )
        }
        source = (folder / f"{name}.src").read_text().partition("\nEND\n")[0]
        for line in map(str.strip, source.splitlines()):
            run.is_guarded |= line == "INTERRUPT ON 3" and "DO IR_STOPM()" in source
            if line.startswith("$OUT["):
                run.is_on = line.endswith("TRUE")
            elif re.fullmatch(r"\w+\(\)", line):
                call(line[:-2])
            elif re.match("LIN |CIRC |PTP ", line):
                named = [places[each] for each in re.findall(r"\w+", line) if each in places]
                points = [[float(each[key]) for key in "XYZ"] for each in named]
                run.move(points, [float(v) for k, v in named[-1].items() if k[0] == "E"])

    call(entry)
    return run


def run_gcode(rs274, file):
    """LinuxCNC stops its spindle at any abort."""
    text, run = file.read_text(), Run(is_guarded=True)
    run.is_on = False if re.search(r"M5|G[0-3] ", text)[0] == "M5" else None
    # The first move only rises, from wherever the machine stands.
    for move in canon(rs274, file)[1:]:
        run.is_on = move.is_on if run.steps else run.is_on
        run.move([move.via, move.end] if move.via else [move.end], move.end[3:])
    run.is_on = text.rfind("M3") > text.rfind("M5")
    return run
