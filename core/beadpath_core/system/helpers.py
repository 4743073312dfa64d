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
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from types import GeneratorType
from typing import Any

from beadpath_core.system import places

_ANSWERS_AHEAD = 4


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

    @property
    def is_usable(self) -> bool:
        """Not once it has ended, nor in a fork, which must not share its pipes."""
        return self._parent == os.getpid() and self.process.poll() is None

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        """The result of a function that can be imported by its name. It must not raise."""
        self.send(function, *arguments)
        return self.receive()

    def send(self, function: Callable[..., Any], *arguments: object) -> None:
        """Start such a call, and do not wait. A generator answers once for each of its values."""
        assert self.process.stdin
        request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        with self._watched():
            self.process.stdin.write(request)
            self.process.stdin.flush()

    def receive(self) -> Any:
        """Wait for the next answer."""
        stream = self.process.stdout
        assert stream
        with self._watched():
            return pickle.loads(stream.read(int.from_bytes(stream.read(8), "little")))

    @contextmanager
    def _watched(self) -> Iterator[None]:
        try:
            yield
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            raise HelperLostError from None

    def stop(self) -> None:
        """End it, whatever it is doing."""
        if self._parent == os.getpid():
            self.process.kill()
            with suppress(OSError, ValueError), self.process:
                pass


def collect_rarely() -> None:
    """For a process of Beadpath's own, which makes many small objects and few cycles."""
    gc.set_threshold(50_000, 20, 100)


def serve() -> None:
    """Answer calls on the standard streams until the input ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_rarely()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # OpenCascade prints as it reads
    writer, waiting = ThreadPoolExecutor(1), deque[Future[None]]()

    def write(answer: bytes) -> None:
        answers.write(len(answer).to_bytes(8, "little") + answer)
        answers.flush()

    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)  # tearing OpenCascade down takes longer than most reads
        result = function(*arguments)
        # A thread waits for the parent to read, so that the work can go on meanwhile.
        for value in result if isinstance(result, GeneratorType) else [result]:
            waiting.append(writer.submit(write, pickle.dumps(value, pickle.HIGHEST_PROTOCOL)))
            if len(waiting) > _ANSWERS_AHEAD:
                waiting.popleft().result()


if __name__ == "__main__":
    serve()
