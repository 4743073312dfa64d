"""`python -m beadpath` is the command line."""

from beadpath.cli.main import main

if __name__ == "__main__":
    main()
