"""Sharing steps with a helper process, where threads would only wait for each other's GIL.

The helper takes as long to start as a small part takes to plan. So it starts for long work, or
when a process plans a second time, and it is then kept. No result depends on it.
"""

import atexit
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import Any, Generic, TypeVar

from beadpath_core.system.helpers import Helper, HelperLostError, request_for
from beadpath_core.system.threads import worker_count

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_AHEAD = 6  # results that may wait for their turn
_KEPT: list[Any] = []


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


def expect_work(module: str, *, is_long: bool) -> None:
    """Start the helper with a module, if that will pay. `is_long` work takes over a second."""
    if worker_count() > 1 and _STANDBY.in_use.acquire(blocking=False):
        try:
            if is_long or _STANDBY.is_wanted:
                _STANDBY.start(module)
            _STANDBY.is_wanted = True
        finally:
            _STANDBY.in_use.release()


def is_ready() -> bool:
    """Whether the helper could take work now."""
    return worker_count() > 1 and _STANDBY.ready() is not None


@contextmanager
def shared(step: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Iterator[Result]]:
    """The step's results in order. The helper starts on them at once, and its results are copies.

    Where this process would have to wait for a result, it takes the next free item itself.
    """
    if worker_count() < 2 or not _STANDBY.in_use.acquire(blocking=False):
        yield map(step, items)
        return
    work = _Work(step, items)
    try:
        work.call_helper()
        yield work.results()
    finally:
        try:
            work.end()
        finally:
            _STANDBY.in_use.release()


class _Work(Generic[Item, Result]):
    """Items that this process and the helper take in order, each whenever it is free."""

    def __init__(self, step: Callable[[Item], Result], items: Sequence[Item]) -> None:
        self._step, self._items = step, items
        self._free = deque(range(len(items)))
        # An empty answer is a step that failed. It is done again in its turn, and raises then.
        self._answers: dict[int, list[Result]] = {}
        self._changed, self._due = threading.Condition(), 0
        self._feeder: threading.Thread | None = None

    def call_helper(self) -> None:
        """Let it join in, if it is ready and has not yet."""
        if self._feeder is None and self._free and (helper := _STANDBY.ready()):
            with suppress(pickle.PicklingError, TypeError, AttributeError):  # as pickle raises
                # Packed here, before a step changes the items.
                work = request_for(_first_answer, self._step, self._items, self._free[0])
                feed = partial(self._feed, helper, work, self._free.popleft())
                self._feeder = threading.Thread(target=feed, daemon=True)
                self._feeder.start()

    def results(self) -> Iterator[Result]:
        for due, item in enumerate(self._items):
            self.call_helper()
            while (own := self._own_turn(due)) is not None:
                self._put(own, _answer(self._step, self._items[own], may_raise=own == due))
            answer = self._answers.pop(due)
            yield answer[0] if answer else self._step(item)

    def end(self) -> None:
        """A helper that still owes an answer is stopped, as that must not reach the next work."""
        with self._changed:
            is_cut_short = bool(self._answers) or self._due < len(self._items)
            self._free.clear()
            self._changed.notify_all()
        if self._feeder:
            if is_cut_short:
                _STANDBY.stop()
            self._feeder.join()

    def _can_take(self) -> bool:
        return bool(self._free) and self._free[0] < self._due + _MOST_AHEAD

    def _own_turn(self, due: int) -> int | None:
        """An item to do here, or None once the answer that is due has come."""
        with self._changed:
            self._changed.wait_for(lambda: due in self._answers or self._can_take())
            if due not in self._answers:
                return self._free.popleft()
            self._due = due + 1
            self._changed.notify_all()
            return None

    def _helpers_turn(self) -> int | None:
        with self._changed:
            self._changed.wait_for(lambda: not self._free or self._can_take())
            return self._free.popleft() if self._free else None

    def _put(self, number: int, answer: list[Result]) -> None:
        with self._changed:
            self._answers[number] = answer
            self._changed.notify_all()

    def _feed(self, helper: Helper, work: bytes, first: int) -> None:
        with suppress(HelperLostError):
            self._ask(helper, work, first)
            while (number := self._helpers_turn()) is not None:
                self._ask(helper, request_for(_kept_answer, number), number)
            helper.call(_forget)

    def _ask(self, helper: Helper, request: bytes, number: int) -> None:
        answer = []
        try:
            answer = helper.answer(request)
        finally:
            self._put(number, answer)


def _answer(step: Callable[[Item], Result], item: Item, *, may_raise: bool = False) -> list[Result]:
    with suppress(*(() if may_raise else (Exception,))):
        return [step(item)]
    return []


def _file_of(module: str) -> str | None:
    return import_module(module).__file__


def _first_answer(step: Callable[[Any], Any], items: Sequence[Any], number: int) -> list[Any]:
    """In the helper: keep the work, whose other items it will be asked for by number."""
    _KEPT[:] = step, items
    return _kept_answer(number)


def _forget() -> None:
    _KEPT.clear()


def _kept_answer(number: int) -> list[Any]:
    step, items = _KEPT
    return _answer(step, items[number])
