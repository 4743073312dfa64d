"""Hot loops: compiled by numba once, and afterwards loaded as machine code without it."""
