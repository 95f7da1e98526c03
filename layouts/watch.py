"""The page `/watch`. assets/watch/ plays on it what the server traces."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from btw_core import parameters as core
from btw_core.control import Control
from btw_core.parameters import Choice, Number

from . import links, shell
from .controls import Positions, attributes, button, control, group, positions
from .fields import POLICY, Values, by_name, control_of, defaults
from .network_names import NetworkName

_EPSILON, _MU = core.EPSILON.within(0.005, 0.5), core.MU.within(0.001, 1)
MODE = Choice(
    "mode",
    "Show",
    "One pile, or two policies head to head.",
    "single",
    {"single": "One pile", "duel": "Duel"},
)
FAMILY = Choice(
    "family",
    "Network",
    "The honeycomb wraps around at its edges.",
    "regular",
    {"regular": "Random", "honeycomb": "Honeycomb"},
)
FIELDS = by_name(
    MODE,
    _EPSILON,
    *(POLICY[name] for name in ("control", "mu", "force")),
    replace(_MU, name="suppress-mu", label="Suppress", default=0.05),
    replace(_MU, name="trigger-mu", label="Trigger", default=0.9),
    core.C,
    core.ALPHA,
    Number("speed", "The speed", "Speed", "Waves a second.", 10, 1, 5000),
    FAMILY,
    replace(
        core.NODES.within(50, 2000), name="small-nodes", default=300, help="About this many nodes."
    ),
    core.SEED,
    NetworkName(),
    Choice(
        "start", "Start", "", "stationary", {name: name for name in ("stationary", "empty", "full")}
    ),
)
PLOTS = {
    "load": "Mean load",
    "sizes": "Cascade sizes",
    "histogram": "How often",
    "earnings": "Running cost",
}
_GROUPS = {
    "pile": ("mode", "speed", "epsilon", "control", "mu", "force", "suppress-mu", "trigger-mu"),
    "cost": ("c", "alpha"),
    "method": ("family", "small-nodes", "seed"),
}


def page(values: Values, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    sidebar = [
        group(name, name, [control(FIELDS[n], values) for n in names])
        for name, names in _GROUPS.items()
    ]
    plots = [
        shell.panel(name, title, [shell.export(name)], shell.plot(name, title))
        for name, title in PLOTS.items()
    ]
    panels = html.Div(
        [html.Div([_stage(0), _stage(1)], className="stages"), *plots], className="panels"
    )
    return [
        *shell.live("watch", positions_of(values), messages, state={"values": values}),
        html.Div(sidebar, className="sidebar"),
        html.Div([_transport(), panels], className="results watch"),
    ]


def link_to(network: str, values: Values) -> str:
    """The address that plays this network, with as many of another page's settings as fit here."""
    shared = {name: values[name] for name in ("control", "mu", "force", "c", "alpha", "seed")}
    shared |= {"epsilon": max(values["epsilon"], _EPSILON.low), "network": network}
    return f"watch?{links.query_of(FIELDS, defaults(FIELDS) | shared)}"


def positions_of(values: Values) -> Positions:
    """What every control on the page should show."""
    shown = positions(FIELDS, values)
    del shown["start"], shown["network"]
    return shown | {"family": {"choice": "" if values["network"] else values["family"]}}


def piles_of(values: Values) -> list[tuple[str, str, Control]]:
    """Each pile's name, colour and control."""
    if values["mode"] == "single":
        return [("This pile", "simulated", control_of(values))]
    return [
        (f"{side}: μ = {core.plain(values[name])}", role, Control(mu=values[name]))
        for name, side, role in (
            ("suppress-mu", "Suppress", "scenario 1"),
            ("trigger-mu", "Trigger", "scenario 2"),
        )
    ]


def _transport() -> Component:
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
        button("Skip to stationary", "start", "stationary"),
        button("Empty", "start", "empty"),
        button("Fill", "start", "full"),
    ]
    rows = [html.Div(playing, className="actions"), html.Div(resets, className="actions")]
    return html.Div(rows, className="toolbar transport")


def _stage(index: int) -> Component:
    def reading(label: str, name: str) -> Component:
        return html.Div(
            [html.Dt(label), html.Dd(id=f"{name}-{index}")], className=f"reading-{name}"
        )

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
        html.Span(text, className=f"key key-{text}")
        for text in ("room", "full", "toppling", "lost")
    ]
    return html.Section(
        [
            html.Header(
                [
                    html.H2(id=f"name-{index}"),
                    html.Dl([reading(*item) for item in readings.items()]),
                ]
            ),
            html.Div(canvas, className="stage-body"),
            html.Footer(
                [html.P(key, className="hint"), html.P(id=f"stage-note-{index}", className="hint")]
            ),
        ],
        className=f"panel stage stage-{index}",
    )
