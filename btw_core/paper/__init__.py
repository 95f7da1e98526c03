"""Results that are particular to the paper: its table, and the examples of its supplement."""
