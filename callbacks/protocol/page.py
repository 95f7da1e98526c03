"""What a page gives the app."""

from collections.abc import Callable
from dataclasses import dataclass

from dash import Dash
from dash.development.base_component import Component

from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.masthead import NavLink

from .reply import Reply
from .request import Request


@dataclass(frozen=True)
class Page:
    """`layout` makes the page for a link's query, and `respond` answers each of its requests."""

    name: str  # The one that its layout gives to `shell.connection`.
    link: NavLink
    layout: Callable[[str], list[Component]]
    respond: Callable[[Services, Request], Reply]
    # The sliders whose steps are fetched ahead, and all that such a step depends on but its edit.
    stepped: tuple[str, ...] = ()
    step_key: Callable[[Request], object] = lambda request: request.state
    opening: Callable[[], Component] | None = None  # Hidden until its script plays it.
    add_routes: Callable[[Dash, Services], None] | None = None
