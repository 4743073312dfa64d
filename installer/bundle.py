"""Make a folder with the command line, the add-in and its Python: python installer/bundle.py DIR"""

import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import PyInstaller.__main__

from beadpath_addin import building

ROOT = Path(__file__).parents[1]
_SPEC = """
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

own = ["beadpath", "beadpath_core", "beadpath_addin"]
wanted = lambda name: not name.endswith((".cadquery", ".exports"))
found = Analysis(
    [{launcher!r}],
    pathex={folders!r},
    datas=collect_data_files("beadpath_core", excludes=["**/*.kernel"])
    + [({dotnet!r}, "beadpath_addin/dotnet"), ({workbench!r}, "beadpath_freecad")],
    hiddenimports=[name for package in own for name in collect_submodules(package, wanted)]
    + ["beadpath.exports", "site"],
    excludes={excluded!r},
    # Loose modules, for a host's Python to import.
    noarchive=True,
    module_collection_mode={{"beadpath_core": "py"}},
)
program = EXE(PYZ(found.pure), found.scripts, exclude_binaries=True, name="beadpath")
COLLECT(program, found.binaries, found.datas, name={name!r})
"""
# OpenCascade is used directly, so CadQuery and all that it brings stay out.
_EXCLUDED = [
    "cadquery", "casadi", "nlopt", "trame", "vtkmodules",
    "matplotlib", "dask", "distributed", "pandas",
    "tkinter", "IPython", "pytest", "mypy", "hypothesis", "setuptools", "pythonnet", "clr",
    "cryptography",
]  # fmt: skip


def bundle(folder: Path) -> int:
    """Build it, run it so that it holds its compiled kernels, and return its bytes."""
    if folder.exists():
        sys.exit(f"error: {folder} exists already. Name a new folder.")
    with tempfile.TemporaryDirectory(prefix="beadpath-") as scratch:
        # The usual OpenCascade wheel links a 3D viewer as large as itself.
        lean, wanted = Path(scratch, "lean"), f"cadquery-ocp-novtk=={version('cadquery-ocp')}"
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", lean, wanted],
            check=True,
        )
        sys.path.insert(0, str(lean))
        spec = Path(scratch, "beadpath.spec")
        spec.write_text(
            _SPEC.format(
                launcher=str(ROOT / "installer" / "launch.py"),
                folders=[str(ROOT / name) for name in ("core", "cad_bridge", "addin")],
                dotnet=str(building.sources()),
                workbench=str(ROOT / "addin" / "beadpath_freecad"),
                excluded=_EXCLUDED,
                name=folder.name,
            )
        )
        PyInstaller.__main__.run(
            [
                str(spec),
                "--distpath",
                str(folder.parent),
                "--workpath",
                scratch,
                "--log-level",
                "ERROR",
            ]
        )
        building.build(folder / "addin")
        for command in ("slice flange.step", "wrap helix --profile roll.dxf --post gcode"):
            words = [str(folder / "beadpath"), *command.split(), "-o", str(Path(scratch, "out"))]
            subprocess.run(words, cwd=ROOT / "examples", check=True)
    return sum(
        path.stat().st_size
        for path in folder.rglob("*")
        if path.is_file() and not path.is_symlink()
    )


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    print(f"{sys.argv[1]} holds {bundle(Path(sys.argv[1]).absolute()) / 1e6:.0f} MB.")
