"""Pictures of a plan: preview.html, and one layer as SVG or PNG."""
