"""The cascades that `/watch` plays.

The browser holds the sand and sends it with each question, so every visitor has a pile of their own
and the server keeps none. Each drop's randomness depends on the seed and the drop's number alone.
"""

import random
from typing import Any, cast

from dash import Dash
from flask import Flask, request

from btw_core.control import Control
from btw_core.decision.cost import PowerCost
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.graph import Graph
from btw_core.networks.lattices import honeycomb
from btw_core.networks.layout import disc_layout
from btw_core.networks.network import Network
from btw_core.networks.regular import random_regular_graph
from btw_core.simulation.simulator import Simulation
from btw_core.simulation.trace import Trace, TracedPile

from . import layouts
from .cache import key_of
from .live import part
from .services import Services

Values = layouts.fields.Values

_MOST_DROPS = 2000
_MOST_TOPPLINGS = 10_000


def connect(app: Dash, services: Services) -> None:
    """Add the route that the player asks."""
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/traces")
    def traces() -> tuple[dict[str, Any], int]:
        try:
            return answer(services, request.get_json(silent=True)), 200
        except InputError as error:
            return {"error": str(error)}, 400


def network_of(services: Services, values: Values) -> Network:
    """The network on the stage, with positions."""
    if name := values["network"]:
        services.networks.check(name)
        key = key_of("watched", name)
        if (network := services.theory.get(key)) is None:
            services.theory.set(key, network := _small_network(services, name))
        return cast(Network, network)
    return services.theory.call(_laid_out, values["family"], values["small-nodes"], values["seed"])


def answer(services: Services, asked: object) -> dict[str, Any]:
    """Starting sand, a preview, or the next drops of every pile."""
    values, _ = layouts.fields.read(layouts.watch.FIELDS, part(asked, "values", {}))
    graph = network_of(services, values).graph
    controls = [control for *_, control in layouts.watch.piles_of(values)]
    if part(asked, "want", "") == "start":
        return {"sand": [_starting_sand(graph, values, control) for control in controls]}

    sands: list[Any] = part(asked, "sand", [])
    if len(sands) != len(controls) or not all(isinstance(sand, list) for sand in sands):
        raise InputError("Each pile needs its list of sand.")
    piles, root = [TracedPile(graph, sand) for sand in sands], part(asked, "root", -1)
    if root >= graph.nodes:
        raise InputError(f"There is no node {root}.")
    if part(asked, "want", "") == "preview":
        return {"nodes": [pile.could_topple(max(root, 0)) for pile in piles]}

    first, cost = part(asked, "first", 0), PowerCost(values["c"], values["alpha"])
    rounds, topplings = [], 0
    for number in range(first, first + min(part(asked, "count", 1), _MOST_DROPS)):
        chance = random.Random(number << 32 | values["seed"])
        traces = [
            pile.drop(values["epsilon"], control, chance)
            if root < 0
            else pile.drop_on(root, values["epsilon"], chance)
            for pile, control in zip(piles, controls, strict=True)
        ]
        rounds.append([_encoded(trace, cost) for trace in traces])
        topplings += sum(trace["size"] for trace in rounds[-1])
        if topplings > _MOST_TOPPLINGS:
            break
    return {"rounds": rounds, "sand": [pile.sand for pile in piles]}


def _small_network(services: Services, name: str) -> Network:
    names = layouts.network_names
    too_large = InputError(
        f"Only networks of up to {names.MOST_WATCHED_NODES:,} nodes and "
        f"{names.MOST_WATCHED_LINKS:,} links can be watched."
    )
    if not names.is_upload(name) and Recipe.parse(name).links > 10 * names.MOST_WATCHED_LINKS:
        raise too_large
    network = services.networks.get(name)
    graph = network.graph
    if graph.nodes > names.MOST_WATCHED_NODES or graph.edges > names.MOST_WATCHED_LINKS:
        raise too_large
    return Network(
        graph,
        disc_layout(graph) if network.positions is None else network.positions,
        network.period,
    )


def _laid_out(family: str, nodes: int, seed: int) -> Network:
    if family == "honeycomb":
        return honeycomb(nodes)
    graph = random_regular_graph(nodes, seed=seed)
    return Network(graph, disc_layout(graph))


def _starting_sand(graph: Graph, values: Values, control: Control) -> list[int]:
    if values["start"] != "stationary":
        return list(((graph.degrees - 1) * (values["start"] == "full")).tolist())
    simulation = Simulation(
        graph, values["epsilon"], mu=control.mu, force=control.force, seed=values["seed"]
    )
    while not simulation.advance(graph.nodes + 100):
        pass
    return list(simulation.sand.tolist())


def _encoded(trace: Trace, cost: PowerCost) -> dict[str, Any]:
    waves = [[wave.toppled, wave.lost] for wave in trace.waves]
    size = trace.size
    return {
        "root": trace.root,
        "waves": waves,
        "size": size,
        "cost": float(cost(size)),
        "fallback": trace.fallback,
    }
