"""A page of line charts, with the values under the pointer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from beadpath_core.geometry.arrays import Floats, Ints
from beadpath_core.preview.page import page

_MOST_POINTS = 4000


@dataclass(frozen=True)
class Line:
    """One series. NaN leaves a gap."""

    name: str
    x: Floats
    y: Floats
    knots: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """Points to mark."""


@dataclass(frozen=True)
class Chart:
    """Lines over one pair of axes."""

    title: str
    across: str
    lines: Sequence[Line]
    limits: Sequence[float] = ()
    is_map: bool = False
    """Whether x and y are both coordinates, at one scale."""


def _telling(y: Floats) -> Ints:
    """Few enough points to draw, among them each stretch's lowest and highest."""
    size = -(-2 * len(y) // _MOST_POINTS)
    if size <= 2:
        return np.arange(len(y))
    blocks = np.nan_to_num(np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size))
    picks = np.array([blocks.argmin(axis=1), blocks.argmax(axis=1)]) + np.arange(0, len(y), size)
    return np.unique(np.append(picks, [0, len(y)]).clip(0, len(y) - 1))


def _listed(values: Floats) -> list[float | None]:
    return [float(f"{value:.7g}") if np.isfinite(value) else None for value in values.tolist()]


def _line(line: Line) -> dict[str, object]:
    kept = _telling(line.y)
    points = {"x": _listed(line.x[kept]), "y": _listed(line.y[kept])}
    return {"name": line.name, "knots": line.knots.tolist(), **points}


def charts_page(title: str, charts: Sequence[Chart], facts: Mapping[str, str]) -> bytes:
    """One file that works offline."""
    data = [
        vars(chart)
        | {"lines": [_line(line) for line in chart.lines]}
        | {"limits": [limit for limit in chart.limits if np.isfinite(limit)]}
        for chart in charts
    ]
    return page("charts.html", title=title, charts=data, facts=facts)
