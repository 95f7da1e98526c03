"""Apply the edits, ask for the simulations, and redraw what changed. The state is the link."""

from dash.development.base_component import Component

from btw_app.callbacks.background.run_status import request_runs
from btw_app.callbacks.protocol.edits import apply_edits
from btw_app.callbacks.protocol.page import Page
from btw_app.callbacks.protocol.reply import Download, Reply
from btw_app.callbacks.protocol.request import Request
from btw_app.callbacks.protocol.state import PageState
from btw_app.callbacks.server.services import Services
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.masthead import NavLink
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.what_if import page as layout
from btw_app.layouts.pages.what_if import report, scenario_file
from btw_app.layouts.pages.what_if.scenario_link import query_of, scenarios_of
from btw_app.layouts.pages.what_if.scenario_set import ScenarioSet, first_scenarios
from btw_app.layouts.pages.what_if.settings import WhatIfCommand, WhatIfDownload
from btw_app.layouts.settings.links import Link, pile_keys, read_link
from btw_app.layouts.settings.pile import PileSettings

from .analysis import Analysis
from .edits import REPLACING, Editor, with_followers
from .views import Results, advice_sentences, caveats, show_exceedance, show_simulated, show_theory


def open_page(query: str) -> list[Component]:
    """A link's scenarios, or else those that the browser remembers, or else some for `pile`."""
    given = Link.parse(query).pairs
    pile, messages = read_link(PileSettings, given.pop("pile", ""))
    if given.keys() - {WhatIfCommand.PIN}:
        return layout.page(*scenarios_of(query))
    scenario_set = ScenarioSet() if given else first_scenarios(pile)
    return layout.page(scenario_set, messages, restore=True, edits=list(given.items()))


def respond(services: Services, request: Request) -> Reply:
    """The scenarios after the edits, with whichever panels that changes."""
    editor, viewport = Editor(services.theory), request.viewport
    scenario_set, _ = scenarios_of(request.state.meeting)
    scenario_set, errors = apply_edits(scenario_set, request.edits, editor.apply, REPLACING)
    scenario_set, followers = with_followers(services.theory, scenario_set)
    analysis, query = Analysis(services.theory, scenario_set), query_of(scenario_set)

    runs = [analysis.run_of(column.scenario) for column in analysis.columns]
    status = request_runs(services, request, [*analysis.check_runs(), *runs])
    reply = Reply(
        PageState(meeting=query),
        query,
        controls=layout.positions_of(scenario_set),
        errors=errors,
        remarks=editor.remarks,
        flags={
            "control": scenario_set.current.pile.control.mode,
            "cost": scenario_set.current.pile.cost_kind,
            "selected": str(scenario_set.selected + 1 if scenario_set.scenarios else 0),
            "advised": str(analysis.advice.best is not None).lower(),
        },
    )
    reply.show_in_boxes(followers)
    status.show(reply, caveats(analysis))

    piles = [(c.name, c.scenario.epsilon, c.scenario.control) for c in analysis.columns]
    if reply.needs_drawing(request, "exceedance", piles, scenario_set.settings, viewport):
        show_exceedance(reply, viewport, analysis)
    if reply.needs_drawing(request, "theory", query, viewport):
        show_theory(reply, viewport, analysis)
    if reply.needs_drawing(request, "simulated", query, viewport, status.drops):
        show_simulated(reply, viewport, analysis, status.results)
    if (Command.DOWNLOAD, WhatIfDownload.SCENARIOS) in request.edits:
        reply.download = Download(name="scenarios.json", text=scenario_file.dumps(scenario_set))
    if (Command.DOWNLOAD, WhatIfDownload.REPORT) in request.edits:
        reply.download = _report(reply, analysis, status.results)
    return reply


def _report(reply: Reply, analysis: Analysis, results: Results) -> Download:
    """Drawn afresh for paper, whatever the screen's colours."""
    drawn, viewport = Reply(PageState(), texts=dict(reply.texts)), Viewport()
    show_exceedance(drawn, viewport, analysis)
    show_theory(drawn, viewport, analysis)
    show_simulated(drawn, viewport, analysis, results)
    text = report.document(
        analysis.settings,
        advice_sentences(analysis),
        drawn.tables["comparison"],
        drawn.texts,
        layout.TITLES,
        reply.query or "",
    )
    return Download(name="what-if-report.html", text=text, figures=drawn.figures)


PAGE = Page(
    layout.NAME,
    NavLink("what-if", "What if", pile_keys(PileSettings), keeps_own_pile=True),
    open_page,
    respond,
    outputs=("advice",),
)
