"""Compiling every kernel on the first run."""
