"""The add-in's tasks: probe, serve, build DIR, panel [FILE]..., freecad, register and remove."""

import sys
from pathlib import Path

from beadpath_addin import embedding
from beadpath_core.errors import BeadpathError, InputError


def main(*first: str) -> None:
    """Run the command line's task, after some words of it that are given here."""
    task, *rest = [*first, *sys.argv[1:], ""]
    try:
        if task == "probe":
            sys.stdout.buffer.write(embedding.description().encode())
            return
        if task == "serve":
            from beadpath_addin import server

            server.serve()
        if task == "freecad":
            from beadpath_addin import workbench

            print(workbench.run(rest[0], Path(rest[1]) if rest[1] else None))
            return
        from beadpath_addin import building, registration

        if task == "panel":
            sys.exit(building.run_panel(rest[:-1]))
        if task in ("register", "remove"):
            print(registration.run(task, rest[:-1]))
            return
        if task != "build" or len(rest) != 2 or rest[0].startswith("-"):
            raise InputError("Name one folder to build the add-in in.")
        building.build(Path(rest[0]))
        print(f"Built Beadpath.dll and the panel in {rest[0]}.")
    except BeadpathError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
