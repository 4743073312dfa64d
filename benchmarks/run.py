"""Beadpath beside PrusaSlicer, on Linux: python benchmarks/run.py [STL]...

Files that are named are timed as the small parts are, in place of all the rest.
"""

import math
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import cadquery as cq
import models
import numpy as np

import beadpath

CELL = Path(__file__).parents[1] / "examples" / "laser-wire-cell.toml"
_WIRE: dict[str, Any] = {"material": "steel", "wire_diameter": 1.2, "wire_feed": 1.6, "power": 1500}
_TURNS = 7
_WIDTHS = ("", "first-layer-", "perimeter-", "external-perimeter-", "infill-")
PRUSA = [
    "prusa-slicer", "-g", "--nozzle-diameter=3", "--layer-height=1", "--first-layer-height=1",
    "--perimeters=200", "--perimeter-generator=arachne", "--top-solid-layers=0",
    "--bottom-solid-layers=0", "--fill-density=0%", "--skirts=0", "--center=0,0",
    "--bed-shape=-500x-500,500x-500,500x500,-500x500", "--gcode-resolution=0.05",
    "--retract-length=0", *(f"--{kind}extrusion-width=3.215" for kind in _WIDTHS),
]  # fmt: skip


class Stages(defaultdict[str, float]):
    """A progress callback that adds up the seconds of each stage."""

    def __init__(self) -> None:
        super().__init__(float)
        self._stage, self._since = "Reading", time.perf_counter()

    def __call__(self, stage: str, done: int, total: int) -> None:
        """Book the time since the last call."""
        now = time.perf_counter()
        self[self._stage] += now - self._since
        self._stage, self._since = stage, now

    def __str__(self) -> str:
        return ", ".join(f"{stage.lower()} {seconds:.2f}" for stage, seconds in self.items())


def _megabytes(pid: int) -> float:
    """The resident memory of a process and of all its children."""
    with suppress(OSError):
        children = [
            c
            for task in Path(f"/proc/{pid}/task").iterdir()
            for c in (task / "children").read_text().split()
        ]
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * 4096 / 1e6
        return own + sum(_megabytes(int(child)) for child in children)
    return 0.0


def whole_process(command: Sequence[object]) -> tuple[float, float]:
    """A command's seconds and its peak megabytes."""
    began, peak = time.perf_counter(), 0.0
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, _megabytes(process.pid))
            time.sleep(0.01)
    if process.returncode:
        sys.exit(f"{command} failed.")
    return time.perf_counter() - began, peak


