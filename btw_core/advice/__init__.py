"""What to do about a system: the best μ, the nodes to protect, and the choice between levers."""
