"""The cascades that `/watch` plays.

The browser holds the sand and sends it with each query, so every visitor has a pile of their own
and the server keeps none. Each drop's randomness depends on the seed and the drop's number alone.
"""

import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self, TypedDict

from dash import Dash
from flask import Flask, request

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.protocol.untrusted import entry
from btw_app.callbacks.server.services import Services
from btw_app.layouts.pages.watch.settings import Mode, Start, WatchSettings
from btw_core.control import Control
from btw_core.errors import InputError
from btw_core.measures.cost import PowerCost
from btw_core.networks.network import Network, data_of
from btw_core.simulation.setup import setup_of
from btw_core.simulation.simulator import Simulation
from btw_core.simulation.trace import Trace, TracedPile

from . import duel, game
from .network import network_of
from .views import inspects

_MOST_DROPS = 2000
_MOST_TOPPLINGS = 10_000
_MOST_BURN_IN_WORK = 300_000  # A rule's work for one drop, times the nodes: about two seconds.
# What it costs to aim, or to choose by load, varies a hundredfold, so it is bounded by processor
# time. Where a batch ends does not change the drops.
_MOST_CHOOSING_SECONDS = 0.03


class Wanted(StrEnum):
    """What the player can ask for."""

    DROPS = "drops"
    START = "start"  # Each pile's first sand.
    PREVIEW = "preview"  # The nodes that a grain on `root` could topple.
    VERDICT = "verdict"  # On the finished `rounds` of the game.
    DUEL = "duel"  # The verdict on a duel.


@dataclass(frozen=True)
class Query:
    """`count` drops, numbered from `first`, on `root` or else where the control chooses."""

    settings: WatchSettings
    want: Wanted
    sand: list[Any]
    root: int | None
    first: int
    count: int
    rounds: list[Any]

    @classmethod
    def read(cls, data: object) -> Self:
        """Read untrusted JSON, with a default for each part that is missing or of a wrong type."""
        want, root = entry(data, "want", ""), entry(data, "root", -1)
        return cls(
            WatchSettings.read(entry(data, "values", {}))[0].played,
            Wanted(want) if want in tuple(Wanted) else Wanted.DROPS,
            entry(data, "sand", []),
            root if root >= 0 else None,
            entry(data, "first", 0),
            min(entry(data, "count", 1), _MOST_DROPS),
            entry(data, "rounds", []),
        )


class EncodedTrace(TypedDict):
    """One drop on one pile. Each wave is its toppled nodes, then the links that lose a grain."""

    root: int
    waves: list[list[list[int]]]
    size: int
    cost: float
    fallback: bool
    inspected: list[int]  # The full nodes that an aim drew, with repeats, or those a rule read.
    moves: list[tuple[int, int]]  # Each grain that a rule moves before the drop, from and to.


def add_route(app: Dash, services: Services) -> None:
    """Add the route that the player asks."""
    server: Flask = app.server

    @server.post(f"{app.config.routes_pathname_prefix}api/traces")
    def traces() -> tuple[dict[str, Any], int]:
        try:
            return _answer(services, Query.read(request.get_json(silent=True))), 200
        except InputError as error:
            return {"error": str(error)}, 400


def _answer(services: Services, query: Query) -> dict[str, Any]:
    settings, sands = query.settings, query.sand
    if query.want is Wanted.VERDICT:
        if not 0 < len(query.rounds) <= game.MOST_ROUNDS:
            raise InputError(f"A verdict is on 1 to {game.MOST_ROUNDS} rounds.")
        return dict(game.judged(services.theory, list(map(game.Round.read, query.rounds))))
    network = network_of(services, settings)
    if query.want is Wanted.DUEL:
        if settings.mode is not Mode.DUEL:
            raise InputError("Only a duel has this verdict.")
        return duel.judged(services, settings)
    if query.want is Wanted.START:
        return {
            "sand": [_starting_sand(services, network, settings, p.control) for p in settings.piles]
        }
    if len(sands) != len(settings.piles) or not all(isinstance(sand, list) for sand in sands):
        raise InputError("Each pile needs its list of sand.")
    piles = [TracedPile(network, sand, settings.protection) for sand in sands]
    if (query.root or 0) >= network.graph.nodes:
        raise InputError(f"There is no node {query.root}.")
    if query.want is Wanted.PREVIEW:
        return {"nodes": [pile.could_topple(query.root or 0) for pile in piles]}
    turns = (
        _game_turn(query, piles) if settings.mode is Mode.GAME else _turns(query, piles, network)
    )
    cost = PowerCost(settings.c, settings.alpha)
    rounds = [[_encoded(trace, cost) for trace in turn] for turn in turns]
    return {"rounds": rounds, "sand": [pile.sand for pile in piles]}


def _game_turn(query: Query, piles: list[TracedPile]) -> list[list[Trace]]:
    if query.root is None:
        raise InputError("In the game, the player chooses the node.")
    return [game.turn(piles, query.root, query.settings.seed, query.first)]


def _turns(query: Query, piles: list[TracedPile], network: Network) -> Iterator[list[Trace]]:
    """A turn is one drop on every pile. They end early once they have taken too much work."""
    settings, root = query.settings, query.root
    controls, topplings = [pile.control for pile in settings.piles], 0
    is_costly = any(map(inspects, controls)) or data_of(network).load is not None
    deadline = time.thread_time() + _MOST_CHOOSING_SECONDS
    for number in range(query.first, query.first + query.count):
        generator = random.Random(number << 32 | settings.seed)
        traces = [
            pile.drop(settings.epsilon, control, generator)
            if root is None
            else pile.drop_on(root, settings.epsilon, generator)
            for pile, control in zip(piles, controls, strict=True)
        ]
        yield traces
        topplings += sum(trace.size for trace in traces)
        if topplings > _MOST_TOPPLINGS or (is_costly and time.thread_time() > deadline):
            break


def _starting_sand(
    services: Services, network: Network, settings: WatchSettings, control: Control
) -> list[int]:
    if settings.mode is Mode.GAME:
        return list(services.theory.call(game.starting_sand, settings.seed))
    graph = setup_of(network).graph
    if settings.start is not Start.STATIONARY:
        return list(((graph.degrees - 1) * (settings.start is Start.FULL)).tolist())
    if control.rule and control.rule.work * graph.nodes > _MOST_BURN_IN_WORK:
        control = Control()  # Its own burn-in would hold a request up for many seconds.
    # An aimed burn-in can take a second, and a whole class asks for the same one.
    key = key_of("stationary sand", settings.scene, settings.epsilon, control)
    if (sand := services.theory.get(key)) is None:
        simulation = Simulation(
            network,
            settings.epsilon,
            control=control,
            seed=settings.seed,
            protection=settings.protection,
        )
        while not simulation.advance(graph.nodes + 100):
            pass
        services.theory.set(key, sand := simulation.sand.tolist())
    return list(sand)


def _encoded(trace: Trace, cost: PowerCost) -> EncodedTrace:
    waves, size = [[wave.toppled, wave.lost] for wave in trace.waves], trace.size
    return EncodedTrace(
        root=trace.root,
        waves=waves,
        size=size,
        cost=float(cost(size)),
        fallback=trace.fallback,
        inspected=list(trace.inspected),
        moves=list(trace.moves),
    )
