"""Which writer serves which post."""

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.locations.program import Program, Written
from beadpath_core.posts.names import Names, names_of
from beadpath_core.posts.rapid import modules, words


def names_for(program: Program) -> list[Names]:
    """The name of every path and target, as the post writes them."""
    return names_of(program.operations, program.settings.post, words.LONGEST_NAME)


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
        written.findings.append(
            Finding(
                "cell-not-set",
                "The tool or the work object is not set, so the program stops before it moves.",
            )
        )
    written.findings.append(
        Finding(
            "configuration-off",
            "No robot is named: reach is not checked, and the program turns configuration "
            "monitoring off.",
        )
    )
    return written
