"""The best μ as published with Fig. SM1. These numbers are only ever shown as the paper's."""

ANSATZ_OPTIMA = (0.375, 0.241)  # For the tipping cost, and for the power law.
STATED_ERROR = 0.001
