"""Telling from the user's own text which controller languages it can be written in."""

import re
from collections.abc import Iterable

_FIELD = re.compile(r"{{.*?}}|{%.*?%}|{#.*?#}")
_SIGNS: tuple[tuple[str, set[str]], ...] = (
    (
        r"(?i)(N\d+ *)?[GM]\d+(\.\d)?( *[A-Z][-+.\d#[]|\s*\(|\s*$)|[ST]\d+$|o(<\w+>|\d+) +\w",
        {"gcode"},
    ),
    (r"(?i)\$\w+|WAIT +(SEC|FOR)\b|TRIGGER +WHEN\b|HALT$", {"krl"}),
    (r"\w+\(.*\)\s*(;.*|//.*)?$", {"krl", "ftl"}),
    (r"[A-Z]{3,}/\S|\$\$", {"apt"}),
    (r"!|(?![GMST]\d+\b)[A-Za-z%][^=(]*(:=.*|\(.*|=.*)?;$", {"rapid"}),
)
"""What only some languages begin a line with. The first that fits a line counts."""


def fits(texts: Iterable[str], language: str) -> bool:
    """False if some line is plainly in another language, and none plainly in this one."""
    found: set[str] = set()
    for text in texts:
        for line in _FIELD.sub(lambda field: "1" * (field[0][1] == "{"), text).splitlines():
            found |= next((each for sign, each in _SIGNS if re.match(sign, line.strip())), set())
    return not found or language in found
