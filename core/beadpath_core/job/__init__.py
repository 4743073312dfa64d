"""The stages' results, and the user's edits."""
