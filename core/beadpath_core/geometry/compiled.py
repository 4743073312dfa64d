"""The one way in which hot loops are compiled."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from beadpath_core import places

Function = TypeVar("Function", bound=Callable[..., object])


# Kernels make no arrays, so they are compiled without reference counts.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the GIL.

    Give it arrays of one layout and numbers of one type, or it is compiled again.
    """
    return _compiled(function, _OPTIONS)


def _compiled(function: Function, options: dict[str, object]) -> Function:
    folder, usual = (
        _cache_folder(Path(function.__code__.co_filename).parent),
        numba.config.CACHE_DIR,
    )
    numba.config.CACHE_DIR = folder or ""
    try:  # numba settles on its folder here
        return cast(Function, numba.njit(cache=folder is not None, **options)(function))
    except RuntimeError:  # there is no source file to cache by
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_folder(sources: Path) -> str | None:
    """Where compiled kernels are kept: "" is beside their sources, and None is nowhere.

    numba's own search would hang on Windows at the first folder that it may not write to.
    """
    if (named := numba.config.CACHE_DIR) and places.is_writable(Path(named)):
        return str(named)
    if places.is_writable(sources / "__pycache__"):
        return ""
    own = places.cache_folder() / "kernels"
    return str(own) if places.is_writable(own) else None


def allocating(function: Function) -> Function:
    """A kernel that makes arrays, and leaves its loops to others."""
    return _compiled(function, _OPTIONS | {"_nrt": True})


def inner(function: Function) -> Function:
    """A function that only kernels call. It compiles faster, since Python needs no way in."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _Watcher(event.Listener):  # type: ignore[misc]
    """It keeps to outermost compiles, where numba lets an exception through as it is."""

    def __init__(self, tell: Callable[[], object]) -> None:
        self._tell, self._depth = tell, 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._tell()

    def on_end(self, _: object) -> None:
        self._depth -= 1


def watching(tell: Callable[[], object]) -> AbstractContextManager[None]:
    """Call something whenever a kernel has to be compiled."""
    return cast(
        AbstractContextManager[None], event.install_listener("numba:compile", _Watcher(tell))
    )


def announcing(tell: Callable[[], object]) -> AbstractContextManager[None]:
    """Call something once, when the first kernel has to be compiled."""
    return watching(cache(tell))
