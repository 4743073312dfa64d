"""A second Python that calls functions for this one. Its crash or hang harms nobody here.

It is a plain child process, since multiprocessing would run a script's top level again, or start
a second copy of the CAD host.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from beadpath_core.system import places
from beadpath_core.system.pickling import packed


class HelperLostError(Exception):
    """The process has ended, or never started."""


class Helper:
    """One process. It ends with its input, and so with its parent."""

    def __init__(self) -> None:
        program = places.python_program()
        start = ["--helper"] if places.is_bundle(program) else ["-P", "-m", __name__]
        # A Python that the user has named finds its own packages, which may not suit ours.
        is_other = program != sys.executable and program == os.environ.get("BEADPATH_PYTHON")
        path = "" if is_other else os.pathsep.join(filter(None, sys.path))
        inherited = {k: v for k, v in os.environ.items() if not (is_other and k == "PYTHONHOME")}
        self._parent = os.getpid()
        self.process = subprocess.Popen(
            [program, *start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=inherited | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        _widen_pipes(self.process)

    @property
    def is_usable(self) -> bool:
        """Not once it has ended, nor in a fork, which must not share its pipes."""
        return self._parent == os.getpid() and self.process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        """The result of a function that can be imported by its name. It must not raise."""
        return self.answer(request_for(function, *arguments))

    def answer(self, request: bytes) -> Any:
        """The result of a call that `request_for` has packed."""
        requests, answers = self.process.stdin, self.process.stdout
        assert requests
        assert answers
        try:
            requests.write(request)
            requests.flush()
            return pickle.loads(answers.read(int.from_bytes(answers.read(8), "little")))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            raise HelperLostError from None

    def stop(self) -> None:
        """End it, whatever it is doing."""
        if self._parent == os.getpid():
            self.process.kill()
            with suppress(OSError, ValueError), self.process:
                pass


def _widen_pipes(process: subprocess.Popen[bytes]) -> None:
    """So that neither process has to wait for the other in the middle of a message."""
    if sys.platform == "linux":
        import fcntl

        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):  # a user has only so much room for pipes
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)


def request_for(function: Callable[..., Any], *arguments: object) -> bytes:
    """A call, with its arguments as they are now."""
    return packed((function, arguments))


def collect_rarely() -> None:
    """For a process of Beadpath's own, which makes many small objects and few cycles."""
    gc.set_threshold(50_000, 20, 100)


def serve() -> None:
    """Answer calls on the standard streams until the input ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_rarely()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # OpenCascade prints as it reads
    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)  # tearing OpenCascade down takes longer than most reads
        answer = packed(function(*arguments))
        answers.write(len(answer).to_bytes(8, "little") + answer)
        answers.flush()


if __name__ == "__main__":
    serve()
