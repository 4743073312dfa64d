import os
import subprocess
import sys
import time

import numba
import pytest
from numba.core.dispatcher import Dispatcher

import beadpath
from beadpath_core.geometry.compiled import inner, watching
from beadpath_core.job import sharing, warming
from beadpath_core.progress import silent
from judges import run
from shapes import EXAMPLES, block, saved


def squared(item):
    number, parent, fault = item
    time.sleep(0.05)
    if fault == "crash" and os.getpid() != parent:
        os.abort()
    if fault == "error" and number == 30:
        raise ValueError(number)
    return number**2, os.getpid()


def squares(items):
    return [squared(item) for item in items]


def results(fault=None, count=40):
    return sharing.shared(squares, [(k, os.getpid(), fault) for k in range(count)], "", silent)


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setenv("BEADPATH_WORKERS", "2")


def test_a_helper_takes_its_share_and_its_errors_are_raised_here():
    assert any(len({pid for _, pid in results()}) == 2 for _ in range(20))
    with pytest.raises(ValueError, match="30"):
        results("error")


def test_a_crashing_helper_changes_nothing():
    assert [square for square, _ in results("crash")] == [k**2 for k in range(40)]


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
