"""Nearly the fewest lines and arcs within a tolerance."""
