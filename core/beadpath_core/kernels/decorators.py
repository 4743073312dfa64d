"""The two decorators for hot loops, and a way to hear when one has to be compiled."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from beadpath_core.kernels import cache as stored
from beadpath_core.kernels.linking import Entry, load_entry

Function = TypeVar("Function", bound=Callable[..., object])

BODIES: dict[Callable[..., Any], Callable[..., Any]] = {}
"""For each function that a kernel may call by name, the Python code that is compiled for it."""
ENTRIES: dict[Callable[..., Any], list[Entry]] = {}
"""For each kernel, its machine code: one entry for each set of argument types met so far."""

_LOCK = threading.RLock()
_listeners: list[Callable[[], object]] = []


def kernel(function: Function) -> Function:
    """Compile a function on first use, keep it on disk, and run it without the GIL.

    It takes arrays, numbers and tuples of those, makes no arrays, and returns nothing, a number
    or a tuple of numbers. Give it arrays of one layout and numbers of one type, or it is compiled
    again.
    """
    entries: list[Entry] = []

    @wraps(function)
    def call(*arguments: object) -> object:
        for entry in entries:
            if (result := entry(*arguments)) is not NotImplemented:
                return result
        return _call_new_entry(function, entries, tuple(map(_plain, arguments)))

    BODIES[call], ENTRIES[call] = function, entries
    return cast(Function, call)


def inner(function: Function) -> Function:
    """A function that only kernels call. Called from Python, it runs as plain Python."""
    BODIES[function] = function
    return function


def _plain(value: Any) -> Any:
    """An argument as one of the types that an entry knows."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_plain, value))
    if isinstance(value, np.ndarray):
        return np.asarray(value)
    return value.item() if isinstance(value, np.generic) else value


def _call_new_entry(
    function: Callable[..., Any], entries: list[Entry], arguments: tuple[object, ...]
) -> object:
    """Try the stored entries in turn, and compile one if none of them takes these arguments."""
    with _LOCK:
        tried = 0
        while True:
            is_new = False
            if tried == len(entries):
                name = stored.name_of(function, arguments, BODIES, tried)
                if is_new := (code := stored.read(name)) is None:
                    for tell in list(_listeners):
                        tell()
                    from beadpath_core.kernels.compiling import machine_code

                    code = machine_code(function, arguments, BODIES)
                    stored.write(name, code)
                assert code is not None
                entries.append(load_entry(code))
            if (result := entries[tried](*arguments)) is not NotImplemented:
                return result
            if is_new:
                raise TypeError(f"The kernel {function.__name__} cannot take these arguments.")
            tried += 1


@contextmanager
def on_each_compile(tell: Callable[[], object]) -> Iterator[None]:
    """Within a block, call something before each kernel is compiled. It may raise to stop."""
    _listeners.append(tell)
    try:
        yield
    finally:
        _listeners.remove(tell)


def on_first_compile(tell: Callable[[], object]) -> AbstractContextManager[None]:
    """Within a block, call something once, when the first kernel has to be compiled."""
    return on_each_compile(cache(tell))
