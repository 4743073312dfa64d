"""The counts and sums that a report gives, for one layer or for many."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from beadpath_core.geometry.arcs import LENGTH
from beadpath_core.geometry.arrays import Flags, Floats, Ints
from beadpath_core.kernels.decorators import kernel
from beadpath_core.locations import aiming
from beadpath_core.locations.model import Rows, Track
from beadpath_core.settings.process import Process

_OF_THE_PROCESS = {"depositing_s": 2, "wait_s": 2, "interpass_c": 1, "mass_kg": 6, "wire_m": 3}
"""Figures that are known once a plan is proved, with their decimals."""


@dataclass(frozen=True)
class Totals:
    """Measured on the final locations. Moves, arcs and length count only what deposits."""

    layers: int
    paths: int
    moves: int
    arcs: int
    targets: int
    length_mm: float
    metal_mm3: float
    seconds: float
    max_deviation_mm: float
    volume_mm3: float = 0.0
    """Of the sections, times their layers' heights."""
    void_mm3: float | None = None
    """None on curved layers, where voids are not measured."""
    left_out_mm3: float = 0.0
    """Of the features that are too thin or too flat to be built."""
    part_mm3: float | None = None
    """The true volume of the part. One layer has none, and is held against its section."""
    hump_mm: float | None = None
    """The most that the predicted top stands over its plan. None where nothing is predicted."""
    hollow_mm: float | None = None
    depositing_s: float | None = None
    wait_s: float | None = None
    """After the layer."""
    interpass_c: float | None = None
    """The predicted temperature of the top before the layer. Of several layers, the highest."""
    mass_kg: float | None = None
    wire_m: float | None = None

    def as_json(self) -> dict[str, Any]:
        """The figures as the report holds them."""
        volume, void = self.volume_mm3 or float("inf"), self.void_mm3
        part = self.part_mm3 or self.volume_mm3 or float("inf")
        metal, left_out = (
            100 * self.metal_mm3 / part,
            max(self.left_out_mm3, (self.part_mm3 or 0) - self.volume_mm3),
        )
        return {
            "layers": self.layers,
            "paths": self.paths,
            "starts": self.paths,
            "moves": self.moves,
            "arcs": self.arcs,
            "targets": self.targets,
            "length_mm": round(self.length_mm, 2),
            "metal_mm3": round(self.metal_mm3, 2),
            "seconds": round(self.seconds, 2),
            "void_pct": None if void is None else round(100 * void / volume, 3),
            "metal_pct": round(metal, 2) if self.volume_mm3 or self.part_mm3 else None,
            "excess_pct": round(max(metal - 100, 0), 2),
            "left_out_pct": round(min(100 * left_out / part, 100), 2),
            "hump_mm": None if self.hump_mm is None else round(self.hump_mm, 3),
            "hollow_mm": None if self.hollow_mm is None else round(self.hollow_mm, 3),
            "max_deviation_mm": round(self.max_deviation_mm, 4),
            **{
                key: None if (value := getattr(self, key)) is None else round(value, decimals)
                for key, decimals in _OF_THE_PROCESS.items()
            },
        }


def of_layer(tracks: Sequence[Track], process: Process) -> Totals:
    """What one layer's tracks alone tell: no time, and nothing that needs its section."""
    moves = arcs = targets = 0
    length = metal = error = 0.0
    for track in tracks:
        rows, beads = np.ascontiguousarray(track.rows), aiming.bead_moves(track, process)
        count, way, area, worst = _add_up(
            rows, track.ends, track.deposits, track.moves.table, beads.table
        )
        moves, arcs, targets = (
            moves + count,
            arcs + len(rows) - len(track.ends),
            targets + len(rows),
        )
        length, metal, error = length + way, metal + area, max(error, worst)
    return Totals(
        layers=1,
        paths=len(tracks),
        moves=moves,
        arcs=arcs,
        targets=targets,
        length_mm=length,
        metal_mm3=metal * process.layer_height,
        seconds=0.0,
        max_deviation_mm=error,
    )


@kernel
def _add_up(
    rows: Rows, ends: Ints, deposits: Flags, tips: Floats, beads: Floats
) -> tuple[int, float, float, float]:
    """A track's depositing moves, their length, the area that they fill, and its worst error."""
    count, length, area, error = 0, 0.0, 0.0, 0.0
    for k in range(len(deposits)):
        if deposits[k]:
            row, count, length = rows[ends[k + 1]], count + 1, length + tips[k, LENGTH]
            area += beads[k, LENGTH] * row["width"] * row["thickness"]
    for row in rows:
        error = max(error, row["error"])
    return count, length, area, error


_WORST = ("max_deviation_mm", "hump_mm", "hollow_mm", "interpass_c")


def summed(parts: Sequence[Totals]) -> Totals:
    """The totals of several layers or builds. A figure that none of them has stays unknown."""
    sums: dict[str, Any] = {}
    for field in fields(Totals):
        known = [value for part in parts if (value := getattr(part, field.name)) is not None]
        if known or field.default is not None:
            sums[field.name] = max(known, default=0.0) if field.name in _WORST else sum(known)
    return Totals(**sums)
