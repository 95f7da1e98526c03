"""From cascade laws to decisions: cost, risk, the best μ, advice and its sensitivity."""
