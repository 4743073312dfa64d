"""Which of a drawing's curves belong to the part, by their layer and their line type."""

import re
from collections.abc import Sequence

from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic

_NOTES = re.compile(
    r"(?i)defpoints|(cent(er|re)[ _-]?(lines?|marks?)?|dim(ension)?s?|mittellinien?)( \(\w+\))?"
)
_BENDS = re.compile(r"(?i)(iv_)?(bend|fold|biege)[ _-]?(lines?|linien?|up|down)?s?")
_CENTRE_LINE = re.compile(r"(?i)cent(er|re)|dashdot|phantom|chain|mitte|iso0?(4|8|10)w")
_BROKEN_LINE = re.compile(r"(?i)hidden|dash|dot|verdeckt|divide|acad_iso")
NOT_CHOSEN = "not chosen"


class Selection:
    """The rules of one drawing, with the layers that the user has chosen."""

    def __init__(self, document: Drawing, chosen: Sequence[str]) -> None:
        self.chosen = {name.casefold() for name in chosen}
        self._layers = {layer.dxf.name.casefold(): layer for layer in document.layers}

    def linetype(self, entity: DXFGraphic, layer_name: str, of_block: str) -> str:
        """The line type in which an entity is drawn."""
        layer, own = self._layers.get(layer_name.casefold()), str(entity.dxf.linetype).upper()
        if own == "BYLAYER":
            return str(layer.dxf.linetype) if layer else "CONTINUOUS"
        return of_block if own == "BYBLOCK" else own

    def hides_block(self, name: str) -> bool:
        """A frozen layer hides all of a block, and one that is off only what lies on it."""
        layer = self._layers.get(name.casefold())
        return bool(layer and layer.is_frozen()) and name.casefold() not in self.chosen

    def as_note(self, name: str, linetype: str) -> str:
        """Why a curve is no part of the profile, or nothing. It matters only if it closes."""
        layer = self._layers.get(name.casefold())
        if name.casefold() not in self.chosen:
            if self.chosen:
                return NOT_CHOSEN
            if layer and (layer.is_off() or layer.is_frozen()):
                return f"on the hidden layer {name!r}"
            if _NOTES.fullmatch(name):
                return f"on the layer {name!r}, whose name is that of notes,"
        return f"in centre lines on layer {name!r}" if _CENTRE_LINE.search(linetype) else ""

    def as_mark(self, name: str, linetype: str) -> str:
        """The same for a curve that tells of something which a profile cannot hold."""
        if name.casefold() in self.chosen:
            return ""
        if _BENDS.fullmatch(name):
            return f"bend lines on layer {name!r}"
        return f"dashed curves on layer {name!r}" if _BROKEN_LINE.search(linetype) else ""
