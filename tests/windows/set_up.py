"""A Wine prefix with CPython, Beadpath's packages and .NET Core, in the folder BEADPATH_WINE."""

import os
import shutil
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

HOME = Path(os.environ["BEADPATH_WINE"])
DRIVE = HOME / "prefix/drive_c"
ENVIRONMENT = os.environ | {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mshtml=;ucrtbase=n,b",
}


def pip(*words):
    return subprocess.check_output([sys.executable, "-m", "pip", *map(str, words)], text=True)


def install(folder, *packages):
    for_windows = ["--platform=win_amd64", "--python-version=3.11", "--only-binary=:all:"]
    pip("install", "-q", "--no-deps", "--no-compile", "--target", folder, *for_windows, *packages)


def install_python():
    """conda-forge's build for Windows."""
    where = [
        "--platform=win-64",
        "--override-channels",
        "-c",
        "conda-forge",
        "-p",
        DRIVE / "Python",
    ]
    command = ["micromamba", "create", "-q", "-y", "--always-copy", *where]
    subprocess.run([*command, "python=3.11"], check=True)


def pinned(requirements):
    """Those packages and all that they need on Windows, at the versions that are installed here."""
    found, waiting = {}, list(map(Requirement, requirements))
    while waiting:
        each = waiting.pop()
        is_wanted = not each.marker or each.marker.evaluate({"extra": ""})
        if is_wanted and each.name.lower() not in found:
            found[each.name.lower()] = f"{each.name}=={metadata.version(each.name)}"
            waiting += map(Requirement, metadata.requires(each.name) or ())
    return list(found.values())


def add_missing_libraries():
    """numpy needs Microsoft's own C runtime, and pydantic a function that this Wine lacks."""
    system = DRIVE / "windows/system32"
    (system / "ucrtbase.dll").unlink()
    shutil.copy(DRIVE / "Python/ucrtbase.dll", system)
    (HOME / "random.def").write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    for command in (
        ["as", "-o", "empty.o", os.devnull],
        ["objcopy", "-O", "pe-x86-64", "empty.o"],
        [
            "ld",
            "-m",
            "i386pep",
            "--shared",
            "-e",
            "0",
            "empty.o",
            "random.def",
            "-o",
            system / "bcryptprimitives.dll",
        ],
    ):
        subprocess.run(command, cwd=HOME, check=True)


if __name__ == "__main__" and not (HOME / "ready").exists():
    shutil.rmtree(HOME / "prefix", ignore_errors=True)
    HOME.mkdir(parents=True, exist_ok=True)
    subprocess.run(["wine", "winecfg", "-v", "win10"], env=ENVIRONMENT, check=True)
    install_python()
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    needed = [each for each in project["dependencies"] if not each.startswith("cadquery")]
    kernel = f"cadquery-ocp-novtk=={metadata.version('cadquery-ocp')}"
    install(DRIVE / "Python/Lib/site-packages", *pinned(needed), kernel, "colorama")
    # Microsoft's own package. Under Wine 8, .NET 8 hangs in any program that rethrows an exception.
    install(DRIVE / "dotnet", "dotnetcore2==3.1.23")
    add_missing_libraries()
    (HOME / "ready").touch()
