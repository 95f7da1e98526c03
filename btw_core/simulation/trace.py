"""Cascades recorded wave by wave, for animating small piles."""

import random
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from btw_core.control import CLUSTER_LIMIT, Aim, Control, ControlMode, is_aimed
from btw_core.errors import InputError
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network
from btw_core.protection import Protection, checked_protection
from btw_core.rules.pile import Pile, arriving_at
from btw_core.rules.rule import Rule

from .setup import setup_of

# Without losses a cascade need not end, so on one-way links a preview stops a node after so many.
_MOST_PREVIEWED_TOPPLINGS = 20


@dataclass(frozen=True)
class Wave:
    """Nodes that topple together. `lost` holds the links on which their grains were lost.

    Each link is given as an index into the neighbours of the `Setup`'s graph.
    """

    toppled: list[int]
    lost: list[int]


@dataclass(frozen=True)
class Trace:
    """One drop. `fallback` says that no node was of the kind that the control wanted."""

    root: int
    waves: list[Wave]
    fallback: bool = False
    # The full nodes that an aimed control chose between, or the nodes that a rule read, in order.
    inspected: tuple[int, ...] = ()
    arrival: int | None = None  # Under a rule: where the grain would have landed,
    moves: tuple[tuple[int, int], ...] = ()  # and each grain moved before the drop, from and to.

    @property
    def size(self) -> int:
        """The number of topplings."""
        return sum(len(wave.toppled) for wave in self.waves)

    @property
    def area(self) -> int:
        """The number of nodes that toppled."""
        return len({node for wave in self.waves for node in wave.toppled})


