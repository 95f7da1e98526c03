"""Costs, risk measures and their errors, which theory and simulation share."""
