"""The page `/watch`: a small pile, played wave by wave."""