class TracedPile:
    """A pile at rest, whose `sand` each drop changes. A `Network` brings its loads and arcs."""

    def __init__(
        self, network: Graph | Network, sand: Sequence[int], protection: Protection | None = None
    ) -> None:
        setup = setup_of(network if isinstance(network, Network) else Network(network))
        graph, load = setup.graph, setup.data.load
        protection = checked_protection(protection, graph.nodes)
        # The nodes whose grains are not lost with chance ε.
        self._losses = dict.fromkeys(protection.nodes, protection.shed)
        self._losses |= dict.fromkeys(setup.sinks.tolist(), 1)
        self._load: list[float] | None = None if load is None else load.tolist()
        self._load_up_to = list(accumulate(self._load or ()))
        self._is_directed = setup.data.directed
        self._offsets, self._neighbours = graph.offsets.tolist(), graph.neighbours.tolist()
        self._degrees: list[int] = graph.degrees.tolist()
        if len(sand) != graph.nodes or not all(
            type(grains) is int and 0 <= grains < degree
            for grains, degree in zip(sand, self._degrees, strict=True)
        ):
            raise InputError("Every node must hold a whole number of grains, below its degree.")
        self.sand = list(sand)
        self._full = sum(map(self._is_full, range(graph.nodes)))
        self._graph, self._prepared = graph, dict[Rule, tuple[Any, ...]]()

    def drop(self, epsilon: float, control: Control, generator: random.Random) -> Trace:
        """Drop a grain where the control chooses."""
        root = self._at(generator.random()) if self._load else generator.randrange(len(self.sand))
        if control.rule:
            return self._drop_by_rule(control.rule, root, epsilon, generator)
        fallback = False
        if control.mode is not ControlMode.NONE:
            share = self._full_share()
            want_full = generator.random() < control.mu_at(share)
            fallback = share == (0 if want_full else 1)
            if not fallback and self._is_full(root) != want_full:
                (root,) = self._draw(1, want_full, generator)
        inspected = []
        if is_aimed(control) and self._is_full(root):
            inspected = [root, *self._draw((control.inspect or 1) - 1, True, generator, lists=True)]
            root = max(inspected, key=partial(self._score, Aim(control.aim)))
            root = self._centre(root) if control.aim == Aim.CENTRE else root
        waves = self.drop_on(root, epsilon, generator).waves
        return Trace(root, waves, fallback, tuple(inspected))

    def drop_on(self, root: int, epsilon: float, generator: random.Random) -> Trace:
        """Drop a grain on a node. With ε = 0 the caller must know that the cascade ends."""
        waves, toppling = [], [root] if self._add(root) else []
        while toppling:
            wave, toppling = Wave(toppling, []), []
            for node in wave.toppled:
                loss = self._losses.get(node, epsilon)
                for link in range(self._offsets[node], self._offsets[node + 1]):
                    if generator.random() < loss:
                        wave.lost.append(link)
                    elif self._add(self._neighbours[link]):
                        toppling.append(self._neighbours[link])
            waves.append(wave)
        return Trace(root, waves)

    def could_topple(self, root: int) -> list[int]:
        """The nodes that a grain on `root` would topple if no grain were lost by chance.

        On two-way links a node's second toppling cannot topple a new node, so each is toppled only
        once here.
        """
        sand, most = self.sand.copy(), _MOST_PREVIEWED_TOPPLINGS if self._is_directed else 1
        sand[root] += 1
        reached = [root] if sand[root] == self._degrees[root] else []
        for node in reached:
            for neighbour in () if self._losses.get(node) == 1 else self._around(node):
                sand[neighbour] += 1
                topplings, rest = divmod(sand[neighbour], self._degrees[neighbour])
                if not rest and topplings <= most:
                    reached.append(neighbour)
        return list(dict.fromkeys(reached))

    def _at(self, share: float) -> int:
        """The node that this share of all the load lies below."""
        return bisect(self._load_up_to, share * self._load_up_to[-1])

    def _full_share(self) -> float:
        """Of the load, or without any, of the nodes."""
        if not self._load:
            return self._full / len(self.sand)
        full, others = (sum(self._loads_of(kind)) for kind in (True, False))
        return full / (full + others)

    def _loads_of(self, full: bool) -> list[float]:
        """Each node's load if it is of that kind, and else 0."""
        nodes = zip(self._load or (), self.sand, self._degrees, strict=True)
        return [load if (grains + 1 == degree) == full else 0 for load, grains, degree in nodes]

    def _draw(
        self, count: int, full: bool, generator: random.Random, *, lists: bool = False
    ) -> list[int]:
        """Random nodes of one kind, by load. With `lists`, rare full nodes are listed first."""
        nodes, drawn = range(len(self.sand)), list[int]()
        if self._load:
            return generator.choices(nodes, self._loads_of(full), k=count)
        if lists and 8 * self._full < len(nodes):
            listed = list(filter(self._is_full, nodes))
            return [generator.choice(listed) for _ in range(count)]
        while len(drawn) < count:
            node = generator.randrange(len(nodes))
            drawn += [node] * (self._is_full(node) == full)
        return drawn

    def _drop_by_rule(
        self, rule: object, arrival: int, epsilon: float, generator: random.Random
    ) -> Trace:
        """Run the source that the simulator compiles, on a pile that notes what is done to it."""
        if not isinstance(rule, Rule):
            raise InputError("Only a built-in rule can be traced.")
        read, moved, fallbacks = dict[int, None](), list[int](), list[bool]()

        def room(node: int) -> int:
            read[node] = None
            return self._degrees[node] - 1 - self.sand[node]

        def add(node: int, grains: int) -> None:
            self._full -= self._is_full(node)
            self.sand[node] += grains
            self._full += self._is_full(node)
            moved.append(int(node))

        pile = Pile(
            self._graph.offsets,
            self._graph.neighbours,
            room=room,
            add=add,
            draw=lambda rng: (
                self._at(rng.random()) if self._load else int(rng.integers(len(self.sand)))
            ),
            note_fallback=lambda: fallbacks.append(True),
        )
        if rule not in self._prepared:
            self._prepared[rule] = rule.kind.prepare(pile, *rule.values)
        rng = np.random.default_rng(generator.getrandbits(64))
        root = int(rule.kind.choose(arriving_at(pile, arrival), rng, *self._prepared[rule]))
        moves = tuple(zip(moved[::2], moved[1::2], strict=True))
        waves = self.drop_on(root, epsilon, generator).waves
        return Trace(root, waves, bool(fallbacks), tuple(read), arrival, moves)

    def _score(self, aim: Aim, node: int) -> int:
        if aim is Aim.NEIGHBOURS:
            return sum(map(self._is_full, self._around(node)))
        return len(self._cluster(node))

    def _centre(self, node: int) -> int:
        """In the tree of a search from `node`, the last node found whose branch holds over half."""
        parents = self._cluster(node)
        branches = dict.fromkeys(parents, 1)
        for member, parent in reversed(parents.items()):
            if 2 * branches[member] > len(parents):
                break
            branches[parent] += branches[member]
        return member

    def _cluster(self, node: int) -> dict[int, int]:
        """The full nodes that a search from `node` finds, in order, each with its finder."""
        queue, parents = [node], {node: node}
        for member in queue:
            for other in self._around(member):
                if len(queue) < CLUSTER_LIMIT and other not in parents and self._is_full(other):
                    parents[other] = member
                    queue.append(other)
        return parents

    def _around(self, node: int) -> list[int]:
        return list(self._neighbours[self._offsets[node] : self._offsets[node + 1]])

    def _is_full(self, node: int) -> bool:
        return self.sand[node] == self._degrees[node] - 1

    def _add(self, node: int) -> bool:
        """Add a grain and say whether the node topples."""
        topples = self._is_full(node)
        self.sand[node] = 0 if topples else self.sand[node] + 1
        self._full += self._is_full(node) - topples
        return topples
