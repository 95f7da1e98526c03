"""HTML files that need no server: a chart with one slider, and the opening's pile.

They hold recorded results, and the scripts in assets/standalone/ that show them.
"""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path

from btw_app.layouts.figures.style import FONT
from btw_app.layouts.settings.links import query_of
from btw_app.layouts.settings.pile import COST, CostKind
from btw_app.layouts.settings.rules import PLACEMENT
from btw_core import __version__
from btw_core.control import Aim, ControlMode
from btw_core.parameters import EPSILON, INSPECT, NODES, Number

from . import opening
from .settings import ExploreSettings, Panel

TITLES = {
    Panel.DISTRIBUTION: "How often cascades of each size happen",
    Panel.PHASE: "Distance from criticality",
    Panel.COST: "Expected cost of a drop",
}
_ASSETS = Path(__file__).parents[3] / "assets"
_NO_REQUESTS = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)


def figure_file(
    settings: ExploreSettings, chart: Panel, slider: str, stops: list[str], start: int
) -> str:
    """`stops` holds the JSON of each place of the slider, and the file opens at `start`."""
    body = f"""<h1>{TITLES[chart]}</h1>
<div id="sentences" class="stack" aria-live="polite"></div>
<ul id="legend" aria-label="Legend"></ul>
<div id="chart" role="img" aria-label="Chart: {TITLES[chart]}"></div>
<div id="notes" class="stack hint"></div>
<div class="slider">
<label for="slider">{_typeset(label_of(slider))} = <b id="value"></b></label>
<input id="slider" type="range" max="{len(stops) - 1}" value="{start}" autocomplete="off">
</div>
<p id="settings" class="hint" data-link="/?{escape(query_of(settings))}">\
{_typeset(_in_words(settings, chart, slider))} Sandpile Control {__version__}.</p>"""
    scripts = ["standalone/chart.js", "standalone/figure.js"]
    return _document(TITLES[chart], body, f"[{','.join(stops)}]", scripts)


def pile_file() -> str:
    """The opening's two drops, with its words."""
    first, second, third = opening.captions()
    under_way = "Another grain", "Each toppling may overload a full neighbour, which topples next."
    captions = "".join(
        f"<div><h2>{escape(title)}</h2><p>{escape(text)}</p></div>"
        for title, text in (first, second, under_way, third)
    )
    body = f"""<h1>A toppling sandpile</h1>
<div class="film">
<div id="opening-pile" role="img" aria-label="{opening.DESCRIPTION}"></div>
<div id="captions" class="stack" aria-live="polite">{captions}</div>
</div>
<div class="actions">
<button id="play" class="button primary">Play</button>
<button id="step" class="button">Step</button>
<p id="count" role="status"></p>
</div>
<p class="hint">A recorded run with dissipation ε = {EPSILON.default}. Orange nodes are full, and a
red ring marks those that have toppled. Sandpile Control {__version__}.</p>"""
    assets = ["pages/explore/opening.css", "pages/explore/film.js", "standalone/pile.js"]
    return _document("A toppling sandpile", body, opening.recorded_drops()[0], assets)


def label_of(slider: str) -> str:
    """A slider's name, with its symbol if it has one."""
    parameter = ExploreSettings.declared()[slider].parameter
    assert isinstance(parameter, Number)
    return parameter.label + ("" if " " in parameter.symbol else f" {parameter.symbol}")


def value_of(settings: ExploreSettings, slider: str) -> str:
    """A slider's value, for reading."""
    return f"{settings.as_dict()[slider]:,.12g}".replace("-", "−")


def is_simulated(settings: ExploreSettings, chart: Panel) -> bool:
    """Whether the chart or its sentence shows anything from a simulation."""
    return chart is not Panel.COST or settings.control.aim != Aim.RANDOM


def control_keys(settings: ExploreSettings) -> tuple[str, ...]:
    """The sliders of the chosen aim or rule."""
    control = settings.control
    return control.rule_keys if control.rule or control.aim == Aim.RANDOM else (INSPECT.name,)


def _in_words(settings: ExploreSettings, chart: Panel, slider: str) -> str:
    """The settings that the slider leaves fixed."""

    def named(keys: Iterable[str]) -> list[str]:
        return [f"{label_of(key)} = {value_of(settings, key)}" for key in keys if key != slider]

    control, parts = settings.control, named([EPSILON.name])
    if control.mode is not ControlMode.NONE:
        parts += named([control.mode])
    elif not control.rule:
        parts.append("No control")
    if control.aim != Aim.RANDOM:
        aim = PLACEMENT.options[control.aim]
        parts += [aim if control.rule else f"Aim: {aim.lower()}", *named(control_keys(settings))]
    # The cost chart also draws the function that is not chosen, unless it has simulated points.
    others = [] if is_simulated(settings, chart) else list(CostKind)
    for kind in dict.fromkeys([settings.cost_kind, *others]):
        numbers = ", ".join(
            f"{own.symbol} = {value_of(settings, own.name)}"
            for own in settings.costs.function(kind).parameters
            if own.name != slider
        )
        which = "Cost" if kind is settings.cost_kind else "Dashed"
        parts.append(f"{which}: {COST.options[kind].lower()}, {numbers}")
    if is_simulated(settings, chart):
        parts += ["Random 3-regular network", *named([NODES.name]), f"Seed {settings.method.seed}"]
    return ". ".join([*parts, f"{settings.method.model.capitalize()} model."])


def _typeset(text: str) -> str:
    """Text as HTML, with the subscript of `m_OK` lowered."""
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", escape(text))


def _document(title: str, body: str, recording: str, assets: list[str]) -> str:
    shared = ["core/base.css", "core/sketch.js", "standalone/standalone.css", "standalone/theme.js"]
    styles, scripts = (
        "".join((_ASSETS / n).read_text("utf-8") for n in shared + assets if n.endswith(kind))
        for kind in (".css", ".js")
    )
    inert = recording.replace("<", "\\u003c")  # No text can then end its element.
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_NO_REQUESTS}">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>body {{ font-family: {FONT}; }}
{styles}</style>
</head>
<body>
<main>
{body}
<noscript>This figure needs JavaScript.</noscript>
</main>
<script id="recording" type="application/json">{inert}</script>
<script>{scripts}</script>
</body>
</html>
"""
