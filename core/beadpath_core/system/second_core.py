"""Sharing steps with a helper process, where threads would only wait for each other's GIL.

The helper takes as long to start as a small part takes to plan. So it starts for long work, or
when a process plans a second time, and it is then kept. No result depends on it.
"""

import atexit
import pickle
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import TypeVar

from beadpath_core.system.helpers import Helper, HelperLostError
from beadpath_core.system.threads import worker_count

Item = TypeVar("Item")
Result = TypeVar("Result")

_OWN_TURN = 3  # this process takes one step in so many, as it has its own work on each result


class _Standby:
    """The one helper. Whoever holds `in_use` may give it work."""

    def __init__(self) -> None:
        self.in_use, self.is_wanted = threading.Lock(), False
        self._helper: Helper | None = None
        self._is_loaded = False
        atexit.register(self.stop)

    def start(self, module: str) -> None:
        """Let it load a module in the background, unless it runs already."""
        if self._helper is None:
            with suppress(OSError):
                self._helper, self._is_loaded = Helper(), False
                threading.Thread(
                    target=self._load, args=(self._helper, module), daemon=True
                ).start()

    def _load(self, helper: Helper, module: str) -> None:
        # One that cannot start, or that finds another copy of Beadpath, is not tried again.
        with suppress(HelperLostError):
            self._is_loaded = helper.call(_file_of, module) == _file_of(module)

    def ready(self) -> Helper | None:
        """The helper, once it has loaded."""
        return self._helper if self._is_loaded and self._helper and self._helper.is_usable else None

    def stop(self) -> None:
        """End it. The next long work starts another."""
        if self._helper:
            self._helper.stop()
        self._helper, self._is_loaded = None, False


_STANDBY = _Standby()


def share(
    step: Callable[[Item], Result], items: Sequence[Item], *, is_long: bool
) -> Generator[Result, None, None]:
    """The step's results in order. Some come from the helper, as copies.

    Close the iterator when done with it. `is_long` says that the work takes over a second.
    """
    if len(items) < 2 or worker_count() < 2 or not _STANDBY.in_use.acquire(blocking=False):
        yield from map(step, items)
        return
    try:
        if is_long or _STANDBY.is_wanted:
            _STANDBY.start(step.__module__)
        _STANDBY.is_wanted = True
        for done, item in enumerate(items):
            if helper := _STANDBY.ready():
                yield from _with_helper(helper, step, items[done:])
                return
            yield step(item)
    finally:
        _STANDBY.in_use.release()


def _with_helper(
    helper: Helper, step: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    theirs, owed = [item for k, item in enumerate(items) if k % _OWN_TURN], 0
    try:
        with suppress(HelperLostError, pickle.PicklingError):
            helper.send(_results, step, theirs)
            owed = len(theirs)
        for k, item in enumerate(items):
            answer: list[Result] = []
            if owed and k % _OWN_TURN:
                with suppress(HelperLostError):
                    answer, owed = helper.receive(), owed - 1
            yield answer[0] if answer else step(item)
    finally:
        if owed:  # it was cancelled or lost, and its answers must not reach the next caller
            _STANDBY.stop()


def _file_of(module: str) -> str | None:
    return import_module(module).__file__


def _results(step: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[list[Result]]:
    """In the helper. A step that fails gives an empty list, and fails again in the parent."""
    for item in items:
        answer = []
        with suppress(Exception):
            answer = [step(item)]
        yield answer
