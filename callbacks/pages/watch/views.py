"""From the settings of `/watch` to what its player needs."""

from typing import Any, NotRequired, TypedDict

from btw_app.callbacks.cache.store import Store
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.layouts.figures.style import Figure
from btw_app.layouts.pages.watch import figures, game
from btw_app.layouts.pages.watch.settings import (
    START,
    Mode,
    WatchCommand,
    WatchSettings,
)
from btw_app.layouts.pages.watch.titles import aim_line, rival_line, title_of
from btw_core.control import AIM, Control, ControlMode, is_aimed
from btw_core.errors import SandpileError
from btw_core.networks.network import Network
from btw_core.parameters import Model
from btw_core.simulation.setup import setup_of
from btw_core.theory.models import solve
from btw_core.theory.state import State

from .game import MOST_ROUNDS
from .scene import Scene, marks_of, scene_of


class GameTerms(TypedDict):
    """For assets/pages/watch/game.js."""

    drops: int
    grainPrice: float
    mostRounds: int  # That one verdict covers.


class PlayerUpdate(TypedDict):
    """For assets/pages/watch/watch.js. The optional parts are sent only when they change."""

    values: dict[str, Any]  # The settings, which it sends back with each query for traces.
    piles: int
    game: GameTerms | None
    demonstrate: bool
    restart: bool  # It needs new sand.
    newRules: bool  # It keeps its sand, but needs new traces.
    scene: NotRequired[Scene]
    frames: NotRequired[dict[str, Figure]]
    capped: NotRequired[list[bool]]  # Whether each pile is too small for its largest cascades.


def inspects(control: Control) -> bool:
    """Whether it looks at particular nodes, which the stage then marks."""
    return bool(control.rule) or is_aimed(control)


def states_of(store: Store, settings: WatchSettings) -> list[State | None]:
    """Theory for each pile. There is none for aims and rules, or off the random 3-regular graph."""
    return [
        store.call(_state, settings.epsilon, pile.control)
        if settings.is_papers_network and not inspects(pile.control)
        else None
        for pile in settings.piles
    ]


def headings(store: Store, settings: WatchSettings, network_name: str) -> dict[str, str]:
    """Each pile's title and aim, and the help under each menu, by element id."""
    titles = _titles(store, settings, network_name)
    texts = {f"help-{prefix}{AIM.name}": own.help for prefix, own in settings.controls.items()}
    for index, pile in enumerate(settings.piles):
        is_rival = settings.mode is Mode.GAME and index > 0
        line = (rival_line if is_rival else aim_line)(pile.control)
        texts |= {f"name-{index}": titles[index], f"aim-{index}": line}
    return texts


def flags_of(settings: WatchSettings) -> dict[str, str]:
    """What the style sheets need to show only the controls and the keys that apply."""
    aimed = [str(index) for index, pile in enumerate(settings.piles) if inspects(pile.control)]
    flags = {"mode": settings.mode, "aimed": " ".join(aimed)}
    flags |= {"network": "carried" if settings.network else "built-in"}
    flags |= {"marks": " ".join(mark.kind for mark in marks_of(settings.plan))}
    flags |= {"control": settings.control.chosen.mode, "aim": settings.control.aim}
    for side, control in settings.sides.items():
        flags |= {f"control{side.letter}": control.chosen.mode, f"aim{side.letter}": control.aim}
    fields = (prefix + key for prefix, own in settings.controls.items() for key in own.rule_keys)
    return flags | {"fields": " ".join(fields)}


def player_update(
    request: Request,
    reply: Reply,
    settings: WatchSettings,
    network: Network,
    states: list[State | None],
) -> PlayerUpdate:
    """What has changed for the player since the browser last heard."""
    piles, edited = settings.piles, {edit.name for edit in request.edits}
    scene = settings.scene, settings.mode
    rules = settings.epsilon, piles, settings.c, settings.alpha
    is_new_scene = reply.needs_drawing(request, "scene", scene)
    terms = GameTerms(drops=game.DROPS, grainPrice=game.GRAIN_PRICE, mostRounds=MOST_ROUNDS)
    update = PlayerUpdate(
        values=settings.as_dict(),
        piles=len(piles),
        game=terms if settings.mode is Mode.GAME else None,
        demonstrate=WatchCommand.DEMONSTRATE in edited,
        restart=is_new_scene or START.name in edited,
        newRules=reply.needs_drawing(request, "rules", rules),
    )
    if is_new_scene:
        update["scene"] = scene_of(network, settings.plan)
    if reply.needs_drawing(request, "frames", scene, rules, request.viewport):
        graph = setup_of(network).graph
        curves = figures.theory_curves(piles, states)
        update["capped"] = [bool(curve and curve.law.cutoff > graph.nodes) for curve in curves]
        capacity = len(graph.neighbours) / graph.nodes - 1
        update["frames"] = figures.frames(request.viewport, piles, curves, graph.nodes, capacity)
    return update


def _titles(store: Store, settings: WatchSettings, network_name: str) -> list[str]:
    """A lone pile is named for its network, if that is not the one which the controls describe."""
    if settings.mode is Mode.DUEL:
        free = None if settings.network else store.call(_state, settings.epsilon, Control())
        return [title_of(pile.control, free.mu if free else None) for pile in settings.piles]
    if settings.network and settings.mode is Mode.SINGLE:
        return [network_name]
    return [title_of(p.control, None) if p.control.rule else p.name for p in settings.piles]


def _state(epsilon: float, control: Control) -> State | None:
    model = Model.EXACT if control.mode is ControlMode.NONE else Model.MECHANISTIC
    try:
        return solve(epsilon, control=control, model=model)
    except SandpileError:
        return None
