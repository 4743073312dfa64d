"""What a host must know to embed this Python, which ends the process if any of it is wrong."""

import io
import os
import sys
import sysconfig
from pathlib import Path

from beadpath_core.errors import InputError
from beadpath_core.system import places

_library_folders: list[object] = []


def _library() -> Path:
    major, minor = sys.version_info[:2]
    names = [
        f"python{major}{minor}.dll",
        *map(sysconfig.get_config_var, ("INSTSONAME", "LDLIBRARY")),
    ]
    folders = [sys.base_prefix, Path(sys.base_prefix, "lib"), sysconfig.get_config_var("LIBDIR")]
    for path in (
        Path(str(folder), name) for folder in filter(None, folders) for name in filter(None, names)
    ):
        if path.is_file() and path.suffix != ".a":
            return path
    raise InputError(f"{sys.executable} has no shared library. On Debian, install libpython3-dev.")


def description() -> str:
    """Lines: the library, the home, the executable, and then each folder to import from."""
    own = [
        str(Path(module.__file__ or "").parents[1])
        for module in map(__import__, ("beadpath_addin", "beadpath", "beadpath_core"))
    ]
    return "\n".join(
        [
            str(_library()),
            sys.base_prefix,
            sys.executable,
            *dict.fromkeys([*filter(None, sys.path), *own]),
        ]
    )


def start(executable: str) -> None:
    """Tell this Python its own program, for its helpers and its kernels' cache."""
    sys.executable = executable
    os.environ["BEADPATH_PYTHON"] = executable  # the host may have chosen another than it names
    if places.is_bundle(executable):
        vars(sys)["frozen"] = True
    if sys.platform == "win32":  # numba needs MSVCP140.dll, and Windows looks beside the host
        beside = Path(executable).parent
        folders = {Path(sys.base_prefix), beside, beside / "_internal"}
        _library_folders.extend(
            os.add_dll_directory(f) for f in folders if f.is_absolute() and f.is_dir()
        )
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
