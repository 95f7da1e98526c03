"""Grids of simulations that can be resumed, on local cores or on a cluster."""
