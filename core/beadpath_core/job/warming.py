"""The first run compiles the engine. A helper takes the later stages meanwhile."""

import numpy as np

from beadpath_core.fitting import fit, patching
from beadpath_core.geometry import delaunay
from beadpath_core.geometry.rings import Rings
from beadpath_core.paths import seams
from beadpath_core.paths.model import Bead, Kind, Sizes
from beadpath_core.settings.process import Process


def compile_later_stages() -> None:
    """Run them once on a sample, which leaves their kernels in the cache."""
    process = Process()
    corners = np.array([[0.0, 0.0], [30.0, 1.0], [12.0, 25.0], [0.0, 0.0]])
    loop = Bead.even(corners, process.path_width, Kind.LOOP)
    moves = fit.fit(loop.points, loop.widths, loop.outer, process)
    delaunay.triangles(corners[:-1])
    seams.joints_of(loop, process.path_width)
    patching.patched(
        [moves],
        np.empty((0, 5)),
        Rings.of_lines([corners]),
        Sizes.of(process),
        process.min_distance,
    )
