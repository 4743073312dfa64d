"""Beadpath beside PrusaSlicer, on Linux: python benchmarks/run.py"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import cadquery as cq
import models

import beadpath

CELL = Path(__file__).parents[1] / "examples" / "laser-wire-cell.toml"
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
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"{command} failed.")
    return time.perf_counter() - began, peak


def seconds_of(work: Callable[[], object], runs: int = 1) -> float:
    """The least of some runs."""
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


class Bench:
    """The measurements, with their files in one folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _mesh(self, name: str, solid: cq.Workplane, error: float = 0.01) -> Path:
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

    def small(self, model: Callable[[], cq.Workplane]) -> None:
        """Planned and written in this running process, as the panel does."""
        part, stages = self._mesh(model.__name__, model()), Stages()

        def work() -> None:
            nonlocal stages
            beadpath.plan(part, progress=(stages := Stages())).write(
                self._folder / "out", preview=False
            )

        ours, theirs = seconds_of(work, 3), min(self._prusa(part)[0] for _ in range(3))
        print(
            f"{part.stem}: {ours:.2f} s, PrusaSlicer {theirs:.2f} s, ratio {ours / theirs:.2f} "
            f"({stages})"
        )

    def large(self) -> None:
        """As a whole process, and then one layer's change and the robot's check."""
        part = self._mesh("grille", models.grille())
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

    def growth(self) -> None:
        """Ten times the layers, and about ten times the triangles."""
        coarse, fine = (
            self._mesh(f"funnel{k}", models.funnel(), e) for k, e in enumerate((0.01, 0.001))
        )
        seconds, memory = self._sliced(coarse)
        more = f"{fine.stat().st_size / coarse.stat().st_size:.1f} x the triangles"
        for what, run in (
            ("10 x the layers", self._sliced(coarse, "--layer-height", 0.1)),
            (more, self._sliced(fine)),
        ):
            print(f"{what}: {run[0] / seconds:.1f} x the time, {run[1] / memory:.1f} x the memory")

    def starting(self) -> None:
        """The help, and the first run, which compiles."""
        helping = [whole_process([sys.executable, "-m", "beadpath", "--help"]) for _ in range(5)]
        print(f"--help: {min(helping)[0]:.2f} s")
        part = self._mesh("housing", models.housing())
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
        bench.starting()
        bench.large()
        for each in models.SMALL:
            bench.small(each)
        bench.growth()
