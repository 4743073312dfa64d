"""Filling a section with beads, and joining them into paths."""
