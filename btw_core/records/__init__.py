"""A user's record of past events: reading it, and fitting a cutoff and ε to it."""
