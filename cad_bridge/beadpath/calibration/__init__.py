"""Finding the settings of a process from test beads."""
