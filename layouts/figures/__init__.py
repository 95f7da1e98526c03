"""Shared figures, as plain dicts, which are ten times quicker to build than Plotly's objects."""
