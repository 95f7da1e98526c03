"""The layout of `/watch`. assets/pages/watch/ plays on it what the server traces."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels, shell
from btw_app.layouts.components.controls import (
    attributes,
    button,
    control,
    controls_in,
    error_line,
    positions,
    section,
    sidebar_group,
)
from btw_app.layouts.settings.declaration import Group
from btw_core.control import CONTROL

from . import game
from .settings import FAMILY, SIDES, START, Side, Start, WatchSettings

NAME = "watch"
_KEY = "room", "full", "toppling", "would topple", "lost", "inspected", "chosen", "moved"
_PLAN_KEY = "protected", "added", "opened", "taken out"
_PLOTS = {
    "load": "Mean load",
    "sizes": "Cascade sizes",
    "histogram": "How often",
    "earnings": "Running cost",
}


def page(settings: WatchSettings, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    plots = [
        panels.panel(name, title, [panels.export(name)], panels.plot(name, title))
        for name, title in _PLOTS.items()
    ]
    stages = html.Div([_stage(index) for index in range(len(game.NAMES))], className="stages")
    results = [
        _playback(),
        _duel_verdict(),
        html.Div([stages, game.scoreboard(), *plots], className="panels"),
    ]
    return [
        *shell.connection(NAME, positions(settings), messages, {"values": settings.as_dict()}),
        html.Div(_sidebar(settings), className="sidebar"),
        html.Div(results, className="results watch"),
    ]


def _sidebar(settings: WatchSettings) -> list[Component]:
    values, prefixes = settings.as_dict(), tuple(side.prefix for side in SIDES)
    shared = [
        control(setting, values[key])
        for key, setting in settings.declared().items()
        if setting.group is Group.PILE and not key.startswith(prefixes)
    ]
    method = controls_in(Group.METHOD, settings)
    return [
        _carried_network(),
        section(Group.PILE, "The pile", shared),
        game.rules(),
        *(_side_group(index, side, settings) for index, side in enumerate(SIDES)),
        sidebar_group(Group.COST, "Costs", settings),
        section(Group.METHOD, "The network", [error_line("network"), *method]),
    ]


def _carried_network() -> Component:
    """A network from another page takes the place of the controls that describe a built-in one."""
    carried = [
        html.P(id="watched-network"),
        button("Use a built-in network", FAMILY.name, FAMILY.default),
    ]
    return section("carried", "Your network", carried)


def _side_group(index: int, side: Side, settings: WatchSettings) -> Component:
    """The label of the kind of control doubles as the group's heading, which saves a row."""
    name, values = f"Pile {side.letter}", settings.as_dict()
    own = {key: s for key, s in settings.declared().items() if key.startswith(side.prefix)}
    kind = own[side.prefix + CONTROL.name]
    own[kind.key] = replace(kind, parameter=replace(CONTROL, name=kind.key, label=name))
    controls = [control(setting, values[key]) for key, setting in own.items()]
    return section(f"side side-{index}", name, controls)


def _playback() -> Component:
    def action(text: str, name: str, kind: str = "") -> Component:
        named = attributes(data_player=name)
        return html.Button(text, id=f"player-{name}", className=f"button {kind}", **named)

    playing = [
        action("Play", "play", "primary"),
        action("One drop", "drop"),
        action("One wave", "wave"),
        action("Replay largest", "replay"),
    ]
    resets = [
        button("Skip to stationary", START.name, Start.STATIONARY, kind="gives-away"),
        button("Empty", START.name, Start.EMPTY),
        button("Fill", START.name, Start.FULL),
    ]
    rows = [html.Div(playing, className="actions"), html.Div(resets, className="actions")]
    return html.Div(rows, className="toolbar transport")


def _duel_verdict() -> Component:
    """assets/pages/watch/duel.js fills it in."""
    parts: list[Component | str] = [
        html.Strong(id="duel-lead"),
        " ",
        html.Span(id="duel-elsewhere"),
    ]
    return html.P(parts, className="duel-verdict gives-away", role="status")


def _stage(index: int) -> Component:
    readings = {
        "Drops": "drops",
        "Mean load": "load",
        "Last": "last",
        "Largest": "largest",
        "Total cost": "cost",
    }
    label = "The pile. Arrow keys choose a node, and Enter drops a grain on it."
    canvas = html.Canvas(
        id=f"pile-{index}", tabIndex=0, role="application", **attributes(aria_label=label)
    )
    key = [
        html.Span(text, className=f"key key-{text.replace(' ', '-')}")
        for text in (*_KEY, *_PLAN_KEY)
    ]
    letter = [html.Span(side.letter, className="letter") for side in SIDES[index : index + 1]]
    title = [
        html.H2([*letter, html.Span(id=f"name-{index}")]),
        html.P(id=f"aim-{index}", className="hint"),
    ]
    numbers = [
        html.Div([html.Dt(text), html.Dd(id=f"{name}-{index}")], className=f"reading-{name}")
        for text, name in readings.items()
    ]
    notes = [html.P(key, className="hint"), html.P(id=f"stage-note-{index}", className="hint")]
    parts = [
        html.Header([html.Div(title), html.Dl(numbers)]),
        html.Div(canvas, className="stage-body"),
        html.Footer(notes),
    ]
    return html.Section(parts, className=f"panel stage stage-{index} side-{index}")
