"""What every page shares: the document, the header and the connection to the server."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from btw_app.layouts.figures.style import FONT, css_colours

from .controls import Children, Positions, attributes
from .masthead import NavLink, masthead

_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="{%root%}assets/icon.svg">
<!-- Plotly is the largest script, so it is fetched first and compiled while the others run. -->
<script id="plotly-script" defer src="{%plotly%}"></script>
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
<style>
  #page { {%light%} }
  [data-mantine-color-scheme="dark"] #page { {%dark%} }
</style>
</head>
<body>
<noscript>Sandpile Control needs JavaScript.</noscript>
{%app_entry%}
<footer>{%config%}{%scripts%}{%renderer%}</footer>
</body>
</html>"""

_THEME = {"fontFamily": FONT, "primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"}


def document(root: str) -> str:
    """Dash's index template, for an app that browsers reach at `root`."""
    plotly = f"{root}vendor/plotly.js?v={version('plotly')}"
    text = _DOCUMENT.replace("{%root%}", root).replace("{%plotly%}", plotly)
    return text.replace("{%light%}", css_colours(False)).replace("{%dark%}", css_colours(True))


def frame() -> Any:
    """The root of the app; the router fills `content`."""
    children = [dcc.Location(id="address"), html.Div(id="content")]
    return dmc.MantineProvider(children, theme=_THEME, defaultColorScheme="auto")


def page(
    pages: Sequence[NavLink], route: str, children: Children, above: Component | None
) -> list[Component]:
    """The header, and any lesson or opening, above a page's own content."""
    # Styles go by this class: `#page:has(…)` would restyle the whole page at every redraw.
    content = html.Main(children, id="page", className=f"on-{route or 'explore'}")
    return [masthead(pages, route), *([] if above is None else [above]), content]


def not_found(what: str, root: str) -> list[Component]:
    """The page for any other address."""
    text = [html.H1(f"There is no such {what}."), html.A("Go to the explorer", href=root)]
    return [html.Main(text, className="prose")]


def connection(
    name: str,
    controls: Positions,
    messages: list[str],
    state: Mapping[str, object],
    *,
    edits: Sequence[tuple[str, object]] = (),
    remember: bool = False,
    restore: bool = False,
) -> list[Component]:
    """What assets/core/live.js starts from, and its notices.

    The first request holds `state` and `edits`. With `remember` the browser keeps the page's link
    after each edit, and with `restore` it starts by sending that link back.
    """
    slow = "The reply is slow to arrive. The server is there, and the page is waiting for it."
    away = "The server is not answering. Your settings are safe, and the page will keep trying."
    crowded = "The server is busy with many visitors, so results are slower than usual."
    dismiss = html.Button("Dismiss", className="button", **attributes(data_dismiss="true"))
    notices: Children = [
        html.P(html.Span(id="compiling"), className="notice notice-compiling", role="status"),
        html.P(slow, className="notice notice-slow", role="status"),
        html.P(crowded, className="notice notice-crowded", role="status"),
        html.P(away, className="notice notice-away", role="alert"),
        html.Div([html.P(id="remarks"), dismiss], className="notice notice-link", role="alert"),
    ]
    page = {"page": name, "controls": controls, "remarks": messages, "state": state}
    boot: dict[str, Any] = page | {"edits": edits, "remember": remember, "restore": restore}
    return [html.Div(notices, className="notices"), dcc.Store(id=f"{name}-boot", data=boot)]
