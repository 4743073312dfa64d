"""Putting the built add-in where a host finds it, and taking it away again."""

import shutil
import sys
from pathlib import Path

from beadpath_addin.building import sources
from beadpath_core.errors import InputError
from beadpath_core.system.files import write_whole

_SHARED = ("Beadpath.dll", "Beadpath.Panel.dll", "Python.Runtime.dll")
_HOSTS = {
    "process-simulate": (
        "ProcessSimulate",
        "DotNetCommands",
        "DotNetExternalApplications/Beadpath.xml",
    ),
    "robotstudio": ("RobotStudio", "Addins", "Addins/Beadpath/Beadpath.rsaddin"),
}
"""Each one's project, the folder of its add-ins, and the place of the registration file."""


def run(task: str, words: list[str]) -> str:
    """Register or remove, for the words HOST HOST_FOLDER [ADDIN_FOLDER]. Returns what was done."""
    if len(words) not in (2, 3) or words[0] not in _HOSTS:
        raise InputError(
            f"Give a host ({' or '.join(_HOSTS)}), its eMPower or Bin folder, and the built "
            "add-in's folder."
        )
    project, parent, entry = _HOSTS[words[0]]
    host, names = Path(words[1]), [*_SHARED, f"Beadpath.{project}.dll"]
    folder = host / parent / "Beadpath"
    if not (host / parent).is_dir():
        raise InputError(f"{host} has no {parent} in it. Name the host's eMPower or Bin folder.")
    try:
        if task == "remove":
            for path in (host / entry, *(folder / name for name in (*names, "bundle.txt"))):
                path.unlink(missing_ok=True)
            if folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()
            return f"Removed Beadpath from {host}."
        built = Path(words[2]) if len(words) == 3 else Path(sys.executable).parent / "addin"
        for name in (name for name in names if not (built / name).is_file()):
            raise InputError(
                f"{built} lacks {name}. Build addin/dotnet/{project} into it, where the host's "
                "SDK is installed."
            )
        for needed in (folder, (host / entry).parent):
            needed.mkdir(exist_ok=True)
        for name in names:
            shutil.copy(built / name, folder)
        write_whole(folder / "bundle.txt", str(built.resolve().parent).encode())
        # Last, so that a host never finds half an add-in.
        text = (sources() / project / Path(entry).name).read_bytes()
        is_net10 = b".NETCoreApp" in (built / names[-1]).read_bytes()
        write_whole(host / entry, text.replace(b">24.1<", b">26.1<") if is_net10 else text)
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be changed: {error.strerror}. Close the host, and run as "
            "administrator."
        ) from None
    return f"Registered Beadpath in {host}."
