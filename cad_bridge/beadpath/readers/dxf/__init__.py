"""A DXF drawing as a profile."""
