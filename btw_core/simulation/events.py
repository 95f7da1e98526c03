"""A row for each drop, read from the kernel's log of each pile's latest drops."""

import numpy as np
from numpy.typing import NDArray

from ._kernel.memory import EVENTS_KEPT, LANES, PARTS_OF_A_STEP, Team
from .setup import Setup

ROW = np.dtype(
    [*((name, np.int64) for name in ("drop", "node", "size", "area")), ("damage", float)]
)


def logging(team: Team) -> Team:
    """The team with an empty log."""
    return team._replace(events=np.zeros((LANES, *team.events.shape[1:]), np.int64))


def rows(teams: list[Team], setup: Setup, first: int, last: int) -> NDArray[np.void]:
    """Take the drops from `first` up to `last` out of the logs. The piles take drops in turn."""
    table = np.zeros(last - first, ROW)
    table["drop"] = np.arange(first, last)
    turn, pile = np.divmod(table["drop"], LANES * len(teams))
    logged = np.concatenate([team.events for team in teams])[pile, turn % EVENTS_KEPT]
    start, table["size"], table["area"], parts = logged.T
    table["node"] = setup.graph.walk_order[
        np.searchsorted(teams[0].starts, start.astype(np.uint32))
    ]
    table["damage"] = (
        table["area"] if setup.values is None else parts * setup.step / PARTS_OF_A_STEP
    )
    for team in teams:
        team.events[...] = 0  # A quiet drop writes only its node.
    return table
