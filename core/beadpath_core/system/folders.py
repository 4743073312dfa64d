"""Writing an output folder whole or not at all, replacing only what Beadpath wrote before."""

import hashlib
import itertools
import json
import os
import shutil
import signal
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from beadpath_core.errors import InputError
from beadpath_core.system.files import write_durably

MANIFEST = ".beadpath.json"
_STAGE = ".beadpath-"
_LOCK_TRIES = 2400  # two minutes
_NEVER_EDITED = (".json", ".html", ".svg")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _manifest(folder: Path, key: str = "files") -> dict[str, str]:
    """The digest of each file that the last run wrote here.

    Under "earlier", a run that was killed has left those of the run before it.
    """
    try:
        listed = json.loads((folder / MANIFEST).read_bytes())[key]
        return {name: str(digest) for name, digest in listed.items() if Path(name).name == name}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def intact_files(folder: Path) -> list[Path] | None:
    """The files of the last run here, or None if there was none or any of them has changed."""
    listed = _manifest(folder)
    with suppress(OSError):
        if listed and all(_digest((folder / n).read_bytes()) == d for n, d in listed.items()):
            return [folder / name for name in listed]
    return None


def _replaceable(folder: Path, files: Mapping[str, bytes]) -> dict[str, str]:
    """The digests of the old files that must go. Anyone else's work in the way is an error."""
    last, earlier, old = _manifest(folder), _manifest(folder, "earlier"), {}
    for name in dict.fromkeys([*last, *earlier, *files]):
        path = folder / name
        if not os.path.lexists(path):
            continue
        digest = _digest(path.read_bytes()) if path.is_file() else ""
        known = [each[name] for each in (last, earlier) if name in each]
        is_ours = digest in known or (known and digest and path.suffix in _NEVER_EDITED)
        if not (is_ours or (name in files and digest == _digest(files[name]))):
            cause = (
                "was changed after Beadpath wrote it"
                if known
                else "is in the way, and is not from Beadpath's last run here"
            )
            raise InputError(f"{path} {cause}. Move it, or choose another folder with -o.")
        old[name] = digest
    return old


def _loading_order(name: str) -> tuple[bool, int, bool, str]:
    """What a controller or `send` starts from comes first: the report, then the main program."""
    path = Path(name)
    return name != "report.json", len(path.stem), path.suffix not in (".pgf", ".src", ".tip"), name


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and requests to end back until the block is over."""
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    held = [getattr(signal, name) for name in names if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        held = []
    received: list[int] = []
    earlier = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in held
        if signal.getsignal(number) is not None
    }
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        for number in dict.fromkeys(received):
            signal.raise_signal(number)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def _remove(stage: Path) -> None:
    with suppress(OSError):
        for file in stage.iterdir():
            if not file.is_symlink() and sys.platform == "win32":
                file.chmod(0o600)  # Windows deletes no read-only file
    shutil.rmtree(stage, ignore_errors=True)


def _replace_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Every old file goes before a new one comes, and the main program goes first and comes last.

    So whenever the process is killed, no mix of two programs can be loaded.
    """
    old = _replaceable(folder, files)
    for stale in folder.glob(f"{_STAGE}*"):
        _remove(stale)
    stage, manifest = folder / f"{_STAGE}{uuid.uuid4().hex[:8]}", folder / MANIFEST
    stage.mkdir()
    try:
        digests = {name: _digest(data) for name, data in files.items()}
        final, new = {"files": digests}, sorted(files, key=_loading_order, reverse=True)
        for name, content in (("during", final | {"earlier": old}), ("after", final)):
            write_durably(stage / name, json.dumps(content, indent=1).encode())
        for number, name in enumerate(new):
            write_durably(stage / f"new{number}", files[name])
        before = manifest.read_bytes() if manifest.is_file() else None
        (stage / "during").replace(manifest)
        moves = [
            (folder / n, stage / f"old{k}") for k, n in enumerate(sorted(old, key=_loading_order))
        ]
        moves += [(stage / f"new{number}", folder / name) for number, name in enumerate(new)]
        try:
            _move_all([*moves, (stage / "after", manifest)])
        except BaseException:
            manifest.unlink() if before is None else manifest.write_bytes(before)
            raise
    finally:
        _remove(stage)


def write_folder(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Put these files in place of the last run's, and return their paths."""
    missing = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    try:
        if not missing and not folder.is_dir():
            raise InputError(f"{folder} is a file. Name a folder with -o.")
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder), _uninterrupted():
            _replace_files(folder, files)
    except OSError as error:
        name = Path(error.filename or "").name
        remedy = f"Close {name} where it is open" if name in files else "Choose another folder"
        raise InputError(
            f"{folder} cannot be written: {error.strerror}. It is as it was. {remedy}."
        ) from None
    finally:
        for path in missing:
            with suppress(OSError):
                path.rmdir()  # only if it stayed empty
    return [folder / name for name in files]


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run writes here. The system frees the lock of a run that is killed."""
    if sys.platform == "win32":
        lock, flags = folder / ".beadpath.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
        for attempt in itertools.count():
            try:
                handle = os.open(lock, flags)
                break
            except (FileExistsError, PermissionError):
                # A lock that is just being deleted is refused like a folder that is read-only.
                if attempt > (_LOCK_TRIES if os.path.lexists(lock) else 2):
                    raise
                time.sleep(0.05)
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
    try:
        if sys.platform != "win32":
            with suppress(OSError):  # some network drives have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)
