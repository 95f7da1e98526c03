"""Choosing the links to open or add, by simulation. docs/advice.md describes the method."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.changes import Change, ChangeKind, changed, in_words
from btw_core.control import Control, given_control
from btw_core.errors import InputError
from btw_core.jobs import Job, Pace, Progress
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.cuts import SafeCuts
from btw_core.networks.data import neighbours_of, sources_of
from btw_core.networks.graph import Graph
from btw_core.networks.network import Network, arcs_of, data_of
from btw_core.networks.places import distances
from btw_core.parameters import ADD, CUT, THREADS
from btw_core.simulation.catastrophe_counts import savings
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.system import Intervention, NetworkLike, System

from .plan import LinkPlan, PlanFigures
from .rounds import PlanSoFar, Rounds

LinksSoFar = PlanSoFar[Change, LinkPlan]

# New links are sought among the least-linked neighbours of the nodes most often in catastrophes.
_CENTRES, _NEIGHBOURS_EACH = 2000, 6
_SHORT = 0.9  # With coordinates, a new link is no longer than this share of the present ones.


@dataclass(frozen=True)
class LinkSearch:
    """`plan_links` as a task. Unless it `measures`, it ends when the links are chosen."""

    system: System
    epsilon: float
    add: int
    cut: int
    catastrophe: Catastrophe
    control: Control
    seed: int
    effort: float = 1
    measures: bool = True
    by_node = True

    def steps(self, pace: Pace) -> Generator[Progress[LinksSoFar], None, None]:
        """Each step has the plan so far. If no link can be changed, the last has no plan."""
        add, cut = ADD.check(self.add), CUT.check(self.cut)
        if not add + cut:
            raise InputError("Say how many links to add, or to cut, or both.")
        controlled = Intervention(self.control)
        terms = Run(self.system, self.epsilon, controlled, self.seed, self.catastrophe)
        moves = _ChangedLinks(self.system.network, add, cut)
        yield from Rounds(terms, moves, self.effort, pace).steps(self.measures)

    @property
    def why_none(self) -> str:
        """What to say if it finds no link at all."""
        reasons = ["opening any link would cut nodes off"] * bool(self.cut)
        reasons += ["no two nodes with a neighbour in common are free to be joined"] * bool(
            self.add
        )
        return f"No link can be changed: {', and '.join(reasons)}."


class _ChangedLinks:
    """The `Moves` of rewiring: first the cuts, and then the new links."""

    def __init__(self, network: Network, add: int, cut: int) -> None:
        self._network, self._add, self._cut, self.count = network, add, cut, add + cut
        self._arcs, self._directed = arcs_of(network), data_of(network).directed
        self._cuts = SafeCuts(self._arcs, self._directed)
        # A node that has been taken out must stay out.
        self._is_in_use = np.bincount(self._cuts.pairs.ravel(), minlength=self._arcs.nodes) > 0
        lengths = distances(network, self._cuts.pairs)
        self._longest = float(np.quantile(lengths, _SHORT)) if len(lengths) else 0.0

    def intervention(self, moves: Sequence[Change]) -> Intervention:
        return Intervention(changes=tuple(moves))

    def names(self, moves: Sequence[Change]) -> tuple[str, ...]:
        return tuple(in_words(self._network, change) for change in moves)

    def best(
        self, chosen: Sequence[Change], wanted: int, result: SimulationResult, involved: Counts
    ) -> list[Change]:
        cuts, adds = _counts(chosen)
        arcs, found = arcs_of(changed(self._network, chosen)), list[Change]()
        if not adds:
            order = self._by_saving(arcs, savings(arcs, result, involved)[1])
            found = self._opened(_apart(order, self._cuts.pairs), min(wanted, self._cut - cuts))
        if left := min(wanted - len(found), self._add - adds):
            assert result.catastrophes_by_node is not None
            pairs = self._loops(arcs, result.catastrophes_by_node)
            found += self._added(pairs[_apart(np.arange(len(pairs)), pairs)].tolist(), left, chosen)
        return found

    def by_degree(self, like: Sequence[Change]) -> list[Change]:
        """Open the links between the largest hubs, and join those that are not yet linked."""
        (cuts, adds), degrees = _counts(like), self._arcs.degrees
        self._cuts.start_again()
        order = np.argsort(-degrees[self._cuts.pairs].min(axis=1), kind="stable")
        hubs = np.argsort(-degrees, kind="stable").tolist()
        among_hubs = ((hubs[a], hubs[b]) for b in range(len(hubs)) for a in range(b))
        return [*self._opened(order, cuts), *self._added(among_hubs, adds, [])]

    def at_random(self, like: Sequence[Change], random: np.random.Generator) -> list[Change]:
        cuts, adds = _counts(like)
        self._cuts.start_again()
        opened = self._opened(random.permutation(len(self._cuts.pairs)), cuts)
        anywhere = random.integers(self._arcs.nodes, size=(200 * adds, 2)).tolist()
        return [*opened, *self._added(anywhere, adds, [])]

    def plan(self, moves: tuple[Change, ...], figures: PlanFigures) -> LinkPlan:
        return LinkPlan(moves, *figures)

    def _by_saving(self, arcs: Graph, by_arc: Floats) -> Counts:
        """The pairs that may still be opened, the most promising first."""
        ends = np.column_stack([sources_of(arcs), arcs.neighbours]).astype(np.int64)
        ends, weights = ends if self._directed else np.sort(ends, axis=1), [arcs.nodes, 1]
        pair_of_arc = np.searchsorted(self._cuts.pairs @ weights, ends @ weights)
        order = np.argsort(-np.bincount(pair_of_arc, by_arc, len(self._cuts.pairs)), kind="stable")
        return order[self._cuts.may_open[order]]

    def _opened(self, order: Counts, wanted: int) -> list[Change]:
        safe = (pair for pair in order[self._cuts.may_open[order]] if self._cuts.try_cut(pair))
        pairs = self._cuts.pairs[list(islice(safe, wanted))].tolist()
        return [Change(ChangeKind.CUT, a, b) for a, b in pairs]

    def _loops(self, arcs: Graph, catastrophes: Counts) -> Counts:
        """Pairs with a neighbour in common, the best first.

        Joining two dead ends makes a loop that loses sand and leads nowhere. A link between busier
        nodes opens a new path, and mostly raises the risk.
        """
        degrees, found = np.maximum(arcs.degrees, 1.0), []
        for centre in np.argsort(-catastrophes, kind="stable")[:_CENTRES].tolist():
            around = np.unique(neighbours_of(arcs, centre))
            around = around[np.argsort(degrees[around], kind="stable")[:_NEIGHBOURS_EACH]]
            found += [(centre, *pair) for pair in combinations(around.tolist(), 2)]
        triples = np.array(found, np.int64).reshape(-1, 3)
        scores = (catastrophes[triples[:, 0]] + 0.5) / degrees[triples[:, 1:]].prod(axis=1) ** 4
        too_long = np.maximum(distances(self._network, triples[:, 1:]), self._longest)
        return triples[np.lexsort((-scores, too_long)), 1:]

    def _added(
        self, pairs: Iterable[Sequence[int]], wanted: int, chosen: Sequence[Change]
    ) -> list[Change]:
        """The first of these pairs that were never linked."""
        taken = {frozenset((change.a, change.b)) for change in chosen}

        def new() -> Iterator[Change]:
            for a, b in pairs:
                is_linked = b in neighbours_of(self._arcs, a) or a in neighbours_of(self._arcs, b)
                is_out = not (self._is_in_use[a] and self._is_in_use[b])
                if not (a == b or is_linked or is_out or frozenset((a, b)) in taken):
                    taken.add(frozenset((a, b)))
                    yield Change(ChangeKind.ADD, a, b)

        return list(islice(new(), wanted))


def plan_links(
    graph: NetworkLike,
    epsilon: float,
    catastrophe: Catastrophe,
    *,
    add: int = 0,
    cut: int = 0,
    control: Control | None = None,
    seed: int = 1,
    threads: int = 1,
    effort: float = 1,
) -> LinkPlan:
    """Choose the links to open or add that most lower the chance of a catastrophe.

    In rounds, it opens the links that most of the remaining catastrophes cross, but never one that
    would cut a node off. New links join nodes that share a neighbour, and are short if there are
    coordinates; they seldom gain much. The chances are then measured in new runs, on other seeds.

    Parameters
    ----------
    graph : System or network
        Anything that `System.of` takes.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999.
    catastrophe : Catastrophe
        The size, area or damage to guard against. Its horizon is not used.
    add : int, optional
        The number of links to add, up to 1,000.
    cut : int, optional
        The number of links to open, up to 1,000. The plan has fewer if no more can be spared.
    control : Control, optional
        The rule that decides where grains land. By default they land at random.
    seed : int, optional
        The seed from which all the runs' seeds are drawn.
    threads : int, optional
        At most two are used. It does not change the result.
    effort : float, optional
        A factor on the length of every run, from 0.001 to 1,000.

    Returns
    -------
    LinkPlan
        The changes, and the chances before and after, beside those for hubs and for random links.

    Raises
    ------
    InputError
        If a value is out of range, both counts are 0, or no link at all can be changed.

    Examples
    --------
    >>> from btw_core import Catastrophe, generate_network, plan_links
    >>> graph = generate_network("small-world", 300).graph
    >>> plan = plan_links(graph, 0.05, Catastrophe(80), cut=10, effort=0.1)
    >>> len(plan.changes), plan.chances.after.value < plan.chances.random.value
    (10, True)
    """
    system, control = System.of(graph), given_control(control, None, None)
    search = LinkSearch(system, epsilon, add, cut, catastrophe, control, seed, effort)
    if (plan := Job(search, Pace(THREADS.check(threads))).finish().plan) is None:
        raise InputError(search.why_none)
    return replace(plan, _names=system.network.names, _of=catastrophe.of)


def _counts(changes: Sequence[Change]) -> tuple[int, int]:
    """How many cuts, and how many new links."""
    cuts = sum(change.action == ChangeKind.CUT for change in changes)
    return cuts, len(changes) - cuts


def _apart(order: Counts, pairs: Counts) -> Counts:
    """Links at one node share their catastrophes, so all but the best of them go to the back."""
    firsts = np.unique(pairs[order].ravel(), return_index=True)[1] // 2
    is_first_at_both_ends = np.bincount(firsts, minlength=len(order)) == 2
    is_near_top = np.arange(len(order)) < len(order) / 10
    return order[np.argsort(~(is_first_at_both_ends & is_near_top), kind="stable")]
