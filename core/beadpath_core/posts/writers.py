"""Which writer serves which post."""

from collections.abc import Callable
from dataclasses import replace

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.locations.program import Program, Written
from beadpath_core.machines.model import Posed
from beadpath_core.posts import apt, ftl, gcode, krl, tables
from beadpath_core.posts.names import Names, names_of
from beadpath_core.posts.rapid import modules, words
from beadpath_core.settings.model import Settings
from beadpath_core.settings.post import TEXT_KEYS, Instructions, language_of

_WRITERS: dict[str, Callable[[Posed], Written]] = {
    "rapid": lambda posed: modules.write(posed.program),
    "krl": krl.write,
    "gcode": gcode.write,
    "apt": apt.write,
    "ftl": ftl.write,
    "csv": tables.write_targets,
    "setpoints": tables.write_setpoints,
    "pulses": tables.write_setpoints,
}


def is_for_robot(settings: Settings) -> bool:
    """Whether a robot's controller has to accept the program."""
    return language_of(settings.post_name) in ("rapid", "krl")


def names_for(program: Program) -> list[Names]:
    """The name of every path and target, as the post writes them."""
    longest = krl.LONGEST_NAME if program.settings.post_name == "krl" else words.LONGEST_NAME
    return names_of(program.operations, program.settings.post, longest)


def write(posed: Posed) -> Written:
    """The files of a program that has at least one path."""
    program, settings = posed.program, posed.program.settings
    post, language, findings = settings.post, language_of(settings.post_name), []
    if post.first_layer > program.layers[-1].count:
        raise InputError(
            f"post.first_layer is {post.first_layer}, "
            f"but the last layer is {program.layers[-1].count}."
        )
    changes: dict[str, object] = {"name": settings.post_name}
    if post.has_text and post.text_language not in (None, language):
        changes |= dict.fromkeys(TEXT_KEYS, "") | {"instructions": Instructions()}
        message = f"The settings hold {post.text_language} text, which {language} cannot take."
        findings.append(Finding("text-left-out", message))
    settings = settings.model_copy(update={"post": post.model_copy(update=changes)})
    program = replace(program, settings=settings)
    if is_for_robot(settings):
        program, found = _for_controller(program, language)
        findings += found
    written = _WRITERS[language](replace(posed, program=program))
    written.findings += findings
    return written


def _for_controller(program: Program, language: str) -> tuple[Program, list[Finding]]:
    """The program without configurations that this language cannot use, and the warnings."""
    findings, configuration = [], program.operations[0].configuration
    if program.settings.cell.is_placeholder:
        message = "The tool or the work object is not set, so the program stops before it moves."
        findings.append(Finding("cell-not-set", message))
    if configuration is None:
        cause = "No robot is named: reach is not checked"
    elif configuration.shape[1] != (2 if language == "krl" else 4):
        cause = f"The robot's maker does not use {language.upper()}"
        program = program.with_operations(
            [replace(operation, configuration=None)] for operation in program.operations
        )
    else:
        return program, findings
    message = f"{cause}, and the program turns configuration monitoring off."
    return program, [*findings, Finding("configuration-off", message)]
