import os
import time

import pytest

from beadpath_core.job import sharing
from beadpath_core.progress import silent


def squared(item):
    number, parent, fault = item
    time.sleep(0.05)
    if fault == "crash" and os.getpid() != parent:
        os.abort()
    if fault == "error" and number == 30:
        raise ValueError(number)
    return number**2, os.getpid()


def results(fault=None, count=40):
    return sharing.shared(squared, [(k, os.getpid(), fault) for k in range(count)], "", silent)


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setenv("BEADPATH_WORKERS", "2")


def test_a_helper_takes_its_share_and_its_errors_are_raised_here():
    assert any(len({pid for _, pid in results()}) == 2 for _ in range(20))
    with pytest.raises(ValueError, match="30"):
        results("error")


def test_a_crashing_helper_changes_nothing():
    assert [square for square, _ in results("crash")] == [k**2 for k in range(40)]
