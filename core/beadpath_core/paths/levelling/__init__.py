"""Levelling: the width, and so the speed, of each stretch of path that keeps the top flat."""
