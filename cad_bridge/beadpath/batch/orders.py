"""The parts of a batch, from files, folders and tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from beadpath.readers.source import kind_of
from beadpath_core import tables
from beadpath_core.errors import InputError
from beadpath_core.posts.templates import ascii_of
from beadpath_core.settings import loading

_PART_COLUMNS = ("part", "file")
_WINDOWS_DEVICES = re.compile(r"(?i)con|prn|aux|nul|com\d|lpt\d")


@dataclass(frozen=True)
class Order:
    """One part, the name of its output folder, and its own settings."""

    part: Path
    name: str
    files: tuple[Path, ...] = ()
    changes: dict[str, Any] = field(default_factory=dict)


def orders_of(given: Sequence[Path]) -> list[Order]:
    """Every order, each with a folder name of its own."""
    found: list[Order] = []
    for path in given:
        if path.is_dir():
            parts = [
                p
                for p in sorted(path.rglob("*"))
                if kind_of(p) and not p.name.startswith(".") and p.is_file()
            ]
            found += [Order(part, _stem(part)) for part in parts]
        elif path.suffix.lower() in (".csv", ".tsv", ".txt"):
            found += _from_table(path)
        else:
            found.append(Order(path, _stem(path)))
    if not found:
        raise InputError(
            "No part was found. Name part files, a folder of them, or a CSV with a part column."
        )
    taken, orders = set(), []
    for order in found:
        name = re.sub(r"[^\w-]+", "_", ascii_of(order.name)).strip("_-")[:80] or "part"
        name += "_" * bool(_WINDOWS_DEVICES.fullmatch(name))
        unique = next(
            n
            for k in range(1, len(found) + 2)
            if (n := f"{name}-{k}" if k > 1 else name).lower() not in taken
        )
        taken.add(unique.lower())
        orders.append(replace(order, name=unique))
    return orders


def _stem(path: Path) -> str:
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _from_table(table: Path) -> Iterator[Order]:
    def beside(name: str) -> Path:
        return table.parent / name.replace("\\", "/")

    for row in tables.read_rows(table, _PART_COLUMNS):
        cells = dict(row.cells)
        parts = [cells.pop(column) for column in _PART_COLUMNS if column in cells]
        if not parts:
            raise InputError(f"{table}, line {row.line}: no part is named.")
        part = beside(parts[0])
        name = cells.pop("name", _stem(part))
        files = (beside(cells.pop("settings")),) if "settings" in cells else ()
        yield Order(
            part, name, files, {key: loading.typed_value(text) for key, text in cells.items()}
        )
