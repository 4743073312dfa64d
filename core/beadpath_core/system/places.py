"""The folders of this computer that Beadpath may write to, and the Python that runs it."""

import os
import shutil
import sys
import uuid
from pathlib import Path


def is_writable(folder: Path) -> bool:
    """Whether a file can be made in a folder, which is made if need be.

    On Windows, `os.access` says yes to any folder, and `tempfile` retries a refusal without end.
    """
    probe = folder / f".beadpath-{uuid.uuid4().hex}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def cache_folder() -> Path:
    """The user's folder for what can be made again."""
    return _own_folder("LOCALAPPDATA", "XDG_CACHE_HOME", ".cache")


def settings_folder() -> Path:
    """The user's folder for what the add-ins remember."""
    return _own_folder("APPDATA", "XDG_CONFIG_HOME", ".config")


def _own_folder(on_windows: str, elsewhere: str, in_home: str) -> Path:
    named = os.environ.get(on_windows if os.name == "nt" else elsewhere)
    return Path(named or Path(os.path.expanduser("~"), in_home), "beadpath")  # noqa: PTH111


def python_program() -> str:
    """What starts another process with Beadpath in it.

    In a CAD program that embeds Python, `sys.executable` is that program itself.
    """
    if getattr(sys, "frozen", False):
        return sys.executable
    if named := os.environ.get("BEADPATH_PYTHON"):
        return named
    if Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        return sys.executable
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    folders = [
        Path(base, sub) for base in (sys.prefix, sys.base_prefix) for sub in ("bin", "Scripts", "")
    ]
    found = (shutil.which(name, path=each) for each in folders for name in (version, "python"))
    return next(filter(None, found), version)


def is_bundle(program: str) -> bool:
    """Whether a program is the bundle's, and no Python."""
    return Path(program).stem.lower() == "beadpath"
