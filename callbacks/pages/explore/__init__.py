"""The page `/`: theory and simulation, live."""
