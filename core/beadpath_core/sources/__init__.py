"""The sources of layers: flat, guided, wrapped, conformal and imported."""
