"""The page `/networks`."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from btw_core import parameters as core
from btw_core.networks.families import FAMILIES, FAMILY, Recipe
from btw_core.networks.reading.limits import MOST_BYTES, MOST_LINKS
from btw_core.parameters import Choice

from . import shell, status
from .controls import (
    Children,
    Positions,
    attributes,
    control,
    group,
    menu,
    policy_groups,
    positions,
    problem,
    switch,
)
from .fields import POLICY, Values, by_name
from .network_names import MOST_BUILT_NODES, NetworkName, checked

SHAPES = by_name(*(parameter for family in FAMILIES.values() for parameter in family.parameters))
_NODES = replace(
    core.NODES.within(50, MOST_BUILT_NODES), default=1000, help="About this many nodes."
)
_FAMILY = replace(FAMILY, default="small-world")
_COLOUR = Choice(
    "colour",
    "Colour",
    "",
    "topplings",
    {"topplings": "Topples", "caused": "Causes", "degree": "Degree"},
)
_COMPARE = Choice(
    "compare",
    "3-regular case",
    "Add the paper's network for comparison.",
    "off",
    {"off": "Hide", "on": "Show"},
)
FIELDS = (
    by_name(NetworkName(), _FAMILY, _NODES, core.SEED)
    | SHAPES
    | POLICY
    | by_name(_COLOUR, _COMPARE)
)

TITLES = {
    "laws": "Cascades, simulated",
    "curve": "Cost against μ, simulated",
    "degrees": "Degrees",
    "capacity": "Share at capacity",
}


def name_of(values: Values) -> str:
    """The network that valid values choose: an upload, or else a member of their family."""
    own = {p.name: values[p.name] for p in FAMILIES[values["family"]].parameters}
    return values["network"] or checked(
        Recipe.of(values["family"], values["nodes"], values["seed"], **own)
    )


def page(values: Values, messages: list[str]) -> list[Component]:
    """The page with its controls set."""
    shape = [control(field, values) for field in (_NODES, *SHAPES.values())]
    sidebar = [
        group(
            "presets",
            "Network",
            [
                html.Div(
                    [_upload(), menu(_FAMILY, _family_of(values)), problem("family"), *shape],
                    className="source",
                )
            ],
        ),
        *policy_groups(values),
        group("method", "Simulation", [control(_COMPARE, values), control(core.SEED, values)]),
    ]
    watch = html.A("Watch it", id="watch-link", className="button")
    picture = [
        shell.plot("picture", "The network, coloured by risk"),
        html.P(id="note-picture", className="hint"),
    ]
    ranking = [
        shell.table("ranking", "The riskiest nodes"),
        html.P(id="note-ranking", className="hint"),
    ]
    download = html.Button(
        "All as CSV", className="button", **attributes(data_edit="download", data_value="ranking")
    )
    panels = [
        shell.panel(
            "picture",
            "Risk map",
            [switch(_COLOUR, values["colour"]), watch, shell.export("picture")],
            picture,
        ),
        shell.panel("ranking", "Where the risk sits", [download], ranking),
        *(shell.chart(name, title) for name, title in TITLES.items()),
    ]
    summary = html.Div(
        [html.P(id="summary", className="headline"), html.P(id="reading", className="hint")],
        className="summary",
    )
    return [
        *shell.live("networks", positions_of(values), messages, state={"values": values}),
        html.Div(sidebar, className="sidebar"),
        html.Div(
            [summary, html.Div(panels, className="panels"), status.bar()],
            className="results networks scrolls",
        ),
        _dialog(),
    ]


def positions_of(values: Values) -> Positions:
    """What every control on the page should show."""
    shown = positions({name: field for name, field in FIELDS.items() if name != "network"}, values)
    return shown | {"family": {"choice": _family_of(values)}}


def _family_of(values: Values) -> str | None:
    return None if values["network"] else values["family"]


def _upload() -> Component:
    actions = [
        html.Button(
            "Choose a file",
            id="choose-file",
            className="button primary",
            **attributes(data_largest=str(MOST_BYTES)),
        ),
        html.Button("Paste", id="paste-network", className="button"),
    ]
    limits = (
        "Or drop one anywhere: a table, .xlsx, GraphML, GML, GEXF, Pajek, Matrix Market or JSON, "
        f"up to {MOST_BYTES // 10**6} MB unpacked and {MOST_LINKS // 10**6} million links."
    )
    children = [
        html.Div(actions, className="actions"),
        html.P(limits, className="field-help"),
        html.P(id="upload-status", className="field-help", role="status"),
        problem("network"),
    ]
    return html.Div(children, className="upload")


def _dialog() -> Component:
    """assets/upload.js asks its questions here."""
    buttons: Children = [
        html.Button("Read it", id="dialog-accept", className="button primary"),
        html.Button("Cancel", id="dialog-cancel", className="button"),
    ]
    children = [
        html.P(id="dialog-question"),
        html.Div(id="dialog-body"),
        html.Div(buttons, className="actions"),
    ]
    return html.Dialog(children, id="dialog", **attributes(aria_labelledby="dialog-question"))
