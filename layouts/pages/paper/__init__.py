"""The page `/paper`: every computed result of the paper, recomputed."""
