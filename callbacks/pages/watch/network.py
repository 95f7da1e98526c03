"""The network on the stage of `/watch`, laid out for drawing and with its plan carried out."""

from collections.abc import Callable
from typing import cast

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.protocol.chosen_network import UNKNOWN_NODES
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.watch.settings import BuiltInNetwork, WatchSettings
from btw_app.layouts.settings.network_names import (
    MOST_WATCHED_LINKS,
    MOST_WATCHED_NODES,
    is_recipe,
    kind_of,
)
from btw_core.changes import changed, fitting, outage_of
from btw_core.errors import InputError
from btw_core.measures.formatting import noun, percent, shorten
from btw_core.networks.families import Recipe
from btw_core.networks.lattices import honeycomb
from btw_core.networks.layout import disc_layout
from btw_core.networks.network import Network, data_of, with_data
from btw_core.networks.portrait import portrait_of
from btw_core.networks.regular import random_regular_graph
from btw_core.system import System

_LONGEST_TITLE = 40


def network_of(services: Services, settings: WatchSettings) -> Network:
    """The network as it is played. One that is gone or too large is an `InputError`."""
    network = unchanged_network(services, settings)
    if not settings.changes:
        return network
    return _cached(
        services,
        key_of("watched", settings.network, settings.changes),
        lambda: changed(network, settings.plan.changes),
    )


def unchanged_network(services: Services, settings: WatchSettings) -> Network:
    """The same before its plan's changes."""
    if name := settings.network:
        services.networks.check(name)
        return _cached(services, key_of("watched", name), lambda: _named(services, name))
    return services.theory.call(_built_in, settings.family, settings.nodes, settings.seed)


def system_of(services: Services, settings: WatchSettings) -> System:
    """The unchanged network, for the simulator."""
    return System.of(unchanged_network(services, settings))


def with_fitting_plan(settings: WatchSettings, network: Network) -> tuple[WatchSettings, list[str]]:
    """Without any of the plan that the unchanged network cannot take, and remarks on that."""
    known = settings.protecting_only_below(network.graph.nodes)
    remarks = [UNKNOWN_NODES] * (known != settings)
    kept, problems = fitting(network, settings.plan.changes)
    if problems:
        remarks.append(
            f"Left out, as not fitting this network: {len(problems)} of the changes. {problems[0]}"
        )
    return known.changing(kept), remarks


def name_of(services: Services, name: str) -> str:
    """A network from another page, by its file or family."""
    return shorten(services.networks.file_name(name) or kind_of(name), _LONGEST_TITLE)


def description_of(services: Services, settings: WatchSettings, network: Network) -> str:
    """Its name and size, its plan, and any of its data that the page does not use."""
    sentences = [f"{name_of(services, settings.network)}: {_size_of(network)}."]
    plan, parts = settings.plan, []
    if protected := len(plan.protection.nodes):
        shed = f" (shedding {percent(settings.shed)})" * (settings.shed < 1)
        parts.append(f"{protected:,} protected {noun('node', protected)}{shed}")
    if changes := len(plan.changes):
        lost = len(outage_of(unchanged_network(services, settings), plan.changes).cut_off)
        cutting = f", cutting off {lost:,} {noun('node', lost)}" * bool(lost)
        parts.append(f"{changes} {noun('change', changes)}{cutting}")
    if parts:
        sentences.append(f"It has {' and '.join(parts)}.")
    if data_of(network).value is not None:
        sentences.append("Costs count topplings, not the nodes' values.")
    return " ".join(sentences)


def _cached(services: Services, key: str, make: Callable[[], Network]) -> Network:
    if (network := services.theory.get(key)) is None:
        services.theory.set(key, network := make())
    return cast(Network, network)


def _size_of(network: Network) -> str:
    return f"{network.graph.nodes:,} nodes and {network.graph.edges:,} links"


def _too_large(size: str) -> InputError:
    return InputError(
        f"That network has {size}, too many to draw grain by grain. Only networks of up to "
        f"{MOST_WATCHED_NODES:,} nodes and {MOST_WATCHED_LINKS:,} links can be watched."
    )


def _named(services: Services, name: str) -> Network:
    """Placed as on the map of Networks, and without its files' unused columns."""
    if is_recipe(name) and (recipe := Recipe.parse(name)).links > 10 * MOST_WATCHED_LINKS:
        raise _too_large(f"about {recipe.nodes:,} nodes and {recipe.links:,.0f} links")
    network = services.networks.get(name)
    graph = network.graph
    if graph.nodes > MOST_WATCHED_NODES or graph.edges > MOST_WATCHED_LINKS:
        raise _too_large(_size_of(network))
    portrait = portrait_of(network)
    positions = portrait.positions * (portrait.narrowing, 1)
    return with_data(Network(graph, positions, network.period, portrait.names), data_of(network))


def _built_in(family: BuiltInNetwork, nodes: int, seed: int) -> Network:
    if family is BuiltInNetwork.HONEYCOMB:
        return honeycomb(nodes)
    graph = random_regular_graph(nodes, seed=seed)
    return Network(graph, disc_layout(graph))
