"""Curved sources of paths: bodies of revolution, substrates, guide curves and leaning walls."""
