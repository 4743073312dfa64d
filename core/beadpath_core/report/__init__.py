"""Measurements of the final beads, and report.json."""
