"""The process in which OpenCascade runs. It answers pickled requests on its standard streams."""

import os
import pickle
import signal
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from beadpath.readers.cad.messages import Request
from beadpath_core.errors import InputError


def serve() -> None:
    """Answer until the input ends, which it does when the parent has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # OpenCascade prints as it reads
    with suppress(ImportError):  # load while the parent is still getting ready
        import_module("beadpath.readers.cad.meshing")
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)  # tearing OpenCascade down takes longer than most reads
        pickle.dump(_answer(request), answers)
        answers.flush()


def _answer(request: object) -> object:
    try:
        from beadpath.readers.cad import faces, meshing
    except ImportError as error:
        return InputError(
            f"OpenCascade cannot be loaded: {error}. On Debian or Ubuntu, run: "
            "apt-get install libgl1"
        )
    try:
        with tempfile.TemporaryDirectory(prefix="beadpath-") as scratch:
            assert isinstance(request, Request)
            tasks = {"solids": meshing.meshed, "faces": faces.listed, "grid": faces.grid}
            return tasks[request.task](request, Path(scratch))
    except InputError as error:
        return error
    except Exception as error:  # OpenCascade's exceptions share no base
        return InputError(
            f"OpenCascade fails on it ({type(error).__name__}: {error}). Export it again."
        )


if __name__ == "__main__":
    serve()
