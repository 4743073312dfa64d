import os
import subprocess
import sys
import threading

import numba
import pytest
from numba.core.dispatcher import Dispatcher

import beadpath
from beadpath_core.geometry.compiled import inner, watching
from beadpath_core.job import warming, workers
from beadpath_core.progress import silent
from judges import run
from shapes import EXAMPLES, block, saved


def test_results_and_errors_come_back_in_order_from_the_threads():
    def step(number):
        sum(range(400_000))  # long enough to be worth a thread
        if number == 30:
            raise ValueError(number)
        return number, threading.get_ident()

    found = workers.each(step, range(30), "", silent)
    assert [number for number, _ in found] == list(range(30))
    assert len({thread for _, thread in found}) > 1
    with pytest.raises(ValueError, match="30"):
        workers.each(step, range(40), "", silent)


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setenv("BEADPATH_WORKERS", "2")


def test_no_kernel_is_compiled_twice(here):
    """Arrays of another layout would make a later run compile again."""
    beadpath.plan(EXAMPLES / "flange.step", layer_height=8, allowance=1).save("flange.beadjob")
    job = beadpath.open_job("flange.beadjob")
    job.layer(1).paths[0].restore()
    job.override(2, pattern="zigzag", section="envelope")
    job.override(3, pattern="contour", tool_axis="wall")
    job.write("out")
    beadpath.plan(EXAMPLES / "link.dxf", height=2, pattern="spiral", contour_offset=0).write("link")
    beadpath.wrap("chevron", EXAMPLES / "roll.dxf").write("roll")
    warming.compile_all()
    kernels = [
        value
        for name, module in list(sys.modules.items())
        if name.startswith("beadpath_core")
        for value in vars(module).values()
        if isinstance(value, Dispatcher)
    ]
    assert len(kernels) > 30
    assert [kernel for kernel in kernels if len(kernel.signatures) > 1] == []


def test_the_first_run_leaves_no_kernel_for_a_later_one():
    script = """
import gc, importlib, pkgutil
import beadpath_core
from beadpath_core.job import warming
for module in pkgutil.walk_packages(beadpath_core.__path__, "beadpath_core."):
    importlib.import_module(module.name)
warming.compile_all()
for each in gc.get_objects():
    if type(each).__name__ == "CPUDispatcher" and each.__module__.startswith("beadpath"):
        print(each.__name__, len(each.signatures))
"""
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert len(lines) > 30
    # Only another kernel calls crossings, which is then part of that one's cache.
    assert {line for line in lines if not line.endswith(" 1")} <= {"crossings 0"}


def test_a_first_batch_says_that_it_compiles_and_a_later_run_does_not(here):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(here / "kernels")}
    parts = [saved(here, f"{name}.stl", block().data) for name in "ab"]
    first = run("batch", *parts, "--workers", 2, env=cold)
    later = run("slice", EXAMPLES / "link.dxf", "--height", 2, env=cold)
    assert (first.returncode, later.returncode) == (0, 0)
    assert (first.stderr.count("Compiling"), later.stderr.count("Compiling")) == (1, 0)


def test_a_cancel_while_compiling_stays_a_cancel():
    part = inner(lambda x: x + 1)
    whole, told = numba.njit(lambda x: part(x)), []

    def cancel():
        raise beadpath.CancelledError("Cancelled.")

    with watching(cancel), pytest.raises(beadpath.CancelledError):
        whole(1)
    with watching(lambda: told.append(1)):
        assert (whole(1), whole(2), told) == (2, 3, [1])
