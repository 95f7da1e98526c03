"""The Monte Carlo simulator of Sec. SM1 and its statistics."""
