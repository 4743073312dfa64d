"""STEP, IGES and BREP, read by OpenCascade in a process of its own."""
