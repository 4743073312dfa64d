"""What our own code gains over a library's: python benchmarks/libraries.py

It times the clipping of the small parts against manifold3d's, which is Clipper2 before its version
4, and a whole command with and without numba's reference counts.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from unittest import mock

import models
import numpy as np
from manifold3d import CrossSection
from run import Bench, in_turns, seconds_of, timer_of

import beadpath
from beadpath_core.geometry import clipping
from beadpath_core.geometry.rings import Rings

# Kernels that count references call numba's run-time library, so each run has to load that.
_COUNTING = """
from beadpath_core.kernels import compiling, linking
from numba.core.runtime._nrt_python import c_helpers
linking.llvm.add_symbol("NRT_MemInfo_call_dtor", c_helpers["MemInfo_call_dtor"])
linking.C_FUNCTIONS |= {"NRT_MemInfo_call_dtor", "NRT_incref", "NRT_decref"}
compiling._OPTIONS["_nrt"] = True
"""


def with_manifold(rings: Rings, error: float) -> Rings:
    """The same as `clip`, but that no owners are handed on."""
    section = CrossSection(rings.lines)
    lines = [np.concatenate([line, line[:1]]) for line in section.to_polygons()]
    return clipping.thinned(Rings.of_lines(lines), error)


def compare_clipping(parts: list[Path]) -> None:
    """On every call that planning the parts makes."""
    with mock.patch.object(clipping, "_clip", wraps=clipping._clip) as kernel:
        for part in parts:
            beadpath.plan(part)
    calls = [(Rings(*call.args[0]), call.args[1]) for call in kernel.call_args_list]

    def on_all(clip: Callable[[Rings, float], Rings]) -> float:
        return seconds_of(lambda: [clip(*call) for call in calls])

    planning = seconds_of(lambda: [beadpath.plan(part) for part in parts])
    ours, theirs = in_turns(partial(on_all, clipping.clip), partial(on_all, with_manifold))
    print(f"{len(calls)} clips: ours {ours:.2f} s,", end=" ")
    print(f"manifold3d {version('manifold3d')} {theirs:.2f} s; all planning {planning:.2f} s")


def compare_counting(part: Path, folder: Path) -> None:
    """The command that slices a part, with numba's reference counts and without them."""
    timers = []
    for name, prelude in (("with", _COUNTING), ("without", "")):
        cache = f"NUMBA_CACHE_DIR={folder / name}"
        code = f"{prelude}import runpy; runpy.run_module('beadpath', run_name='__main__')"
        flags = ["-o", folder / "out", "--no-preview"]
        timers.append(timer_of(["env", cache, sys.executable, "-c", code, "slice", part, *flags]))
    for runs, turns in (("the first run", 1), ("a later run", 11)):
        counting, ours = in_turns(*timers, turns=turns)
        print(f"{runs} of the {part.stem}: ours {ours:.2f} s, with counts {counting:.2f} s")


if __name__ == "__main__":
    os.environ["BEADPATH_WORKERS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        files = [Bench(Path(scratch)).mesh(model.__name__, model()) for model in models.SMALL]
        compare_clipping(files)
        compare_counting(files[-1], Path(scratch))
