"""Register the add-in with a host, or remove it.

python installer/register.py register|remove HOST HOST_FOLDER [ADDIN_FOLDER]
In a bundle, which needs no Python: beadpath --addin register|remove HOST HOST_FOLDER
"""

from beadpath_addin.__main__ import main

if __name__ == "__main__":
    main()
