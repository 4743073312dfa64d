"""Sharing a long list of steps between this process and helpers, since Python code holds the GIL.

This process never waits: when nothing else is left, it does what a helper still owes. So a helper
that is slow to start, crashes or meets an error changes nothing but the time.
"""

import atexit
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Generic

from beadpath_core.helpers import Helper, HelperLostError
from beadpath_core.job.workers import Item, Result, worker_count
from beadpath_core.progress import Progress

_WORTH_STARTING = 1.5  # seconds of work, done so far or in sight
_CHUNK_SECONDS = 0.1
_MOST_HELPERS = 7

_feeders: list["queue.SimpleQueue[_Work[Any, Any]]"] = []
_lock = threading.Lock()
_seconds_spent = 0.0


class _Work(Generic[Item, Result]):
    def __init__(self, step: Callable[[Item], Result], items: Sequence[Item]) -> None:
        self.step, self.items = step, items
        self.waiting = deque(range(len(items)))
        self.results: dict[int, Result] = {}
        self.chunk = 1

    def taken(self, count: int) -> list[int]:
        numbers = []
        with suppress(IndexError):
            for _ in range(count):
                numbers.append(self.waiting.popleft())
        return numbers


def _results(step: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    try:
        return [step(item) for item in items]
    except Exception:  # the parent meets it again, and raises it there
        return []


def _feed(works: "queue.SimpleQueue[_Work[Any, Any]]") -> None:
    with suppress(HelperLostError, OSError):
        helper = Helper()
        atexit.register(helper.stop)
        while True:
            work = works.get()
            helper.call(_results, work.step, [])  # it imports the engine before it owes anything
            while numbers := work.taken(
                min(work.chunk, 1 + len(work.waiting) // (4 * len(_feeders)))
            ):
                results = helper.call(_results, work.step, [work.items[k] for k in numbers])
                work.results.update(zip(numbers, results, strict=False))
            del work
    _feeders.remove(works)


def _call_for_help(work: _Work[Any, Any]) -> None:
    with _lock:
        wanted = min(worker_count() - 1, _MOST_HELPERS)
        for _ in range(wanted - len(_feeders)):
            _feeders.append(queue.SimpleQueue())
            threading.Thread(target=_feed, args=(_feeders[-1],), daemon=True).start()
        for works in _feeders[:wanted]:
            works.put(work)


def shared(
    step: Callable[[Item], Result], items: Sequence[Item], stage: str, progress: Progress
) -> list[Result]:
    """The results of a module-level function, in order."""
    global _seconds_spent
    work, is_helped = _Work(step, items), False
    progress(stage, 0, len(items))
    try:
        in_sight = 0.0
        while len(work.results) < len(items):
            if (
                not is_helped
                and len(work.waiting) > 1
                and _seconds_spent + in_sight > _WORTH_STARTING
            ):
                _call_for_help(work)
                is_helped = True
            owed = (k for k in reversed(range(len(items))) if k not in work.results)
            number, began = (work.taken(1) or [next(owed, 0)])[0], time.perf_counter()
            work.results[number] = step(items[number])
            seconds = time.perf_counter() - began
            _seconds_spent, in_sight = _seconds_spent + seconds, seconds * len(work.waiting)
            work.chunk = 1 + int(_CHUNK_SECONDS / (seconds + 1e-3))
            progress(stage, len(work.results), len(items))
    finally:
        work.waiting.clear()
    return [work.results[k] for k in range(len(items))]
