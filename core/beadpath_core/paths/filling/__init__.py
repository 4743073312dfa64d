"""Filling: from a section to the beads that cover it, as centre lines that are not yet joined."""
