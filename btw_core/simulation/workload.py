"""How much of a run is burn-in, which takes most of the time on a large network."""

from btw_core.networks.graph import Graph

from .burn_in import TOPPLINGS_PER_NODE
from .simulator import PILES, HalfSimulation, Simulation

# Above this many nodes a burn-in takes seconds.
_LARGE = 100_000


def simulation_class(graph: Graph, epsilon: float, drops: int) -> type[Simulation]:
    """The class for one of the many runs behind a plan or advice."""
    halved = _is_halved(graph.nodes, graph.edges, epsilon, drops)
    return HalfSimulation if halved else Simulation


def burn_in_drops(nodes: int, links: int, epsilon: float, drops: int) -> float:
    """About how many drops a run of `simulation_class` spends before it measures `drops`."""
    piles = HalfSimulation._piles if _is_halved(nodes, links, epsilon, drops) else PILES
    return piles * _burn_in_of_a_pile(links, epsilon)


def share_done(simulation: Simulation, drops: int) -> float:
    """About how much is done of a run of so many drops, its burn-in included."""
    burn_in = simulation._piles * _burn_in_of_a_pile(simulation._graph.edges, simulation._epsilon)
    return (burn_in * simulation.burn_in_progress + simulation.drops) / (burn_in + drops)


def _is_halved(nodes: int, links: int, epsilon: float, drops: int) -> bool:
    return nodes > _LARGE and drops < PILES * _burn_in_of_a_pile(links, epsilon)


def _burn_in_of_a_pile(links: int, epsilon: float) -> float:
    """The drops that replace the sand lost when every node topples the minimum number of times."""
    return TOPPLINGS_PER_NODE * 2 * links * epsilon
