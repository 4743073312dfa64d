"""Routing: from an island's beads to as few paths as it allows, joined by links."""
