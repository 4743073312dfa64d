"""The bundle's one program. It also stands in for `python -m` in the processes that it starts."""

import multiprocessing
import sys

if __name__ == "__main__":
    multiprocessing.freeze_support()
    if sys.argv[1:2] == ["--addin"]:
        from beadpath_addin.__main__ import main as addin_main

        del sys.argv[1]
        addin_main()
    elif sys.argv[1:2] == ["--helper"]:
        from beadpath_core.system.helpers import serve

        serve()
    else:
        from beadpath.cli.main import main

        main()
