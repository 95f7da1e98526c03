"""Choosing the nodes to protect, by simulation. docs/advice.md describes the method."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from btw_core._arrays import Counts, Floats
from btw_core.control import Control, given_control
from btw_core.errors import InputError
from btw_core.jobs import Job, Pace, Progress
from btw_core.measures.catastrophe import Catastrophe
from btw_core.networks.data import neighbours_of
from btw_core.networks.graph import Graph
from btw_core.networks.layout import largest_piece
from btw_core.networks.network import Network, arcs_of
from btw_core.parameters import COUNT, SHED, THREADS
from btw_core.protection import Protection
from btw_core.simulation.catastrophe_counts import savings
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run
from btw_core.simulation.simulator import SIMULATED_EPSILON
from btw_core.system import Intervention, NetworkLike, System

from .plan import PlanFigures, ProtectionPlan
from .rounds import PlanSoFar, Rounds

ProtectionSoFar = PlanSoFar[int, ProtectionPlan]


@dataclass(frozen=True)
class PlanSearch:
    """`plan_protection` as a task. Unless it `measures`, it ends when the nodes are chosen."""

    system: System
    epsilon: float
    count: int
    catastrophe: Catastrophe
    control: Control
    shed: float
    seed: int
    effort: float = 1
    measures: bool = True
    by_node = True

    def steps(self, pace: Pace) -> Generator[Progress[ProtectionSoFar], None, None]:
        """Each step has the plan so far."""
        epsilon, count = SIMULATED_EPSILON.check(self.epsilon), COUNT.check(self.count)
        shed, nodes = SHED.check(self.shed), self.system.nodes
        if count > nodes:
            raise InputError(f"Cannot protect {count:,} nodes: the network has {nodes:,}.")
        if shed <= epsilon:
            raise InputError(
                f"A protected node must shed more than ε = {epsilon:g}, which every node loses "
                f"anyway, not {shed:g}."
            )
        terms = Run(self.system, epsilon, Intervention(self.control), self.seed, self.catastrophe)
        moves = _ProtectedNodes(self.system.network, count, shed)
        yield from Rounds(terms, moves, self.effort, pace).steps(self.measures)


@dataclass
class _ProtectedNodes:
    """The `Moves` of protection."""

    network: Network
    count: int
    shed: float

    def intervention(self, moves: Sequence[int]) -> Intervention:
        return Intervention(protection=Protection(moves, self.shed))

    def names(self, moves: Sequence[int]) -> tuple[str, ...]:
        return tuple(map(self.network.name, moves))

    def best(
        self, chosen: Sequence[int], wanted: int, result: SimulationResult, involved: Counts
    ) -> list[int]:
        arcs = arcs_of(self.network)
        return _best_apart(arcs, savings(arcs, result, involved)[0], chosen, wanted)

    def by_degree(self, like: Sequence[int]) -> list[int]:
        hubs: list[int] = np.argsort(-arcs_of(self.network).degrees, kind="stable").tolist()
        return hubs[: len(like)]

    def at_random(self, like: Sequence[int], random: np.random.Generator) -> list[int]:
        return list(random.choice(self.network.graph.nodes, len(like), replace=False).tolist())

    def plan(self, moves: tuple[int, ...], figures: PlanFigures) -> ProtectionPlan:
        outside = int(np.count_nonzero(~largest_piece(self.network.graph)[list(moves)]))
        return ProtectionPlan(moves, *figures[:-1], outside, figures.runs)


def plan_protection(
    graph: NetworkLike,
    epsilon: float,
    count: int,
    catastrophe: Catastrophe,
    *,
    control: Control | None = None,
    shed: float = SHED.default,
    seed: int = 1,
    threads: int = 1,
    effort: float = 1,
) -> ProtectionPlan:
    """Choose the nodes whose protection most lowers the chance of a catastrophe.

    In each of up to 25 rounds, it simulates the pile with the nodes chosen so far, and adds those
    through which most of the remaining catastrophes spread. That finds a good set, not always the
    best. The chances are then measured in new runs, on other seeds. It takes some seconds.

    Parameters
    ----------
    graph : System or network
        Anything that `System.of` takes.
    epsilon : float
        ε, the chance that a moving grain is lost, from 10⁻⁶ to 0.999.
    count : int
        The number of nodes to protect, from 1 to 100,000.
    catastrophe : Catastrophe
        The size, area or damage to guard against. Its horizon is not used.
    control : Control, optional
        The rule that decides where grains land. By default they land at random.
    shed : float, optional
        The chance that a protected node's grain is lost, above ε and up to 1.
    seed : int, optional
        The seed from which all the runs' seeds are drawn.
    threads : int, optional
        At most two are used. It does not change the result.
    effort : float, optional
        A factor on the length of every run, from 0.001 to 1,000.

    Returns
    -------
    ProtectionPlan
        The nodes, and the chances before and after, beside those for hubs and for random nodes.

    Raises
    ------
    InputError
        If a value is out of range, or the graph has fewer than `count` nodes.

    Examples
    --------
    >>> from btw_core import Catastrophe, generate_network, plan_protection
    >>> graph = generate_network("small-world", 300).graph
    >>> plan = plan_protection(graph, 0.05, 5, Catastrophe(50), effort=0.1)
    >>> len(plan.nodes), plan.chances.after.value < plan.chances.before.value
    (5, True)
    """
    system, control = System.of(graph), given_control(control, None, None)
    search = PlanSearch(system, epsilon, count, catastrophe, control, shed, seed, effort)
    plan = Job(search, Pace(THREADS.check(threads))).finish().plan
    assert plan is not None
    return replace(plan, _names=system.network.names, _of=catastrophe.of)


def _best_apart(graph: Graph, scores: Floats, taken: Sequence[int], wanted: int) -> list[int]:
    """The best new nodes. Neighbours share their catastrophes, so they come after all others."""
    order = np.lexsort((-graph.degrees, -scores))
    picked: list[int] = []
    passed_over: list[int] = []
    beside: set[int] = set()
    for node in order[~np.isin(order, taken)].tolist():
        if len(picked) == wanted:
            break
        # A node with no part at all is no better than a neighbour with some.
        if node in beside or not scores[node] > 0:
            passed_over.append(node)
        else:
            picked.append(node)
            beside.update(neighbours_of(graph, node).tolist())
    return [*picked, *passed_over][:wanted]
