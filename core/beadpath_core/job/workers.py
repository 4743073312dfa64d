"""Running independent steps in threads, for those that mostly release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from beadpath_core.errors import InputError
from beadpath_core.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def worker_count() -> int:
    """BEADPATH_WORKERS, or the number of cores that this process may use."""
    given = os.environ.get("BEADPATH_WORKERS", "")
    if given and not (given.isdecimal() and int(given)):
        raise InputError(f"BEADPATH_WORKERS is {given!r}. Set it to a whole number from 1.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(given or cores or 1)


def each(
    step: Callable[[Item], Result], items: Sequence[Item], stage: str, progress: Progress
) -> list[Result]:
    """The step's results in order. Progress is reported from the calling thread."""
    results: list[Result] = []
    progress(stage, 0, len(items))
    pool = ThreadPoolExecutor(min(worker_count(), 8))
    try:
        for result in pool.map(step, items):
            results.append(result)
            progress(stage, len(results), len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return results
