"""The user's edits, replanning after them, and the job file."""
