"""Families of networks. The irregular ones drop self-loops, repeated links and isolated nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from btw_core._arrays import Counts
from btw_core.errors import InputError
from btw_core.parameters import DEGREE, NODES, SEED, Choice, Number, Whole, plain, quoted

from . import lattices
from .data import NetworkData, Regions, sources_of
from .graph import Graph
from .network import Network, simplified, with_data
from .regular import random_regular_graph

MEAN_DEGREE = Number(
    "mean_degree", "The mean degree", "Mean degree", "Links a node, on average.", 4, 1, 20
)
GAMMA = Number("gamma", "γ", "Exponent", "The lower it is, the larger the hubs.", 2.5, 2.05, 10)
REWIRING = Number(
    "rewiring", "Share rewired", "Rewiring", "The share of links sent afar.", 0.1, 0, 1
)
GROUPS = Whole("groups", "The number of groups", "Communities", "How many there are.", 10, 2, 1000)
MIXING = Number("mixing", "Share mixed", "Mixing", "The share of links that leave one.", 0.05, 0, 1)
COUPLING = Number("p", "p", "Coupling", "The share of each side linked to the other.", 0.075, 0, 1)


def _regular(nodes: int, seed: int, degree: int) -> Network:
    return Network(random_regular_graph(nodes, degree=degree, seed=seed))


def _erdos_renyi(nodes: int, seed: int, mean_degree: float) -> Network:
    ends = np.random.default_rng(seed).integers(nodes, size=(2, round(nodes * mean_degree / 2)))
    return _joined(ends[0], ends[1], nodes)


def _scale_free(nodes: int, seed: int, mean_degree: float, gamma: float) -> Network:
    """The static model (Goh, Kahng and Kim, 2001): node i is picked with weight i^(−1/(γ − 1))."""
    random, weights = np.random.default_rng(seed), np.arange(1.0, nodes + 1) ** (-1 / (gamma - 1))
    picks = random.multinomial(2 * round(nodes * mean_degree / 2), weights / weights.sum())
    ends = random.permutation(np.arange(nodes).repeat(picks))
    return _joined(ends[0::2], ends[1::2], nodes)


def _small_world(nodes: int, seed: int, mean_degree: float, rewiring: float) -> Network:
    """Watts and Strogatz's ring, each node linked to its nearest, with some links redrawn."""
    random = np.random.default_rng(seed)
    steps, sources = np.divmod(np.arange(round(nodes * mean_degree / 2)), nodes)
    afar = random.integers(nodes, size=len(sources))
    near = (sources + steps + 1) % nodes
    return _joined(sources, np.where(random.random(len(sources)) < rewiring, afar, near), nodes)


def _communities(nodes: int, seed: int, mean_degree: float, groups: int, mixing: float) -> Network:
    """A node's group is its number modulo `groups`."""
    if nodes < 4 * groups:
        raise InputError(f"{groups:,} communities need at least {4 * groups:,} nodes.")
    random, links = np.random.default_rng(seed), round(nodes * mean_degree / 2)
    sources = random.integers(nodes, size=links)
    group = (sources + (random.random(links) < mixing) * random.integers(1, groups, links)) % groups
    members = (nodes - group + groups - 1) // groups
    return _joined(sources, group + groups * random.integers(members), nodes)


