"""The network of `/watch` as the browser draws it."""

from typing import TypedDict

import numpy as np

from btw_app.layouts.components.network_map import Mark, MarkKind
from btw_app.layouts.figures.style import palette
from btw_core.changes import ChangeKind
from btw_core.networks.network import Network, data_of
from btw_core.simulation.setup import setup_of
from btw_core.system import Intervention

_ROLE = "scenario 1"  # The colour of the first plan on What if.


class Scene(TypedDict):
    """Its links are as in `Graph`, and `period` is where a lattice wraps."""

    offsets: list[int]
    neighbours: list[int]  # A node that has no links has one to itself, whose grain is lost.
    directed: bool
    x: list[float]
    y: list[float]
    period: tuple[float, float] | None
    names: list[str] | None
    marks: list[dict[str, object]]  # As on a map.
    palettes: list[dict[str, str]]


def scene_of(network: Network, plan: Intervention) -> Scene:
    """`network` has had the plan's changes."""
    graph, positions = setup_of(network).graph, np.asarray(network.positions)
    if not network.period:
        positions = positions - positions.mean(axis=0)
        positions /= positions.std() or 1
    x, y = positions.T.round(4).tolist()
    return Scene(
        offsets=graph.offsets.tolist(),
        neighbours=graph.neighbours.tolist(),
        directed=data_of(network).directed,
        x=x,
        y=y,
        period=network.period,
        names=network.names,
        marks=[vars(mark) for mark in marks_of(plan)],
        palettes=[palette(dark=False), palette(dark=True)],
    )


def marks_of(plan: Intervention) -> list[Mark]:
    """Only those that mark something."""
    added, opened = (
        [(own.a, own.b) for own in plan.changes if own.action == kind and own.b is not None]
        for kind in (ChangeKind.ADD, ChangeKind.CUT)
    )
    removed = [own.a for own in plan.changes if own.b is None]
    marks = [
        Mark(MarkKind.PROTECTED, _ROLE, "", plan.protection.nodes, is_own=True),
        Mark(MarkKind.ADDED, _ROLE, "", links=added, is_own=True),
        Mark(MarkKind.OPENED, _ROLE, "", links=opened, is_own=True),
        Mark(MarkKind.REMOVED, _ROLE, "", removed, is_own=True),
    ]
    return [mark for mark in marks if mark.nodes or mark.links]
