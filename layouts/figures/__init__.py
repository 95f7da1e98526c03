"""Figures as plain dicts, which are ten times quicker to build than Plotly's objects."""

from . import cost, distribution, networks, phase, sensitivity, style, watch, what_if

__all__ = ["cost", "distribution", "networks", "phase", "sensitivity", "style", "watch", "what_if"]