def _coupled(nodes: int, seed: int, p: float) -> Network:
    """Two random 3-regular graphs, joined by a matching (Brummitt, D'Souza and Leicht, 2012)."""
    if (side := nodes // 4 * 2) < 4:
        raise InputError("Two coupled networks need at least 8 nodes.")
    random, links, matched = np.random.default_rng(seed), [], []
    for first, own_seed in zip((0, side), random.integers(2**32, size=2).tolist(), strict=True):
        graph = random_regular_graph(side, seed=own_seed)
        ends = np.column_stack([sources_of(graph), graph.neighbours])
        links.append(first + ends[ends[:, 0] < ends[:, 1]])
        matched.append(first + random.permutation(side)[: round(p * side)])
    sides = Regions(("A", "B"), np.arange(2, dtype=np.int32).repeat(side))
    graph = Graph.from_edges(np.vstack([*links, np.column_stack(matched)]))
    return with_data(Network(graph), NetworkData(regions=sides))


def _joined(sources: Counts, targets: Counts, nodes: int) -> Network:
    graph, _, dropped = simplified(sources, targets, nodes)
    return Network(graph, dropped=dropped)


@dataclass(frozen=True)
class Family:
    """A family of networks. `build` takes the size, a seed and then the `parameters`' values."""

    label: str
    build: Callable[..., Network]
    parameters: tuple[Number, ...] = ()


FAMILIES = {
    "regular": Family("Random regular", _regular, (DEGREE,)),
    "erdos-renyi": Family("Erdős–Rényi", _erdos_renyi, (MEAN_DEGREE,)),
    "scale-free": Family("Scale-free", _scale_free, (MEAN_DEGREE, GAMMA)),
    "small-world": Family("Small-world", _small_world, (MEAN_DEGREE, REWIRING)),
    "communities": Family("Communities", _communities, (MEAN_DEGREE, GROUPS, MIXING)),
    "coupled": Family("Two coupled networks", _coupled, (COUPLING,)),
    "honeycomb": Family("Honeycomb lattice", lambda nodes, _seed: lattices.honeycomb(nodes)),
    "square": Family("Square lattice", lambda nodes, _seed: lattices.square(nodes)),
}
FAMILY = Choice("family", "Family", "", "regular", {name: f.label for name, f in FAMILIES.items()})


@dataclass(frozen=True)
class Recipe:
    """One member of a family. As text it is `scale-free:nodes=1000:seed=1:gamma=2.5`."""

    family: str
    nodes: int
    seed: int
    values: tuple[float, ...]

    @classmethod
    def of(cls, family: str, nodes: object, seed: object, /, **given: object) -> "Recipe":
        """Check the settings and make a recipe. A parameter that is not given takes its default."""
        parameters = FAMILIES[family := FAMILY.parse(family)].parameters
        if unknown := given.keys() - {parameter.name for parameter in parameters}:
            raise InputError(f"The {family} family has no parameter {quoted(min(unknown))}.")
        values = tuple(p.parse(given.get(p.name, p.default)) for p in parameters)
        return cls(family, NODES.parse(nodes), SEED.parse(seed), values)

    @classmethod
    def parse(cls, text: str, nodes: object = NODES.default, seed: object = 1) -> "Recipe":
        """Read a recipe's text. The arguments supply `nodes` and `seed` if the text does not."""
        family, *parts = text.split(":")
        given = {key: value for key, _, value in (part.partition("=") for part in parts)}
        return cls.of(family, given.pop("nodes", nodes), given.pop("seed", seed), **given)

    @property
    def settings(self) -> dict[str, float]:
        """The family's own parameters by name."""
        names = (parameter.name for parameter in FAMILIES[self.family].parameters)
        return dict(zip(names, self.values, strict=True))

    @property
    def links(self) -> float:
        """About how many links it has, known before it is built."""
        if self.family == "coupled":
            return self.nodes * (3 + self.values[0]) / 2
        degree = self.values[0] if self.values else 3 if self.family == "honeycomb" else 4
        return self.nodes * degree / 2

    def __str__(self) -> str:
        settings = {"nodes": self.nodes, "seed": self.seed} | self.settings
        return ":".join(
            [self.family, *(f"{key}={plain(value)}" for key, value in settings.items())]
        )

    def build(self) -> Network:
        """Generate the network."""
        return FAMILIES[self.family].build(self.nodes, self.seed, *self.values)


def generate_network(family: str, nodes: int, *, seed: int = 1, **parameters: float) -> Network:
    """Build a random network or a lattice from a named family.

    Parameters
    ----------
    family : str
        `"regular"`, `"erdos-renyi"`, `"scale-free"`, `"small-world"`, `"communities"`,
        `"coupled"`, `"honeycomb"` or `"square"`.
    nodes : int
        The number of nodes wanted, from 4 to 10⁸. A lattice rounds it to fit its shape, and the
        irregular families lose any nodes that get no link.
    seed : int, optional
        The seed of the random numbers, from 0 to 2³² − 1. Lattices do not use it.
    **parameters : float
        The family's own parameters, such as `mean_degree` or `gamma`. docs/networks.md gives their
        defaults and ranges.

    Returns
    -------
    Network
        The network. Lattices come with positions. The `System` of coupled networks has their two
        sides as the regions `"A"` and `"B"`.

    Raises
    ------
    InputError
        If the family or a parameter is unknown, a value is out of range, or the family has no
        network of that size.

    Examples
    --------
    >>> from btw_core import generate_network
    >>> generate_network("square", 100).graph.edges
    200
    >>> generate_network("regular", 100, seed=3, degree=5).graph.regular_degree
    5
    """
    return Recipe.of(family, nodes, seed, **parameters).build()
