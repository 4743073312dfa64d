"""The engine's sentences, for someone who has a panel's fields and no command line."""

import re
from functools import cache

from beadpath_core.settings import catalogue

_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*)")
_KEY = re.compile(r"(?<![\w./\\'\"-])[a-z]+(?:[._][a-z]+)+(?![\w/\\'\"-])")


def label_of(key: str) -> str:
    """What a panel calls a setting: cell.tool.mass is "Cell: tool: mass"."""
    words = key.replace(".", ": ").replace("_", " ").replace("dxf", "DXF")
    return words[0].upper() + words[1:]


@cache
def _labels() -> dict[str, str]:
    return {entry.key: f'"{label_of(entry.key)}"' for entry in catalogue.entries()}


def without_flags(text: str) -> str:
    """A message with each flag replaced by its field."""
    text = text.replace(" with -o.", ".").replace("--up", "the build direction")
    return _FLAG.sub(lambda m: _labels().get(m[1].replace("-", "_"), m[0]), text)


def in_fields(text: str) -> str:
    """The same, with the keys of settings replaced too."""
    return _KEY.sub(lambda m: _labels().get(m[0], m[0]), without_flags(text))
