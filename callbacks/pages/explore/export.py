"""An interactive figure: the page's own reply at each stop of one slider, recorded in a file.

Stops are computed one at a time, as if a visitor had moved the slider and waited. So an export
takes no more of the server than a visitor does, and ends when nobody asks for it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import flask
import numpy as np
from dash import Dash
from flask import Flask, Response

from btw_app.callbacks.cache.store import key_of
from btw_app.callbacks.protocol.reply import Reply, as_json
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.protocol.untrusted import entry
from btw_app.callbacks.server.services import Services
from btw_app.layouts.figures.style import Figure, Viewport
from btw_app.layouts.pages.explore import opening, standalone
from btw_app.layouts.pages.explore.settings import ExploreSettings, Panel
from btw_app.layouts.settings.links import query_of, read_link
from btw_core.errors import InputError, SandpileError
from btw_core.jobs import Stage
from btw_core.parameters import EPSILON, FORCE, MU, NODES, Choice, quoted

Respond = Callable[[Services, Request], Reply]

CHART = Choice("chart", "The chart", "", Panel.COST, standalone.TITLES)
_STOPS = 16
_VIEWPORTS = {
    f"{scheme} {size}": Viewport(scheme == "dark", width=width)
    for scheme in ("light", "dark")
    for size, width in (("wide", 85), ("narrow", 23))
}
_NOT_DRAWN = ("hovertemplate", "hoverinfo", "customdata", "meta")


class Unfinished(NamedTuple):
    """How much is done, and after how many milliseconds to ask again."""

    share: float
    stage: str
    wait: int


@dataclass(frozen=True)
class FigureExport:
    """A chart, and the slider that is to move it."""

    settings: ExploreSettings
    chart: Panel
    slider: str

    @classmethod
    def of(cls, settings: ExploreSettings, chart: Panel, slider: str | None) -> Self:
        """Refuses a slider that would not move the chart. Without one it takes the first."""
        offered = sliders_for(settings, chart)
        if slider is not None and slider not in offered:
            raise InputError(
                f"The slider {quoted(slider)} does not move this chart; "
                f"choose from {', '.join(offered)}."
            )
        return cls(replace(settings, panel=Panel.ALL), chart, slider or offered[0])

    @property
    def start(self) -> float:
        """The slider's value in the settings."""
        return float(self.settings.as_dict()[self.slider])

    @property
    def stops(self) -> list[float]:
        """The start, and the roundest value from each stretch of the page's own slider."""
        stops = ExploreSettings.declared()[self.slider].stops
        if self.slider == NODES.name:  # The largest networks take minutes, or are refused.
            stops = tuple(stop for stop in stops if stop <= max(self.start, NODES.default))
        stretches = np.array_split(stops, min(_STOPS, len(stops)))
        return sorted({self.start, *(min(own.tolist(), key=_roundness) for own in stretches)})

    def advance(self, services: Services, respond: Respond, visitor: str) -> Unfinished | str:
        """Work on the first stop that is not in the cache. With none left, return the file."""
        stops, recorded = self.stops, []
        for done, value in enumerate(stops):
            settings = self.settings.edited(self.slider, value)
            key = key_of("export", query_of(settings), self.chart, self.slider)
            if (stop := services.steps.get(key)) is not None:
                recorded.append(stop)
                continue
            is_simulated = standalone.is_simulated(settings, self.chart)
            # No simulation starts for a request that is not at rest.
            request = Request(visitor, PageState(settings.as_dict()), [], is_simulated, Viewport())
            reply, stage = respond(services, request), f"Stop {done + 1} of {len(stops)}"
            if is_simulated and reply.flags["run"] == Stage.FAILED:
                raise InputError(reply.texts["caveats"])
            if is_simulated and reply.flags["run"] not in (Stage.DONE, Stage.LONGEST):
                share = float(reply.texts["run-share"]) * (reply.flags["run"] == Stage.MEASURING)
                return Unfinished((done + share) / len(stops), stage, reply.poll or 250)
            replies = {
                name: respond(services, replace(request, viewport=viewport))
                for name, viewport in _VIEWPORTS.items()
            }
            services.steps.set(key, self._recorded(settings, replies))
            return Unfinished((done + 1) / len(stops), stage, 0)
        start = stops.index(self.start)
        settings = self.settings.edited(self.slider, self.start)
        return standalone.figure_file(settings, self.chart, self.slider, recorded, start)

    def _recorded(self, settings: ExploreSettings, replies: dict[str, Reply]) -> str:
        reply = next(iter(replies.values()))
        note = f"{reply.texts['run-stage']}. {reply.texts['caveats']}"
        stop = {
            "value": standalone.value_of(settings, self.slider),
            "sentence": reply.children["headline"],
            "note": note if standalone.is_simulated(settings, self.chart) else "",
            "figures": {name: _drawn(own.figures[self.chart]) for name, own in replies.items()},
        }
        return as_json(stop).decode()


def sliders_for(settings: ExploreSettings, chart: Panel) -> list[str]:
    """The keys of the sliders that move a chart. μ and the force would end a rule."""
    control = [] if settings.control.rule else [MU.name, FORCE.name]
    costs = [own.name for own in settings.cost.parameters] if chart is Panel.COST else []
    size = [NODES.name] if standalone.is_simulated(settings, chart) else []
    return [*control, *standalone.control_keys(settings), EPSILON.name, *costs, *size]


def add_routes(respond: Respond, app: Dash, services: Services) -> None:
    """For assets/pages/explore/export.js, which asks for the sliders and then for the file."""
    server: Flask = app.server
    prefix = app.config.routes_pathname_prefix

    @server.post(f"{prefix}api/export")
    def export_figure() -> tuple[dict[str, object], int]:
        data = flask.request.get_json()
        try:
            settings, _ = read_link(ExploreSettings, entry(data, "query", ""))
            chart = CHART.parse(entry(data, "chart", ""))
            if not (slider := entry(data, "slider", "")):
                keys = sliders_for(settings, chart)
                return {"sliders": [[key, standalone.label_of(key)] for key in keys]}, 200
            export, visitor = FigureExport.of(settings, chart, slider), Request.read(data).visitor
            with services.replies.turn(visitor):
                answer = export.advance(services, respond, visitor)
        except SandpileError as error:
            return {"error": str(error)}, 400
        return {"file": answer} if isinstance(answer, str) else answer._asdict(), 200

    @server.get(f"{prefix}{opening.EXPORT_ROUTE}")
    def export_pile() -> Response:
        return Response(standalone.pile_file(), mimetype="text/html")


def _roundness(value: float) -> tuple[int, bool, bool]:
    """Fewer digits come first, and among single ones 1, then 2 and 5."""
    digits = f"{abs(value):e}".partition("e")[0].replace(".", "").rstrip("0")
    return len(digits), digits != "1", not digits.endswith(("2", "5"))


def _drawn(figure: Figure) -> Figure:
    """Without what only hovering or the legend shows. Single precision halves the file."""
    data = [
        {key: value for key, value in trace.items() if key not in _NOT_DRAWN}
        | {axis: np.clip(trace[axis], -1e38, 1e38).astype(np.float32) for axis in "xy"}
        for trace in figure["data"]
        if trace.get("visible", True) is True
    ]
    return {"data": data, "layout": figure["layout"]}
