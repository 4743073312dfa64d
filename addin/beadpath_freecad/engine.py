"""The engine's process. Calls to it are generators, so a window can run between their steps."""

import json
import os
import subprocess
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from beadpath_freecad import BeadpathError

# A packaged FreeCAD sets these for its own Python and libraries.
_NOT_INHERITED = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


class Step(NamedTuple):
    """How far some work has got, and whether it is only waiting for the engine."""

    stage: str
    done: int = 0
    total: int = 0
    is_waiting: bool = False


Work = Generator[Step, None, Any]
"""Closing it cancels it."""


class _Process:
    def __init__(self) -> None:
        command = json.loads(Path(__file__).with_name("engine.json").read_text())["command"]
        if named := os.environ.get("BEADPATH_PYTHON"):
            is_bundle = Path(named).stem.lower() == "beadpath"
            command = [
                named,
                *(["--addin"] if is_bundle else ["-P", "-m", "beadpath_addin"]),
                "serve",
            ]
        self.program = command[0]
        try:
            self.child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env={k: v for k, v in os.environ.items() if k not in _NOT_INHERITED},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise self.lost(error.strerror or "") from None
        self.jobs: dict[str, int] = {}
        """The handles of the jobs that are open in it."""
        self.listeners: deque[SimpleQueue[list[Any]]] = deque()
        self.outgoing: SimpleQueue[object] = SimpleQueue()
        self._complaints: deque[bytes] = deque([b""], maxlen=1)
        # Threads, as a pipe blocks while the other side is busy.
        for work in (self._write, self._read, self._read_complaints):
            threading.Thread(target=work, daemon=True).start()

    def lost(self, cause: str = "") -> BeadpathError:
        cause = cause or self._complaints[0].decode(errors="replace").strip() or "it has ended"
        return BeadpathError(
            f"The engine in {self.program} does not run: {cause}. "
            "Try again, or run `beadpath freecad --install` anew."
        )

    def _write(self) -> None:
        assert self.child.stdin
        with suppress(OSError):
            while True:
                self.child.stdin.write(json.dumps(self.outgoing.get()).encode() + b"\n")
                self.child.stdin.flush()

    def _read(self) -> None:
        for line in self.child.stdout or ():
            answer = json.loads(line)
            (self.listeners[0] if answer[0] == "progress" else self.listeners.popleft()).put(answer)

    def _read_complaints(self) -> None:
        for line in self.child.stderr or ():
            self._complaints.append(line)


_process: _Process | None = None


def running() -> _Process:
    """The process, which is started if need be."""
    global _process
    if _process is None or _process.child.poll() is not None:
        _process = _Process()
    return _process


def call(place: Sequence[int], member: str, arguments: dict[str, Any] | None = None) -> Work:
    """One call to the session. A place is empty, or a job's handle, then a build and a layer."""
    process, answers = running(), SimpleQueue[list[Any]]()
    process.listeners.append(answers)
    process.outgoing.put([list(place), member, arguments or {}])
    step = Step("", is_waiting=True)
    try:
        while True:
            try:
                kind, *rest = answers.get(timeout=0.002)
            except Empty:
                if process.child.poll() is not None:
                    raise process.lost() from None
                yield step
                continue
            if kind == "ok":
                return rest[0]
            if kind != "progress":
                raise BeadpathError(rest[0])
            step = Step(rest[0], rest[1], rest[2], is_waiting=True)
    except GeneratorExit:
        process.outgoing.put("cancel")
        raise


def completed(work: Work) -> Any:
    """Do some work to its end, and return its result."""
    try:
        while True:
            if next(work).is_waiting:
                time.sleep(0.005)
    except StopIteration as end:
        return end.value
