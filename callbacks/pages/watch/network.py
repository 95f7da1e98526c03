"""The network on the stage of `/watch`, laid out for drawing."""

from typing import cast

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.watch.settings import BuiltInNetwork, WatchSettings
from btw_app.layouts.settings.network_names import (
    MOST_WATCHED_LINKS,
    MOST_WATCHED_NODES,
    is_recipe,
    kind_of,
)
from btw_core.errors import InputError
from btw_core.networks.families import Recipe
from btw_core.networks.lattices import honeycomb
from btw_core.networks.layout import disc_layout
from btw_core.networks.network import Network
from btw_core.networks.places import narrowing_of
from btw_core.networks.regular import random_regular_graph

_ONLY_WIRING = (
    "Only its wiring is played here, without loads, values, regions, weights or direction."
)


def network_of(services: Services, settings: WatchSettings) -> Network:
    """The network with its positions. One that is gone or too large is an `InputError`."""
    if name := settings.network:
        services.networks.check(name)
        key = key_of("watched", name)
        if (network := services.theory.get(key)) is None:
            services.theory.set(key, network := _named(services, name))
        return cast(Network, network)
    return services.theory.call(_built_in, settings.family, settings.nodes, settings.seed)


def description_of(services: Services, name: str, network: Network) -> str:
    """A network from another page, by its file or family and its size."""
    text = f"{services.networks.file_name(name) or kind_of(name)}: {_size_of(network)}"
    line = services.networks.data_line(name)
    return f"{text}. {_ONLY_WIRING}" if line and line.is_used else text


def _size_of(network: Network) -> str:
    return f"{network.graph.nodes:,} nodes and {network.graph.edges:,} links"


def _too_large(size: str) -> InputError:
    return InputError(
        f"That network has {size}, too many to draw grain by grain. Only networks of up to "
        f"{MOST_WATCHED_NODES:,} nodes and {MOST_WATCHED_LINKS:,} links can be watched."
    )


def _named(services: Services, name: str) -> Network:
    if is_recipe(name) and (recipe := Recipe.parse(name)).links > 10 * MOST_WATCHED_LINKS:
        raise _too_large(f"about {recipe.nodes:,} nodes and {recipe.links:,.0f} links")
    network = services.networks.get(name)
    graph = network.graph
    if graph.nodes > MOST_WATCHED_NODES or graph.edges > MOST_WATCHED_LINKS:
        raise _too_large(_size_of(network))
    positions = disc_layout(graph) if network.positions is None else network.positions
    return Network(graph, positions * (narrowing_of(network), 1), network.period)


def _built_in(family: BuiltInNetwork, nodes: int, seed: int) -> Network:
    if family is BuiltInNetwork.HONEYCOMB:
        return honeycomb(nodes)
    graph = random_regular_graph(nodes, seed=seed)
    return Network(graph, disc_layout(graph))
