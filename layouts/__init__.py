"""What things look like: pages, controls, and figures as pure functions of results."""

from . import (
    controls,
    explore,
    fields,
    figures,
    formatting,
    headline,
    links,
    presets,
    shell,
    state_table,
    status,
)

__all__ = [
    "controls",
    "explore",
    "fields",
    "figures",
    "formatting",
    "headline",
    "links",
    "presets",
    "shell",
    "state_table",
    "status",
]
