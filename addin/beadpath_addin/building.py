"""Compiling the C# side, and running its panel."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from beadpath_core.errors import InputError
from beadpath_core.system import places

PANEL = "BeadpathPanel.exe"
_FORMS = ("System.Windows.Forms", "System.Drawing")
_PROJECTS = (
    ("Library", "Beadpath.dll", ("Python.Runtime", "Facades/netstandard")),
    ("Panel", "Beadpath.Panel.dll", ("Beadpath", *_FORMS)),
    ("Window", PANEL, ("Beadpath", "Beadpath.Panel", *_FORMS)),
)


def sources() -> Path:
    """The C# folder: in the package when it is installed, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "dotnet" if (package / "dotnet").is_dir() else package.parent / "dotnet"


def _runtime() -> Path:
    found = find_spec("pythonnet")
    if not found or not found.origin:
        raise InputError(
            'The add-in needs pythonnet. In Beadpath\'s folder, run: pip install ".[addin]"'
        )
    return Path(found.origin).parent / "runtime" / "Python.Runtime.dll"


def _compile(*command: object) -> None:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode:
        raise InputError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def build(folder: Path) -> None:
    """With Mono's mcs, or else the .NET SDK. Nothing is put in the folder unless all compiles."""
    with tempfile.TemporaryDirectory(prefix="beadpath-") as scratch:
        out = Path(scratch, "out")
        out.mkdir()
        runtime = shutil.copy(_runtime(), out)
        if shutil.which("mcs"):
            for name, file, references in _PROJECTS:
                flags = [
                    f"-target:{'winexe' if file == PANEL else 'library'}",
                    f"-out:{out / file}",
                    f"-lib:{out}",
                    "-optimize",
                    "-codepage:utf8",
                ]
                flags += [f"-r:{each}.dll" for each in references]
                flags += [f"-doc:{out / 'Beadpath.xml'}", "-nowarn:1591"] * (name == "Library")
                _compile("mcs", *flags, *sorted((sources() / name).glob("*.cs")))
        elif shutil.which("dotnet"):
            copy = Path(shutil.copytree(sources(), Path(scratch, "dotnet")))
            _compile(
                "dotnet",
                "build",
                copy / "Window",
                "-c",
                "Release",
                "-o",
                out,
                f"-p:PythonRuntime={runtime}",
            )
        else:
            raise InputError(
                "The add-in needs a C# compiler: the .NET SDK, or on Debian mono-devel, "
                "libmono-system-windows-forms4.0-cil and libgdiplus."
            )
        try:
            shutil.copytree(out, folder, dirs_exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder} cannot be written: {error}.") from None


def _built_once() -> Path:
    files = [*sorted(sources().rglob("*.cs")), _runtime()]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
    folder = places.cache_folder() / f"panel-{digest}"
    if not all((folder / file).exists() for _, file, _ in _PROJECTS):
        build(folder)
    return folder


def run_panel(files: list[str]) -> int:
    """Show the panel until it is closed, and return its status."""
    if os.name != "nt" and not (shutil.which("mono") and os.environ.get("DISPLAY")):
        raise InputError(
            "The panel needs a display, and Mono: on Debian, mono-devel, "
            "libmono-system-windows-forms4.0-cil and libgdiplus."
        )
    is_bundle = getattr(sys, "frozen", False)
    folder = Path(sys.executable).parent / "addin" if is_bundle else _built_once()
    command = [*["mono"] * (os.name != "nt"), str(folder / PANEL), *files]
    return subprocess.call(command, env=os.environ | {"BEADPATH_PYTHON": sys.executable})
