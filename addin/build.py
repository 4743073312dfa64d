"""Build Beadpath.dll and the panel: python addin/build.py DIR"""

from beadpath_addin.__main__ import main

if __name__ == "__main__":
    main("build")
