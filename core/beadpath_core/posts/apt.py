"""APT cutter locations. An arc runs anticlockwise about its CIRCLE's axis."""

import textwrap
from collections.abc import Iterable

from beadpath_core.geometry import frames
from beadpath_core.geometry.arrays import cross
from beadpath_core.locations.program import Operation, Written
from beadpath_core.machines.model import Posed
from beadpath_core.posts import names, switching
from beadpath_core.posts.listing import Language, Listing, encoded
from beadpath_core.posts.numbers import number

_COLUMNS = 70


def write(posed: Posed) -> Written:
    """One .apt file."""
    program = posed.program
    name = names.program_name(
        program.settings.post, program.part_name, program.settings.traits.longest_name
    )
    listing = Listing(
        program, Language("$$ {}", "SPINDL/ON", "SPINDL/OFF", "DELAY/{}", _moves), name
    )
    head = [f"PARTNO/{name}", *listing.head(), "UNITS/MM", "MULTAX/ON"]
    found = switching.findings(
        program.settings.post, switching.Switches(True, "post.instructions", "SPINDL")
    )
    return Written({f"{name}.apt": encoded([*head, *listing.body(), "FINI"], "\n")}, found)


def _record(word: str, *groups: tuple[Iterable[float], int]) -> list[str]:
    """Numbers with their decimals, over as many lines as they need."""
    text = ", ".join(number(value, decimals) for values, decimals in groups for value in values)
    lines = [text] if len(text) < _COLUMNS else textwrap.wrap(text, _COLUMNS - 6)
    return f"{word}/{'$|'.join(lines)}".replace(" ", "").split("|")


def _moves(operation: Operation) -> list[list[str]]:
    track, moves = operation.track, operation.track.moves
    positions = track.rows["position"].tolist()
    axes = (-frames.matrices_of(track.rows["quaternion"])[:, :, 2]).tolist()
    lines: list[list[str]] = [[] for _ in positions]
    feed = None
    for move, row in enumerate(track.ends.tolist(), -1):
        speed = float(track.rows["speed"][row])
        if move < 0 or (not track.deposits[move] and speed == operation.process.travel_speed):
            lines[row].append("RAPID")
        elif speed != feed:
            feed = speed
            lines[row].append(f"FEDRAT/MMPM,{number(60 * speed, 3)}")
        if move >= 0 and track.is_arc[move]:
            radius = moves.length[move] / moves.sweep[move]
            centre = moves.start[move] + moves.inward[move] * radius
            normal = cross(moves.tangent[move], moves.inward[move])
            lines[row] += _record("CIRCLE", (centre, 4), (normal, 7), ([radius], 4))
        lines[row] += _record("GOTO", (positions[row], 4), (axes[row], 7))
    return lines
