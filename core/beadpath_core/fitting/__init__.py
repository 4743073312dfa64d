"""The fewest lines and arcs within a tolerance."""
