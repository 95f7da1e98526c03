"""The header of every page."""

from collections.abc import Sequence
from dataclasses import dataclass

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from . import glossary, lessons
from .controls import attributes


@dataclass(frozen=True)
class NavLink:
    """A page in the header. assets/core/address.js keeps its address up to date.

    `pile_keys` are the keys of its link that follow a visitor from page to page. A page that
    `keeps_own_pile` is offered them only on a first visit, together in one key named `pile`, and
    hands none on. A page that `has_system` is sent the current system, in a key named `system`.
    """

    route: str
    title: str
    pile_keys: tuple[str, ...] = ()
    keeps_own_pile: bool = False
    has_system: bool = False


def masthead(pages: Sequence[NavLink], route: str) -> Component:
    """The pages, the lessons, the glossary and the two switches."""
    links = [
        html.A(
            page.title,
            href=page.route or ".",
            **attributes(
                aria_current="page" if page.route == route else None,
                data_page=page.route or ".",
                data_pile_keys=" ".join(page.pile_keys),
                data_has_system="true" if page.has_system else None,
                data_keeps_own_pile="true" if page.keeps_own_pile else None,
            ),
        )
        for page in pages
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
        _menu(
            "Lessons",
            html.Div([_to_opening("First: what is a sandpile?"), html.Ol(steps)]),
        ),
        _menu("Glossary", glossary.entries()),
        html.Button(
            [html.Span("Present"), html.Span("Stop presenting")],
            className="button present",
            **attributes(data_present="true"),
        ),
        toggle,
    ]
    return html.Header(children, className="masthead")


def _to_opening(text: str) -> Component:
    """assets/core/address.js adds Explore's settings."""
    return html.A(text, href=".#opening", **attributes(data_leads_to="."))


def _offer() -> Component:
    decline = attributes(aria_label="No thanks", data_decline="true")
    children = [
        _to_opening("New here? Start with one grain"),
        html.Button("×", **decline),
    ]
    return html.P(children, className="offer")


def _menu(title: str, content: Component) -> Component:
    summary = html.Summary(title, className="button")
    return html.Details([summary, html.Div(content, tabIndex=0)], className="menu")
