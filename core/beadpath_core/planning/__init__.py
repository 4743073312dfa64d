"""Running the stages for one build's layers, from routed beads to measured paths."""
