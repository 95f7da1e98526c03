"""The header of every page."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from . import glossary, lessons
from .controls import attributes

_PILE = "epsilon mu force power"
# Each page's name, and the link keys that it takes from the page before; see assets/address.js.
_PAGES = {
    "": ("Explore", f"{_PILE} cost tipping"),
    "what-if": ("What if", ""),
    "watch": ("Watch", _PILE),
    "networks": ("Networks", f"{_PILE} cost tipping"),
    "paper": ("Paper", ""),
}


def masthead(route: str) -> Component:
    """The pages, the lessons, the glossary and the two switches."""
    links = [
        html.A(
            name,
            href=path or ".",
            **attributes(aria_current="page" if path == route else None),
            **attributes(data_page=path or ".", data_carries=carries),
        )
        for path, (name, carries) in _PAGES.items()
    ]
    steps = [
        html.Li(html.A(lesson.title, href=lessons.link(name)))
        for name, lesson in lessons.LESSONS.items()
    ]
    toggle = dmc.ColorSchemeToggle(
        lightIcon=html.Span(className="icon icon-sun"),
        darkIcon=html.Span(className="icon icon-moon"),
        variant="subtle",
        color="gray",
        **attributes(aria_label="Switch between light and dark"),
    )
    children = [
        html.H1([html.Img(src="assets/icon.svg", alt=""), html.Span("Sandpile Control")]),
        html.Nav(links, **attributes(aria_label="Pages")),
        *([_offer()] if route == "" else []),
        _menu("Lessons", html.Ol(steps)),
        _menu("Glossary", glossary.entries()),
        html.Button("Present", className="button present", **attributes(data_present="true")),
        toggle,
    ]
    return html.Header(children, className="masthead")


def _offer() -> Component:
    first = lessons.link(next(iter(lessons.LESSONS)))
    decline = attributes(aria_label="No thanks", data_decline="true")
    children = [html.A("New here? Take six short lessons", href=first), html.Button("×", **decline)]
    return html.P(children, className="offer")


def _menu(title: str, content: Component) -> Component:
    summary = html.Summary(title, className="button")
    return html.Details([summary, html.Div(content, tabIndex=0)], className="menu")
