"""The helper process that drafts small layers. Nothing may depend on it."""

import os
import time

import numpy as np
import pytest

import beadpath
from beadpath_core.system import second_core
from shapes import EXAMPLES


@pytest.fixture
def helper(monkeypatch):
    monkeypatch.setenv("BEADPATH_WORKERS", "2")
    standby, deadline = second_core._STANDBY, time.monotonic() + 60
    standby.stop()
    standby.start("beadpath_core.sources.flat")
    while not standby.ready() and time.monotonic() < deadline:
        time.sleep(0.02)
    yield standby.ready()
    standby.stop()


def where(number):
    if number == 50:
        raise ValueError(number)
    return number, os.getpid(), np.zeros(100_000)  # more than a pipe holds


def numbers_and_processes(count):
    found = list(second_core.share(where, range(count), is_long=False))
    return [each[0] for each in found], {each[1] for each in found}


def test_results_and_errors_come_back_in_order(helper):
    assert numbers_and_processes(30) == (list(range(30)), {os.getpid(), helper.process.pid})
    with pytest.raises(ValueError, match="50"):
        numbers_and_processes(60)
    assert numbers_and_processes(7)[0] == list(range(7))


def test_a_helper_that_dies_costs_no_result(helper):
    found = []
    for number, *_ in second_core.share(where, range(30), is_long=False):
        found.append(number)
        if number == 4:
            helper.process.kill()
    assert found == list(range(30))


@pytest.mark.parametrize("settings", [{}, {"pattern": "zigzag", "height_law": [-0.5, 1.1]}])
def test_the_program_is_the_same_and_a_cancel_leaves_nothing_behind(helper, monkeypatch, settings):
    def files(**more):
        job = beadpath.plan(EXAMPLES / "flare.step", layer_height=0.7, **settings, **more)
        job.override([3, 12, 13, *range(15, 26)], path_width=2.5)
        return job.report(), job._outcome_of(job._state.plan).files

    def cancel(stage, done, total):
        if stage == "Planning" and done:
            raise beadpath.CancelledError

    answers, receive = [], helper.receive
    monkeypatch.setattr(helper, "receive", lambda: answers.append(receive()) or answers[-1])
    shared = files()
    assert len(answers) > 2
    assert all(answers)
    with pytest.raises(beadpath.CancelledError):
        files(progress=cancel)
    assert not helper.is_usable
    assert files() == shared
    monkeypatch.setenv("BEADPATH_WORKERS", "1")
    assert files() == shared
