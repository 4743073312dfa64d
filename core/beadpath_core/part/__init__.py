"""The part as triangles or as a profile, and its placement."""
