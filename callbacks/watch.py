"""The page `/watch`: its settings and scene. callbacks/traces.py serves the cascades."""

from typing import Any

import numpy as np
from dash import Dash

from btw_core.control import Control
from btw_core.errors import InputError, SandpileError
from btw_core.networks.network import Network
from btw_core.theory.models import solve
from btw_core.theory.state import State

from . import layouts, traces
from .cache import key_of
from .live import Reply, Request, connect_page, edited_values
from .services import Services

Values = layouts.fields.Values
_FIELDS = layouts.watch.FIELDS


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "watch", [], respond)
    traces.connect(app, services)


def open_page(query: str) -> Any:
    """The page that a link describes."""
    return layouts.watch.page(*layouts.links.values_of(_FIELDS, query))


def respond(services: Services, request: Request) -> Reply:
    """Tell the player what changed: the scene needs new sand, the rules only new traces."""
    values, errors = edited_values(request, _FIELDS, _edited)
    remarks = []
    try:
        network = traces.network_of(services, values)
    except InputError as error:
        remarks.append(f"{error} Showing the built-in network instead.")
        values = values | {"network": ""}
        network = traces.network_of(services, values)
    piles = layouts.watch.piles_of(values)
    tree_like = values["family"] == "regular" and not values["network"]
    states = [
        services.theory.call(_state, values["epsilon"], control) if tree_like else None
        for *_, control in piles
    ]
    first = states[0] if values["mode"] == "single" else None
    values, followers = layouts.fields.with_followers(
        values, (first.mu, first.force or 0) if first else None
    )

    reply = Reply(
        {"values": values},
        texts={f"name-{index}": title for index, title in enumerate(_titles(values, network))},
        controls=layouts.watch.positions_of(values),
        errors=errors,
        remarks=remarks,
        flags={name: values[name] for name in ("control", "mode")},
        query=layouts.links.query_of(_FIELDS, values),
    )
    reply.show_in_boxes(followers)
    edited = {name for name, _ in request.edits}
    player: dict[str, Any] = {"values": values, "piles": len(piles), "play": "play" in edited}
    scene = key_of(*(values[name] for name in ("network", "family", "small-nodes", "seed", "mode")))
    if reply.is_stale(request, "scene", scene):
        player["scene"] = _scene(network)
    player["restart"] = "scene" in player or "start" in edited
    rules = key_of(values["epsilon"], piles, values["c"], values["alpha"])
    player["newRules"] = reply.is_stale(request, "rules", rules)
    if reply.is_stale(request, "frames", key_of(scene, rules, request.look)):
        curve = layouts.figures.distribution.Curve
        theory = [curve("Theory, N → ∞", s.model, s.law("size")) if s else None for s in states]
        graph, names = network.graph, [(name, role) for name, role, _ in piles]
        player["capped"] = [bool(c and c.law.cutoff > graph.nodes) for c in theory]
        capacity = 2 * graph.edges / graph.nodes - 1
        player["frames"] = layouts.figures.watch.frames(
            request.look, names, list(filter(None, theory)), graph.nodes, capacity
        )
    reply.script = player
    return reply


def _edited(values: Values, name: str, value: object) -> Values:
    if name in ("family", "small-nodes"):
        values = values | {"network": ""}
    return values if name == "play" else layouts.fields.edited(_FIELDS, values, name, value)


def _titles(values: Values, network: Network) -> list[str]:
    """A lone pile is named for its network, if that is not the one which the controls describe."""
    if values["network"] and values["mode"] == "single":
        kind = layouts.network_names.kind_of(values["network"])
        return [f"{kind}, {network.graph.nodes:,} nodes"]
    return [name for name, *_ in layouts.watch.piles_of(values)]


def _state(epsilon: float, control: Control) -> State | None:
    model = "exact" if control.mode == "none" else "mechanistic"
    try:
        return solve(epsilon, mu=control.mu, force=control.force, model=model)
    except SandpileError:
        return None


def _scene(network: Network) -> dict[str, Any]:
    positions = np.asarray(network.positions)
    x, y = (positions if network.period else positions / positions.std()).T.round(4).tolist()
    links = {
        "offsets": network.graph.offsets.tolist(),
        "neighbours": network.graph.neighbours.tolist(),
    }
    return links | {"x": x, "y": y, "period": network.period}
