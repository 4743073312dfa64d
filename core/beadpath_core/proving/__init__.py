"""A whole plan on its machine: checked, timed and written in memory."""
