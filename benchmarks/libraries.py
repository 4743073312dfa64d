"""What our own code gains over a library's: python benchmarks/libraries.py

It times the clipping of the small parts against manifold3d's, which is Clipper2 before its version
4, and their planning with and without numba's reference counts.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median
from unittest import mock

import models
import numpy as np
from manifold3d import CrossSection
from run import Bench, in_turns, seconds_of

import beadpath
from beadpath_core.geometry import clipping
from beadpath_core.geometry.rings import Rings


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


def plan_all(parts: list[Path], *, counts_references: bool) -> None:
    """In a process with an empty cache, print the seconds of the first run and of a later one."""
    from beadpath_core.kernels import compiling, linking

    runtime = linking.C_FUNCTIONS | {"NRT_MemInfo_call_dtor", "NRT_incref", "NRT_decref"}
    with (
        mock.patch.dict(compiling._OPTIONS, _nrt=counts_references),
        mock.patch.object(linking, "C_FUNCTIONS", runtime),
    ):
        first, *later = (seconds_of(lambda: [beadpath.plan(p) for p in parts]) for _ in range(6))
    print(f"reference counts {counts_references}: first {first:.0f} s, then {median(later):.2f} s")


if __name__ == "__main__":
    os.environ["BEADPATH_WORKERS"] = "1"
    if sys.argv[1:]:
        plan_all(list(map(Path, sys.argv[2:])), counts_references=sys.argv[1] == "on")
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        files = [Bench(Path(scratch)).mesh(model.__name__, model()) for model in models.SMALL]
        compare_clipping(files)
        for choice in ("on", "off"):
            empty = {"NUMBA_CACHE_DIR": str(Path(scratch, choice))}
            subprocess.run([sys.executable, __file__, choice, *files], env=os.environ | empty)
