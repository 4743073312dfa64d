"""Which writer serves which post."""

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.posts.program import Program, Written
from beadpath_core.posts.rapid import modules


def write(program: Program) -> Written:
    """The files of a program that has at least one path."""
    settings = program.settings
    if settings.post.first_layer > program.layers[-1].count:
        raise InputError(
            f"post.first_layer is {settings.post.first_layer}, "
            f"but the last layer is {program.layers[-1].count}."
        )
    written = modules.write(program)
    if settings.cell.is_placeholder:
        written.findings.append(Finding("cell-not-set", "The tool or the work object is not set, so the program stops before it moves."))
    written.findings.append(Finding("configuration-off", "No robot is named: reach is not checked, and the program turns configuration monitoring off."))
    return written
