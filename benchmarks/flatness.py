"""How flat plain shapes grow, also under other spreads: python benchmarks/flatness.py"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import piling
from quality import beads_of
from shapely import Geometry, affinity, union_all

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import shapes  # type: ignore[import-not-found]
from shapes import box, disc

LAYERS = 45
SPREADS = [(0.5, 0.25), (0.4, 0.25), (0.7, 0.25), (0.5, 0.4), (0.5, 0.1), (0.4, 0.1)]
HOLES = [disc(5, 14 + 22 * i, 14 + 22 * k) for i in range(3) for k in range(3)]
SHAPES = {
    "block": box(0, 0, 60, 40),
    "wedge": shapes.wedge(25),
    "ribs": shapes.crossing(9, 9),
    "eccentric ring": disc(25) - disc(17, 5.5),
    "gear": shapes.gear(14) - disc(22),
    "plate with holes": box(0, 0, 72, 72) - union_all(HOLES),
}


def _piled(
    area: Geometry,
    width: float,
    folder: Path,
    spreads: list[tuple[float, float]],
    **settings: float,
) -> tuple[float, np.ndarray]:
    """The worst hump or hollow as Beadpath predicts it, and as piled up under each spread."""
    job = shapes.planned(area, LAYERS, path_width=width, **settings)
    beads = beads_of(job.write(folder, "gcode", preview=False)[0], width)
    layers = [(area, [(b.line, b.width) for b in beads[k] if not b.is_back]) for k in range(LAYERS)]
    own = max(job.totals["hump_mm"], job.totals["hollow_mm"])
    return own, piling.worst(layers, width, spreads).max(axis=1)


def row(name: str, width: float, folder: Path) -> str:
    """One shape, scaled with its bead, as a row of a table."""
    scale = width / 3 * (1 if width == 3 else 1.15)  # so that it is not the same plan again
    area = affinity.scale(affinity.rotate(SHAPES[name], 17), scale, scale, origin=(0, 0))
    own, found = _piled(area, width, folder, SPREADS)
    _, (told,) = _piled(area, width, folder, [(0.5, 0.1)], remelt_spread=0.1)
    figures = (own, found[0], found[1:4].max(), *found[4:], told)
    return f"| {name} | {width:g} | {' | '.join(f'{each:.1f}' for each in figures)} |"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for each in SHAPES:
            print(row(each, 3, Path(scratch)))
        for each in ("wedge", "ribs"):
            print(row(each, 0.8, Path(scratch)), row(each, 8, Path(scratch)), sep="\n")
