"""The OpenCascade process, kept for the next file. Its crash or hang is only an error here."""

import atexit
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from beadpath.readers.cad import worker
from beadpath.readers.cad.messages import Request
from beadpath_core import limits
from beadpath_core.errors import InputError
from beadpath_core.progress import Progress
from beadpath_core.system import places
from beadpath_core.system.helpers import Helper, HelperLostError

Answer = TypeVar("Answer")
_lock = threading.Lock()
_helper: Helper | None = None


def running() -> Helper:
    """The process, which is started if need be."""
    global _helper
    if _helper is None or not _helper.is_usable:
        stop()
        try:
            _helper = Helper()
        except OSError as error:
            raise InputError(
                f"The Python {places.python_program()} cannot be started: {error.strerror}. "
                "Set BEADPATH_PYTHON to the Python that has Beadpath."
            ) from None
    return _helper


def start_loading() -> None:
    """Let OpenCascade load while this process does something else."""

    def load() -> None:
        with _lock, suppress(HelperLostError, InputError):
            running().call(worker.load)

    threading.Thread(target=load, daemon=True).start()


@atexit.register
def stop() -> None:
    """End it, whatever it is doing."""
    if _helper is not None:
        _helper.stop()


def ask(request: Request, progress: Progress, kind: type[Answer]) -> Answer:
    """The worker's answer. Progress is called while waiting, so that it can cancel."""
    with _lock, ThreadPoolExecutor(1) as waiter:
        helper, deadline = running(), time.monotonic() + limits.CAD_SECONDS
        pending = waiter.submit(helper.call, worker.answer, request)
        try:
            while not pending.done():
                progress("Reading", 0, 1)
                if time.monotonic() > deadline:
                    raise InputError(
                        f"OpenCascade did not finish it in {limits.CAD_SECONDS:g} s. "
                        "Raise the tolerances, simplify it in CAD, or export STL."
                    )
                with suppress(TimeoutError, HelperLostError):
                    pending.result(0.1)
        except BaseException:
            helper.process.kill()
            helper.process.wait()
            raise
    try:
        answer = pending.result()
    except HelperLostError:
        raise InputError(
            "OpenCascade crashed on it. Repair it in CAD and export it again, or export STL."
        ) from None
    if isinstance(answer, InputError):
        raise answer
    assert isinstance(answer, kind)
    return answer
