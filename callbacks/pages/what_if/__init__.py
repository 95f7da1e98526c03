"""The page `/what-if`: scenarios side by side, and a recommendation."""
