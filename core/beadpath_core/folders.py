"""Writing an output folder whole or not at all, replacing only what Beadpath wrote before."""

import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from beadpath_core.errors import InputError
from beadpath_core.files import write_durably

MANIFEST = ".beadpath.json"
_NEVER_EDITED = (".json", ".html", ".svg")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _manifest(folder: Path) -> dict[str, str]:
    """The digest of each file that the last run wrote here."""
    try:
        listed = json.loads((folder / MANIFEST).read_bytes())["files"]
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


def _replaceable(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """The names of the old files that must go. Anyone else's work in the way is an error."""
    listed, old = _manifest(folder), []
    for name in dict.fromkeys([*listed, *files]):
        path = folder / name
        if not os.path.lexists(path):
            continue
        digest = _digest(path.read_bytes()) if path.is_file() else None
        is_same = name in files and digest == _digest(files[name])
        is_ours = name in listed and (
            digest == listed[name] or (digest and path.suffix in _NEVER_EDITED)
        )
        if not (is_same or is_ours):
            cause = (
                "was changed after Beadpath wrote it"
                if name in listed
                else "is in the way, and is not from Beadpath's last run here"
            )
            raise InputError(f"{path} {cause}. Move it, or choose another folder with -o.")
        old.append(name)
    return [*old, MANIFEST] if os.path.lexists(folder / MANIFEST) else old


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the block is over."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is None
    ):
        yield
        return
    pressed = []
    earlier = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier)
        if pressed:
            signal.raise_signal(signal.SIGINT)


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


def write_folder(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Put these files in place of the last run's, and return their paths."""
    missing = [path for path in (folder, *folder.parents) if not os.path.lexists(path)]
    stage = None
    try:
        if not missing and not folder.is_dir():
            raise InputError(f"{folder} is a file. Name a folder with -o.")
        folder.mkdir(parents=True, exist_ok=True)
        old = _replaceable(folder, files)
        manifest = {"files": {name: _digest(data) for name, data in files.items()}}
        everything = {**files, MANIFEST: json.dumps(manifest, indent=1).encode()}
        stage = Path(tempfile.mkdtemp(prefix=".beadpath-", dir=folder))
        for number, data in enumerate(everything.values()):
            write_durably(stage / f"new{number}", data)
        moves = [(folder / name, stage / f"old{number}") for number, name in enumerate(old)]
        moves += [(stage / f"new{number}", folder / name) for number, name in enumerate(everything)]
        with _uninterrupted():
            _move_all(moves)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written: {error.strerror}. It is as it was."
        ) from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        for path in missing:
            with suppress(OSError):
                path.rmdir()  # only if it stayed empty
    return [folder / name for name in files]
