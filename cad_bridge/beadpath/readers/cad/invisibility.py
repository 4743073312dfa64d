"""The bodies that a STEP file marks as invisible.

Writers hide a solid, its representation or its layer, and OpenCascade follows only some of those.
So such a file is read twice, and the solids that are missing without the hidden ones are those.
"""

import re

_NOTHING = b"#%s = CARTESIAN_POINT('',(0.,0.,0.));"
_ENTITY = re.compile(rb"#(\d+)\s*=\s*([A-Z_0-9]+)\s*\(((?:[^';]|'[^']*')*);")
_SOLIDS = (b"MANIFOLD_SOLID_BREP", b"BREP_WITH_VOIDS", b"FACETED_BREP")


def without_hidden(text: bytes) -> bytes:
    """The file, with a mere point in place of each invisible solid."""
    if b"INVISIBILITY" not in text:
        return text
    entities = {m[1]: m for m in _ENTITY.finditer(text)}
    waiting = [key for key, m in entities.items() if m[2] == b"INVISIBILITY"]
    seen, solids = set(waiting), set()
    while waiting:
        entity = entities[waiting.pop()]
        kind, items = entity[2], re.findall(rb"#(\d+)", re.sub(rb"'[^']*'", b"", entity[3]))
        if kind in _SOLIDS:
            solids.add(entity[1])
        elif kind.endswith(b"STYLED_ITEM"):  # its styles come first, and then what it styles
            items = [k for k in items if k in entities and b"STYLE_" not in entities[k][2]][:1]
        elif not kind.endswith((b"INVISIBILITY", b"LAYER_ASSIGNMENT", b"SHAPE_REPRESENTATION")):
            continue
        new = [key for key in items if key in entities and key not in seen and kind not in _SOLIDS]
        seen.update(new)
        waiting += new
    return _ENTITY.sub(lambda m: _NOTHING % m[1] if m[1] in solids else m[0], text)
