"""What every page shares: the document, the header, panels and the live plumbing."""

from importlib.metadata import version
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from . import lessons
from .controls import Children, Positions, attributes
from .figures.style import FONT, css_colours
from .masthead import masthead

_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="{%root%}assets/icon.svg">
<!-- Plotly is the slowest script to arrive, so it is fetched first and run last. -->
<link rel="preload" as="script" href="{%plotly%}">
<script>
  // Set the colours before anything is painted.
  try {
    const chosen = localStorage.getItem("mantine-color-scheme-value");
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const scheme = /^(dark|light)$/.test(chosen) ? chosen : system;
    document.documentElement.dataset.mantineColorScheme = scheme;
  } catch {}
</script>
{%css%}
</head>
<body>
<noscript>Sandpile Control needs JavaScript.</noscript>
{%app_entry%}
<footer>{%config%}{%scripts%}<script src="{%plotly%}"></script>{%renderer%}</footer>
</body>
</html>"""

_THEME = {"fontFamily": FONT, "primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"}


def document(root: str) -> str:
    """Dash's index template, for an app that browsers reach at `root`."""
    plotly = f"{root}vendor/plotly.js?v={version('plotly')}"
    return _DOCUMENT.replace("{%root%}", root).replace("{%plotly%}", plotly)


def frame() -> Any:
    """The root of the app; the router fills `content`."""
    children = [dcc.Location(id="address"), html.Div(id="content")]
    return dmc.MantineProvider(children, theme=_THEME, defaultColorScheme="auto")


def page(route: str, children: Children, lesson: str | None = None) -> list[Component]:
    """The header, and any lesson, above a page's own content."""
    leave = html.Button(
        "Stop presenting", className="button stop-presenting", **attributes(data_present="true")
    )
    content = html.Main([*children, leave], id="page", style=css_colours())
    return [masthead(route), *([lessons.card(lesson)] if lesson else []), content]


def not_found(what: str, root: str) -> list[Component]:
    """The page for any other address."""
    text = [html.H1(f"There is no such {what}."), html.A("Go to the explorer", href=root)]
    return [html.Main(text, className="prose")]


def live(name: str, controls: Positions, messages: list[str], **boot: Any) -> list[Component]:
    """The stores through which assets/live.js talks to the server, and what it may have to say.

    `boot` holds the first `state`, and may hold first `edits`. With `remember` the browser keeps
    the page's link, and with `restore` it starts by sending that back.
    """
    compiling = "Compiling the solver and simulator. Only the first start takes this long."
    away = "The server is not answering. Your settings are safe, and the page will keep trying."
    dismiss = html.Button("Dismiss", className="button", **attributes(data_dismiss="true"))
    notices: Children = [
        html.P(compiling, className="notice notice-compiling", role="status"),
        html.P(away, className="notice notice-away", role="alert"),
        html.Div([html.P(id="remarks"), dismiss], className="notice notice-link", role="alert"),
    ]
    boot |= {"page": name, "controls": controls, "remarks": messages}
    return [
        html.Div(notices, className="notices"),
        dcc.Store(id=f"{name}-boot", data=boot),
        dcc.Store(id=f"{name}-request"),
        dcc.Store(id=f"{name}-reply"),
    ]


def export(name: str, *, plot: bool = True) -> Component:
    """The menu that saves a plot or table; see assets/export.js."""
    formats = {"csv": "Data (CSV)"} | (
        {"svg": "Picture (SVG)", "png": "Picture (PNG)"} if plot else {}
    )
    buttons = [
        html.Button(text, className="button", **attributes(data_export=name, data_format=format))
        for format, text in formats.items()
    ]
    named = attributes(aria_label="Download", title="Download")
    summary = html.Summary(html.Span(className="icon"), className="button", **named)
    return html.Details([summary, html.Div(buttons)], className="export")


def panel(name: str, title: str, tools: Children, body: Component | Children) -> Component:
    """A titled card."""
    head = html.Header([html.H2(title), html.Div(tools, className="panel-tools")])
    return html.Section(
        [head, html.Div(body, className="panel-body")],
        className=f"panel panel-{name}",
        **attributes(aria_label=title),
    )


def chart(name: str, title: str, tools: Children = ()) -> Component:
    """A panel with a plot, its downloads and a caption."""
    body = [plot(name, title), html.P(id=f"note-{name}", className="hint")]
    return panel(name, title, [*tools, export(name)], body)


def plot(name: str, description: str) -> Component:
    """The place where assets/draw.js keeps a figure."""
    return html.Div(id=name, className="plot", role="img", **attributes(aria_label=description))


def table(name: str, description: str, kind: str = "listing") -> Component:
    """The place where assets/draw.js keeps a table, which scrolls if it must."""
    named = attributes(aria_label=description)
    return html.Div(html.Table(id=name), className=kind, tabIndex=0, role="group", **named)
