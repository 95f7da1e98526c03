"""The page `/what-if`. Its whole state is the link's query string."""

from dataclasses import replace
from typing import Any

from dash import Dash

from btw_core.decision.scenario import Appraisal

from . import layouts
from .cache import key_of
from .live import Reply, Request, apply_edits, connect_page, part
from .services import Services
from .steering import steer
from .what_if_edits import REPLACING, Meeting, edited
from .what_if_views import (
    Analysis,
    Results,
    advice_sentences,
    caveats,
    show_exceedance,
    show_simulated,
    show_theory,
)


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "what-if", ["advice"], respond)


def open_page(query: str) -> Any:
    """A link's meeting, or else the one that the browser remembers, or else one for `pile`."""
    given, _ = layouts.links.parsed(query)
    pile, messages = layouts.links.values_of(layouts.fields.POLICY, given.pop("pile", ""))
    if given.keys() - {"pin"}:
        meeting, messages = layouts.meeting.meeting_of(query)
        boot: dict[str, Any] = {}
    else:
        meeting = Meeting() if given else layouts.meeting.opening_meeting(pile)
        boot = {"restore": True, "edits": list(given.items())}
    state = {"meeting": layouts.meeting.query_of(meeting)}
    return layouts.what_if.page(meeting, messages, state=state, **boot)


def respond(services: Services, request: Request) -> Reply:
    """Apply the edits, steer the simulations, and redraw what changed."""
    remarks: list[str] = []

    def recommended_mu(meeting: Meeting) -> float | None:
        best = Analysis(services.theory, meeting).advice.best
        if best is None:
            return None
        return best.mu if best.held_by else layouts.formatting.rounded(best.mu)

    def apply(meeting: Meeting, name: str, value: object) -> Meeting:
        if name == "control":
            meeting, _ = _with_followers(services, meeting)
        return edited(meeting, name, value, remarks, recommended_mu)

    meeting, _ = layouts.meeting.meeting_of(part(request.state, "meeting", ""))
    meeting, errors = apply_edits(meeting, request.edits, apply, REPLACING)
    meeting, followers = _with_followers(services, meeting)
    analysis, query = Analysis(services.theory, meeting), layouts.meeting.query_of(meeting)

    runs = [analysis.run_of(column.scenario) for column in analysis.columns]
    steered = steer(services, request, [*analysis.check_runs(), *runs])
    reply = Reply(
        {"meeting": query},
        controls=layouts.what_if.positions_of(meeting),
        errors=errors,
        flags={name: meeting.current.values[name] for name in ("control", "cost")},
        query=query,
        remarks=remarks,
    )
    reply.show_in_boxes(followers)
    reply.flags["selected"] = str(meeting.selected + 1 if meeting.scenarios else 0)
    reply.flags["advised"] = str(analysis.advice.best is not None).lower()
    steered.show(reply, caveats(analysis))

    piles = [(c.name, c.scenario.epsilon, c.scenario.control) for c in analysis.columns]
    if reply.is_stale(request, "exceedance", key_of(piles, meeting.settings, request.look)):
        show_exceedance(reply, request.look, analysis)
    if reply.is_stale(request, "theory", key_of(query, request.look)):
        show_theory(reply, request.look, analysis)
    if reply.is_stale(request, "simulated", key_of(query, request.look, steered.cascades)):
        show_simulated(reply, request.look, analysis, steered.results)
    if ("download", "scenarios") in request.edits:
        reply.download = {"name": "scenarios.json", "text": layouts.scenario_file.dumps(meeting)}
    if ("download", "report") in request.edits:
        reply.download = _report(reply, analysis, steered.results)
    return reply


def _with_followers(services: Services, meeting: Meeting) -> tuple[Meeting, dict[str, str]]:
    analysis = Analysis(services.theory, meeting)
    appraisal = analysis.appraisal(analysis.scenario)
    known = (appraisal.state.mu, appraisal.force) if isinstance(appraisal, Appraisal) else None
    values, texts = layouts.fields.with_followers(meeting.current.values, known)
    return meeting.with_current(replace(meeting.current, values=values)), texts


def _report(reply: Reply, analysis: Analysis, results: Results) -> dict[str, Any]:
    """Drawn afresh for paper, whatever the screen's colours."""
    page, look = Reply({}, texts=dict(reply.texts)), layouts.figures.style.Look()
    show_exceedance(page, look, analysis)
    show_theory(page, look, analysis)
    show_simulated(page, look, analysis, results)
    text = layouts.report.document(
        analysis.meeting.settings,
        advice_sentences(analysis),
        page.tables["comparison"],
        page.texts,
        layouts.what_if.TITLES,
        reply.query or "",
    )
    return {"name": "what-if-report.html", "text": text, "figures": page.figures}
