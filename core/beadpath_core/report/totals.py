"""The counts and sums that a report gives, for one layer or for many."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from beadpath_core.locations.model import Track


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
    volume_mm3: float
    """Of the sections, times their layers' heights."""
    void_mm3: float | None
    """None on curved layers, where voids are not measured."""

    def as_json(self) -> dict[str, Any]:
        """The figures as the report holds them."""
        volume, void = self.volume_mm3 or float("inf"), self.void_mm3
        metal = 100 * self.metal_mm3 / volume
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
            "metal_pct": round(metal, 2) if self.volume_mm3 else None,
            "excess_pct": round(max(metal - 100, 0), 2),
            "max_deviation_mm": round(self.max_deviation_mm, 4),
        }


def of_layer(tracks: Sequence[Track], height: float, area: float, void: float | None) -> Totals:
    """One layer's totals but for its time, from its tracks and its section's and voids' areas."""
    laid = [(track, track.moves.length * track.deposits) for track in tracks]
    return Totals(
        layers=1,
        paths=len(tracks),
        moves=sum(int(track.deposits.sum()) for track in tracks),
        arcs=sum(int(track.is_arc.sum()) for track in tracks),
        targets=sum(len(track.rows) for track in tracks),
        length_mm=sum(float(lengths.sum()) for _, lengths in laid),
        metal_mm3=height
        * sum(float(ls @ (t.of_moves("width") * t.of_moves("thickness"))) for t, ls in laid),
        seconds=0.0,
        max_deviation_mm=max((float(track.rows["error"].max()) for track in tracks), default=0.0),
        volume_mm3=area * height,
        void_mm3=None if void is None else void * height,
    )


def summed(parts: Sequence[Totals]) -> Totals:
    """The totals of several layers."""
    sums: dict[str, Any] = {
        key: sum(getattr(part, key) or 0 for part in parts) for key in Totals.__annotations__
    }
    if all(part.void_mm3 is None for part in parts):
        sums["void_mm3"] = None
    sums["max_deviation_mm"] = max((part.max_deviation_mm for part in parts), default=0.0)
    return Totals(**sums)
