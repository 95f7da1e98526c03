"""The pile as a rule sees it in Python. simulation/_hooks/numba_types.py compiles the same."""

import operator
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from btw_core._arrays import Nodes

_READ_ONLY = "a controller may read the pile, but not change it"


class Room:
    """`room[v]` is the number of grains that v can take before it is full. v may be an array."""

    def __init__(self, nodes: int, read: Callable[[int], int]) -> None:
        self._nodes, self._read = nodes, read

    def __len__(self) -> int:
        return self._nodes

    def __getitem__(self, node: Any) -> Any:
        if isinstance(node, slice):
            node = np.arange(self._nodes)[node]
        if isinstance(node, np.ndarray | list):
            return np.array([self[own] for own in node], np.int64)
        return self._read(_checked(node, self._nodes))

    def __setitem__(self, node: Any, value: Any) -> NoReturn:
        raise TypeError(_READ_ONLY)

    def __eq__(self, other: object) -> NoReturn:
        # Left to Python, `room == 0` would be false in silence.
        raise TypeError("compare room[v], or room[:] for every node")


class Pile:
    """One pile at rest, just before a drop."""

    nodes: int
    degrees: Nodes
    room: Room
    arrival: int  # Where the grain would land without control.
    _offsets: Nodes
    _neighbours: Nodes
    _add: Callable[[int, int], object]
    _draw: Callable[[np.random.Generator], int]
    _note_fallback: Callable[[], object]

    def __init__(
        self,
        offsets: Nodes,
        neighbours: Nodes,
        *,
        room: Callable[[int], int],
        add: Callable[[int, int], object],
        draw: Callable[[np.random.Generator], int],
        note_fallback: Callable[[], object],
    ) -> None:
        """`add` takes a node and the grains that it gains, and the rest are as the methods."""
        nodes, degrees, neighbours = len(offsets) - 1, np.diff(offsets), neighbours.view()
        degrees.flags.writeable = neighbours.flags.writeable = False
        vars(self).update(nodes=nodes, degrees=degrees, room=Room(nodes, room), arrival=0)
        vars(self).update(_offsets=offsets, _neighbours=neighbours)
        vars(self).update(_add=add, _draw=draw, _note_fallback=note_fallback)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise TypeError(_READ_ONLY)

    def neighbours(self, node: int) -> Nodes:
        """The nodes to which it sheds its grains."""
        node = _checked(node, self.nodes)
        return self._neighbours[self._offsets[node] : self._offsets[node + 1]]

    def draw(self, rng: np.random.Generator) -> int:
        """A random node, drawn as arrivals are: in proportion to any loads."""
        return self._draw(rng)

    def move(self, giver: int, taker: int) -> None:
        """Move one grain, which topples nothing."""
        if self.room[giver] >= self.degrees[giver] - 1 or not self.room[taker]:
            raise ValueError("a move needs a giver with a grain and a taker with room")
        self._add(giver, -1)
        self._add(taker, 1)

    def note_fallback(self) -> None:
        """Count this drop among those that found no node of the wanted kind."""
        self._note_fallback()


def arriving_at(pile: Pile, node: int) -> Pile:
    """The same pile, told where the next grain would land."""
    vars(pile)["arrival"] = node
    return pile


def _checked(node: int, nodes: int) -> int:
    if not 0 <= (node := operator.index(node)) < nodes:
        raise IndexError(f"there is no node {node}")
    return node
