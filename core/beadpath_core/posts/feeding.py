"""The feed and the power in a program: as analog outputs, in the user's text, and as a comment."""

from collections.abc import Mapping

from beadpath_core.errors import InputError
from beadpath_core.findings import Finding
from beadpath_core.locations.program import Program
from beadpath_core.posts.numbers import number
from beadpath_core.posts.templates import hook
from beadpath_core.settings.model import Settings
from beadpath_core.settings.process import Process

_OUTPUTS = {
    "rapid": ("SetAO {},{};", "SetAO {},{};"),
    # An assignment would stop the robot, so within a path it is tied to the next move's start.
    "krl": ("$ANOUT[{}]={}", "TRIGGER WHEN DISTANCE=0 DELAY=0 DO $ANOUT[{}]={}"),
    "gcode": ("M68 E{} Q{}", "M67 E{} Q{}"),
}
"""By language, what sets an output before a path, and within one."""


def place_of(values: tuple[float, float] | None) -> dict[str, object]:
    """What text within a path may use. A value that is not set is unknown to it."""
    named = zip(("feed", "power"), values or (), strict=False)
    return {name: number(value) for name, value in named if value}


def signal_for(settings: Settings, key: str, given: str) -> str:
    """An input or output as the post's language names it."""
    is_named = settings.traits.language == "rapid"
    if given.isdigit() == is_named:
        wanted = "a signal's name" if is_named else "a number"
        raise InputError(f"{key} is {given}, and {settings.post_name} needs {wanted}.")
    return given


def lines(
    settings: Settings,
    process: Process,
    values: tuple[float, float],
    place: Mapping[str, object],
    comment: str,
    *,
    is_moving: bool,
) -> list[str]:
    """What sets a feed and a power. `comment` is a pattern with one field."""
    post, language, told, written = settings.post, settings.traits.language, [], []
    units = ("g/min" if process.powder_feed else "m/min", "W")
    for name, value, unit in zip(("feed", "power"), values, units, strict=True):
        output, scaled = getattr(post, f"{name}_output"), value * getattr(post, f"{name}_scale")
        told += [f"{name} {number(value)} {unit}"] * bool(value)
        if value and output and language in _OUTPUTS:
            if language == "krl" and abs(scaled) > 1:
                raise InputError(
                    f"A KUKA's analog output ends at 1, and the {name} gives {scaled:g}. "
                    f"Set post.{name}_scale."
                )
            signal = signal_for(settings, f"post.{name}_output", output)
            written.append(_OUTPUTS[language][is_moving].format(signal, number(scaled)))
    own = hook(post, "set_process", {**place, **place_of(values)})
    return [comment.format(", ".join(told)), *written, *own]


def findings(program: Program) -> list[Finding]:
    """A warning for a feed or a power that reaches the controller only as a comment."""
    settings, found = program.settings, []
    post, traits = settings.post, settings.traits
    processes = {id(each.process): each.process for each in program.operations}.values()
    for name in ("feed", "power"):
        values = {getattr(each, name) for each in processes}
        values |= {own for each in processes if (own := getattr(each, f"contour_{name}"))}
        is_carried = (
            "rates" in traits.features
            or (getattr(post, f"{name}_output") and traits.language in _OUTPUTS)
            or (getattr(post, f"{name}_field") and "weld fields" in traits.features)
            or any("{" in text and name in text.partition("{")[2] for text in post.texts)
        )
        if any(values) and not is_carried:
            how = "It changes within the program" if len(values) > 1 else "Set it by hand"
            found.append(
                Finding("rate-not-written", f"The program does not set the {name}. {how}.")
            )
    return found


def cooling(settings: Settings, layer: int) -> list[str]:
    """What waits for the pyrometer after a layer, and stops the program at the time-out."""
    heat, language = settings.heat, settings.traits.language
    assert heat.pyrometer
    signal, seconds = signal_for(settings, "heat.pyrometer", heat.pyrometer), number(heat.timeout)
    if language == "rapid":  # the time-out is an error, which nothing handles
        return [f"WaitDI {signal},1\\MaxTime:={seconds};"]
    if language == "gcode":
        return [
            f"M66 P{signal} L3 Q{seconds}",
            f"o{layer} if [#5399 LT 0]",
            "M0",
            f"o{layer} endif",
        ]
    return [
        "WAIT SEC 0",
        "$TIMER[16]=0",
        "$TIMER_STOP[16]=FALSE",
        f"WAIT FOR $IN[{signal}] OR ($TIMER[16]>{round(1000 * heat.timeout)})",
        "$TIMER_STOP[16]=TRUE",
        f"IF NOT $IN[{signal}] THEN",
        "  HALT",
        "ENDIF",
    ]
