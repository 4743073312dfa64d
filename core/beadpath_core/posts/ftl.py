"""Festo FTL for a lathe-like machine: positions in a .tid file, and the program in a .tip."""

import numpy as np

from beadpath_core.locations.program import Operation, Written
from beadpath_core.machines import interpolation
from beadpath_core.machines.model import Posed
from beadpath_core.posts import names, switching
from beadpath_core.posts.listing import Language, Listing, encoded
from beadpath_core.posts.numbers import number

_POSITION = "pos{} : CARTPOS := ({}, {}, {}, {}, 180, 0, {}, 0, 0)"


def write(posed: Posed) -> Written:
    """The program, and then its data."""
    program, machine, post = posed.program, posed.machine, posed.program.settings.post
    scale = np.array([a.scale * a.sign for a in machine.axes])
    positions: list[str] = []
    before: Operation | None = None

    def moves(operation: Operation) -> list[list[str]]:
        nonlocal before
        steps, before = interpolation.stepped(machine, before, operation, 1.0), operation
        lines: list[list[str]] = [[] for _ in operation.track.rows]
        speed = None
        for values, row in zip((steps.values * scale).tolist(), steps.rows.tolist(), strict=True):
            if operation.track.rows["speed"][row] != speed:
                speed = operation.track.rows["speed"][row]
                lines[row].append(f"Vel(dynCart, {number(speed, 3)})")
            lines[row].append(f"Lin(pos{len(positions)})")
            positions.append(_POSITION.format(len(positions), *(number(v, 4) for v in values)))
        return lines

    on, off = (f"// Switch the process {word} here." for word in ("on", "off"))
    name = names.program_name(post, program.part_name, program.settings.traits.longest_name)
    listing = Listing(program, Language("// {}", on, off, "WaitTime({} * 1000)", moves), name)
    written = Written({f"{name}.tip": encoded(listing.head() + listing.body())})
    written.files[f"{name}.tid"] = encoded(positions)
    written.findings = switching.findings(post, switching.Switches(False, "post.instructions"))
    return written
