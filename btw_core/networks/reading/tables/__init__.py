"""Rows of cells, from any kind of file: what they hold, and whether that is in doubt."""
