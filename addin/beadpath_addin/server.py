"""The session on the standard streams, for a host whose own Python cannot run the engine.

Each line in is JSON: `[place, member, arguments]` as `session.call` takes them, or `"cancel"`.
Each line out is `["progress", stage, done, total]`, or the call's answer.
"""

import json
import os
import sys
import threading
import time
from queue import SimpleQueue
from typing import Any

_PROGRESS_SECONDS = 0.05


def serve() -> None:
    """Answer calls until the input ends."""
    answers = os.fdopen(os.dup(1), "w", encoding="ascii")
    os.dup2(2, 1)  # whatever a library prints is no answer
    requests: SimpleQueue[tuple[Any, threading.Event]] = SimpleQueue()
    from beadpath_addin import session  # first, as Windows loads no library while a pipe is read

    def listen() -> None:
        cancelled = threading.Event()
        for line in sys.stdin.buffer:
            if (request := json.loads(line)) == "cancel":
                cancelled.set()
            else:
                requests.put((request, cancelled := threading.Event()))
        os._exit(0)  # the host has gone

    def say(*words: object) -> None:
        print(json.dumps(words), file=answers, flush=True)

    def answer(request: Any, cancelled: threading.Event) -> None:
        told = 0.0

        def goes_on(stage: str, done: int, total: int) -> bool:
            nonlocal told
            if time.monotonic() - told > _PROGRESS_SECONDS:
                told = time.monotonic()
                say("progress", stage, done, total)
            return not cancelled.is_set()

        place, member, arguments = request
        say(*session.call(place, member, arguments, goes_on))

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answer(*requests.get())
