"""The cards that hold a page's plots and tables."""

from dash import html
from dash.development.base_component import Component

from .controls import Children, attributes


def export(name: str, *, plot: bool = True, interactive: bool = False) -> Component:
    """The menu that saves a plot or table; see assets/core/export.js."""
    formats = {"csv": "Data (CSV)"} | (
        {"svg": "Picture (SVG)", "png": "Picture (PNG)"} if plot else {}
    )
    buttons = [
        html.Button(text, className="button", **attributes(data_export=name, data_format=format))
        for format, text in formats.items()
    ]
    if interactive:  # See assets/pages/explore/export.js.
        chart = attributes(data_export_figure=name)
        buttons.append(html.Button("Export interactive figure", className="button", **chart))
    named = attributes(aria_label="Download", title="Download")
    summary = html.Summary(html.Span(className="icon"), className="button", **named)
    return html.Details([summary, html.Div(buttons)], className="export")


def panel(name: str, title: str, tools: Children, body: Component | Children) -> Component:
    """A titled card."""
    head = html.Header(
        [html.H2(title, id=f"title-{name}"), html.Div(tools, className="panel-tools")]
    )
    return html.Section(
        [head, html.Div(body, className="panel-body")],
        className=f"panel panel-{name}",
        **attributes(aria_label=title),
    )


def fold(name: str, title: str, body: Children) -> Component:
    """What is one click away. assets/core/folds.js remembers which are open."""
    return html.Details([html.Summary(title), html.Div(body)], id=f"fold-{name}", className="fold")


def chart(name: str, title: str, tools: Children = ()) -> Component:
    """A panel with a plot, its downloads and a caption."""
    body = [plot(name, title), html.P(id=f"note-{name}", className="hint")]
    return panel(name, title, [*tools, export(name)], body)


def plot(name: str, description: str) -> Component:
    """The place where assets/core/draw.js keeps a figure."""
    return html.Div(id=name, className="plot", role="img", **attributes(aria_label=description))


def table(name: str, description: str, kind: str = "listing") -> Component:
    """The place where assets/core/draw.js keeps a table, which scrolls if it must."""
    named = attributes(aria_label=description)
    return html.Div(html.Table(id=name), className=kind, tabIndex=0, role="group", **named)
