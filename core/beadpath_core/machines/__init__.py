"""Machines: from the tool's poses to axes, with every check that needs the whole program."""
