"""Arcs, polylines, areas and frames, under all stages."""