def seconds_of(work: Callable[[], object]) -> float:
    """How long something takes."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


class Bench:
    """The measurements, with their files in one folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def mesh(self, name: str, solid: cq.Workplane, error: float = 0.01) -> Path:
        """A solid's STL file."""
        path = self._folder / f"{name}.stl"
        solid.val().exportStl(str(path), error, 0.5, relative=False)
        return path

    def _sliced(self, part: Path, *flags: object) -> tuple[float, float]:
        return whole_process(
            [
                sys.executable,
                "-m",
                "beadpath",
                "slice",
                part,
                "--no-preview",
                "-o",
                self._folder / "out",
                *flags,
            ]
        )

    def _prusa(self, part: Path) -> tuple[float, float]:
        return whole_process([*PRUSA, "-o", self._folder / "out.gcode", part])

    def small(self, part: Path) -> None:
        """Planned and written in this running process, as the panel does."""
        runs, theirs = [], math.inf
        for _ in range(_TURNS):  # in turns, so that a slow spell of the machine hits both
            job = beadpath.plan(part, progress=(stages := Stages()))
            job.write(self._folder / "out", preview=False)
            stages("Done", 0, 0)
            runs.append((sum(stages.values()), str(stages)))
            theirs = min(theirs, self._prusa(part)[0])
        ours, split = min(runs)
        print(
            f"{part.stem}: {ours:.2f} s, PrusaSlicer {theirs:.2f} s, ratio {ours / theirs:.2f} "
            f"({split})"
        )

    def large(self) -> None:
        """As a whole process, and then one layer's change and the robot's check."""
        part = self.mesh("grille", models.grille())
        (ours, memory), (theirs, their_memory) = self._sliced(part), self._prusa(part)
        print(
            f"grille: {ours:.1f} s, {memory:.0f} MB; PrusaSlicer {theirs:.1f} s, "
            f"{their_memory:.0f} MB; ratio {ours / theirs:.2f}"
        )
        job = beadpath.plan(part, settings=CELL, progress=(stages := Stages()))
        planning, checking = sum(stages.values()), seconds_of(lambda: job.totals)
        job.write(self._folder / "out")
        print(f"  with a robot: {stages}; its check adds {100 * checking / planning:.0f} %")
        print(f"  preview: {(self._folder / 'out' / 'preview.html').stat().st_size / 1e6:.1f} MB")
        changing = seconds_of(lambda: job.override(50, path_width=2.8))
        print(f"  changing one layer takes {100 * changing / planning:.1f} % of planning all")

    def heat(self, name: str, solid: cq.Workplane) -> None:
        """What the heat model adds, on a plate 100 mm larger than the part."""
        box = solid.val().BoundingBox()
        plate: dict[str, object] = {"plate": [box.xlen + 100, box.ylen + 100, 20]}
        job = beadpath.plan(self.mesh(name, solid), **_WIRE)

        def proving(heat: Mapping[str, object]) -> float:
            job.update(heat=heat)
            return seconds_of(job.report)

        hot, cold = plate | {"max_interpass": 200}, {"plate": None, "max_interpass": None}
        added = median(proving(hot) - proving(cold) for _ in range(3))
        print(f"{name}: heat adds {added:.2f} s")

    def growth(self) -> None:
        """Ten times the layers and the triangles, in a running process and for the whole one."""
        coarse, fine = (
            self.mesh(f"funnel{k}", models.funnel(), e) for k, e in enumerate((0.01, 0.0006))
        )

        def costs(part: Path, height: float) -> np.ndarray:
            def work() -> None:
                beadpath.plan(part, layer_height=height).write(self._folder / "out", preview=False)

            memory = self._sliced(part, "--layer-height", height)[1]
            return np.array([min(seconds_of(work) for _ in range(3)), memory])

        usual = costs(coarse, 1)
        more = f"{fine.stat().st_size / coarse.stat().st_size:.1f} x the triangles"
        for what, given in (("10 x the layers", costs(coarse, 0.1)), (more, costs(fine, 1))):
            print("{}: {:.1f} x the time, {:.1f} x the memory".format(what, *given / usual))

    def starting(self) -> None:
        """The help, and the first run, which compiles."""
        helping = [whole_process([sys.executable, "-m", "beadpath", "--help"]) for _ in range(5)]
        print(f"--help: {min(helping)[0]:.2f} s")
        part = self.mesh("housing", models.housing())
        command = [
            "env",
            f"NUMBA_CACHE_DIR={self._folder / 'kernels'}",
            sys.executable,
            "-m",
            "beadpath",
            "slice",
            part,
            "-o",
            self._folder / "out",
        ]
        print(
            f"the first run takes {whole_process(command)[0] - whole_process(command)[0]:.1f} "
            "s more"
        )


if __name__ == "__main__":
    if not shutil.which(PRUSA[0]):
        sys.exit("error: prusa-slicer is not installed. On Debian: apt-get install prusa-slicer")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        for name in sys.argv[1:]:
            bench.small(Path(name))
        if not sys.argv[1:]:
            bench.starting()
            bench.large()
            for model in models.SMALL:
                bench.small(bench.mesh(model.__name__, model()))
            for model in (*models.SMALL, models.grille):
                bench.heat(model.__name__, model())
            bench.growth()
