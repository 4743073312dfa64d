"""The OpenCascade process, kept for the next file. Its crash or hang is only an error here."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from beadpath.readers.cad.messages import Request
from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.progress import Progress

Answer = TypeVar("Answer")
WORKER_FLAG = "--cad-worker"
_lock = threading.Lock()
_process: subprocess.Popen[bytes] | None = None


def command() -> list[str]:
    """How the worker is started. Inside a host, the add-in sets sys.executable for this."""
    if getattr(sys, "frozen", False):
        return [sys.executable, WORKER_FLAG]
    return [sys.executable, "-P", "-m", "beadpath.readers.cad.worker"]


def _running() -> subprocess.Popen[bytes]:
    global _process
    if _process is None or _process.poll() is not None:
        stop()
        own_folders = [str(Path(__file__).parents[3]), str(Path(limits.__file__).parents[1])]
        path = os.pathsep.join([*filter(None, [os.environ.get("PYTHONPATH")]), *own_folders])
        _process = subprocess.Popen(
            command(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": path},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    return _process


def start() -> None:
    """Let OpenCascade load while this process does something else."""
    with _lock:
        _running()


@atexit.register
def stop() -> None:
    """End the worker, whatever it is doing."""
    global _process
    if _process is not None:
        _process.kill()
        with suppress(OSError), _process:
            _process = None


def _forget() -> None:
    global _process, _lock
    _process, _lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)  # a forked child must not share the pipes


def _exchange(process: subprocess.Popen[bytes], request: Request) -> object:
    assert process.stdin and process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        process.kill()
        process.wait()
        return InputError(
            "OpenCascade crashed on it. Repair it in CAD and export it again, or export STL."
        )


def ask(request: Request, progress: Progress, kind: type[Answer]) -> Answer:
    """The worker's answer. Progress is called while waiting, so that it can cancel."""
    with _lock, ThreadPoolExecutor(1) as waiter:
        process = _running()
        pending, deadline = (
            waiter.submit(_exchange, process, request),
            time.monotonic() + limits.CAD_SECONDS,
        )
        try:
            while not pending.done():
                progress("Reading", 0, 1)
                if time.monotonic() > deadline:
                    raise InputError(
                        f"OpenCascade did not finish it in {limits.CAD_SECONDS:g} s. "
                        "Raise the tolerances, simplify it in CAD, or export STL."
                    )
                with suppress(TimeoutError):
                    pending.result(0.1)
        except BaseException:
            process.kill()
            process.wait()
            raise
    answer = pending.result()
    if isinstance(answer, InputError):
        raise answer
    assert isinstance(answer, kind)
    return answer
