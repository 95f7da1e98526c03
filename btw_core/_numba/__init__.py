"""How numba is set up: its options, its disk cache, and instructions that it lacks."""
