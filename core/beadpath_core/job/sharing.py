"""Sharing a long list of steps between this process and helpers, since Python code holds the GIL.

This process never waits: when nothing else is left, it does what a helper still owes. So a helper
that is slow to start, crashes or meets an error changes nothing but the time.
"""

import atexit
import queue
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Generic

from beadpath_core.helpers import Helper, HelperLostError, Request
from beadpath_core.job.workers import Item, Result, worker_count
from beadpath_core.progress import Progress

_WORTH_STARTING = 1.5  # seconds of work, done so far or in sight
_CHUNK_SECONDS = 0.1
_MOST_HELPERS = 7

Step = Callable[[list[Item]], list[Result]]
"""It takes several at once, since running one stage for each of them keeps the caches warm."""
_Tasks = queue.SimpleQueue[Callable[[Helper], None]]
_feeders: list[_Tasks] = []
_lock = threading.Lock()
_seconds_spent = 0.0


class _Work(Generic[Item, Result]):
    def __init__(self, step: Step[Item, Result], items: Sequence[Item]) -> None:
        self.step, self.items = step, items
        self.waiting = deque(range(len(items)))
        self.results: dict[int, Result] = {}
        self.chunk = 1

    def taken(self, share: int) -> list[int]:
        """The next chunk. They shrink towards the end, so that all finish together."""
        numbers, count = [], min(self.chunk, 1 + len(self.waiting) // (share * (1 + len(_feeders))))
        with suppress(IndexError):
            for _ in range(count):
                numbers.append(self.waiting.popleft())
        return numbers

    def share_with(self, helper: Helper) -> None:
        helper.call(_results, self.step, {})  # it imports the engine before it owes anything
        for results in helper.calls(self._requests()):
            self.results.update(results)

    def _requests(self) -> Iterator[Request]:
        while numbers := self.taken(4):  # smaller ones, as a helper always has a second waiting
            yield _results, (self.step, {k: self.items[k] for k in numbers})


def _results(step: Step[Item, Result], items: dict[int, Item]) -> dict[int, Result]:
    try:
        return dict(zip(items, step(list(items.values())), strict=True))
    except Exception:  # the parent meets it again, and raises it there
        return {}


def compile_share() -> None:
    """Compile what another process needs last. A fault here costs only time."""
    with suppress(Exception):
        from beadpath_core.job import warming

        warming.compile_later_stages()


def _feed(tasks: _Tasks) -> None:
    with suppress(HelperLostError, OSError):
        helper = Helper()
        atexit.register(helper.stop)
        while True:
            tasks.get()(helper)
    _feeders.remove(tasks)


def _tell_helpers(task: Callable[[Helper], None], most: int = _MOST_HELPERS) -> None:
    with _lock:
        wanted = min(worker_count() - 1, most)
        for _ in range(wanted - len(_feeders)):
            _feeders.append(queue.SimpleQueue())
            threading.Thread(target=_feed, args=(_feeders[-1],), daemon=True).start()
        for tasks in _feeders[:wanted]:
            tasks.put(task)


def warm_up() -> None:
    """Let one helper load the engine, or compile its share of it, while this process is busy."""
    _tell_helpers(lambda helper: helper.call(compile_share), 1)


def shared(
    step: Step[Item, Result], items: Sequence[Item], stage: str, progress: Progress
) -> list[Result]:
    """The results of a module-level function, in order."""
    global _seconds_spent
    work, is_helped = _Work(step, items), False
    progress(stage, 0, len(items))
    try:
        in_sight = 0.0
        while len(work.results) < len(items):
            is_worth_it = _feeders or _seconds_spent + in_sight > _WORTH_STARTING
            if is_worth_it and not is_helped and len(work.waiting) > 1:
                _tell_helpers(work.share_with)
                is_helped = True
            owed = (k for k in reversed(range(len(items))) if k not in work.results)
            numbers, began = work.taken(2) or [next(owed, 0)], time.perf_counter()
            work.results.update(zip(numbers, step([items[k] for k in numbers]), strict=True))
            seconds = time.perf_counter() - began
            _seconds_spent, each = _seconds_spent + seconds, seconds / len(numbers)
            in_sight, work.chunk = each * len(work.waiting), 1 + int(_CHUNK_SECONDS / (each + 1e-3))
            progress(stage, len(work.results), len(items))
    finally:
        work.waiting.clear()
    return [work.results[k] for k in range(len(items))]
