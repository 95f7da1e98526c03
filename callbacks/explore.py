"""The page `/`: apply the edits, steer the simulation, and redraw what changed."""

import math
from dataclasses import asdict, replace
from typing import Any

from dash import Dash

from btw_core.errors import InputError
from btw_core.parameters import Choice
from btw_core.simulation.caveats import cutoff_caveat, run_caveats

from . import layouts
from .cache import key_of
from .explore_views import Theory, Values, show_comparison, show_theory, theory_of
from .live import Reply, Request, connect_page, part
from .run_buttons import RunChoice
from .runs import Progress, RunSettings
from .services import Services

_FIELDS = layouts.fields.EXPLORE


def connect(app: Dash, services: Services) -> None:
    """Register the page's callbacks."""
    connect_page(app, services, "explore", ["headline"], respond)


def open_page(query: str) -> Any:
    """The page that a link describes."""
    return layouts.explore.page(*layouts.links.values_of(_FIELDS, query))


def respond(services: Services, request: Request) -> Reply:
    """Theory and simulated points leave in one reply, so they cannot be of different settings."""
    values, errors = _apply_edits(services, request)
    theory = theory_of(services.theory, values)
    values, controls = _with_derived(values, theory)

    run = RunSettings(values["epsilon"], theory.scenario.control, values["nodes"], values["seed"])
    choice = RunChoice.read(request.state.get("run"), key_of(run)).after(request.edits)
    target = run.cascades(choice.level)
    progress = _steer(services, request, run, target, choice.stopped)

    look = request.look
    if values["panel"] != "all" and not look.narrow:
        look = replace(look, font_size=look.em(1.25))
    drawn = {"theory": key_of(values, look), "joint": key_of(values, look, progress.cascades)}
    stale = {name for name in drawn if part(request.state.get("drawn"), name, "") != drawn[name]}
    stage = "longest" if progress.stage == "done" and choice.longest else progress.stage
    caveats = _caveats(theory, run, progress)
    reply = Reply(
        {"values": values, "run": asdict(choice), "drawn": drawn},
        texts=layouts.status.texts(
            progress.stage, progress.share, progress.cascades, target, caveats
        ),
        controls=controls,
        errors=errors,
        flags={name: values[name] for name in ("control", "cost", "panel")} | {"run": stage},
        query=layouts.links.query_of(_FIELDS, values),
        poll=(250 if progress.result else 30) if progress.active else None,
    )
    if "theory" in stale:
        show_theory(reply, look, theory)
    if "joint" in stale:
        show_comparison(reply, look, theory, values, progress.result)
    return reply


def _apply_edits(services: Services, request: Request) -> tuple[Values, dict[str, str]]:
    """A bad edit leaves its setting as it was, with a message."""
    values, _ = layouts.fields.read(_FIELDS, part(request.state, "values", {}))
    errors: dict[str, str] = {}
    for name, value in request.edits:
        errors.pop(name, None)
        try:
            values = _edited(services, values, name, value)
        except InputError as error:
            errors[name] = str(error)
    return values, errors


def _edited(services: Services, values: Values, name: str, value: object) -> Values:
    if name == "run":
        return values
    if name == "preset":
        return layouts.presets.values_of(value)
    if name == "panel" and value == values["panel"]:
        value = "all"
    if name == "mu" and value == "best":
        best = theory_of(services.theory, values).curve
        # Rounding an end of the range could step over it.
        value = best.mu_star if best.end else layouts.formatting.rounded(best.mu_star)
    return layouts.fields.edited(_FIELDS, values, name, value)


def _with_derived(values: Values, theory: Theory) -> tuple[Values, layouts.controls.Positions]:
    """Let μ and the force follow when they are not the control, so a switch starts from here."""
    values, texts = dict(values), {}
    state = theory.outcome and theory.outcome.mechanistic
    for name in {"mu", "force"} - {values["control"]}:
        derived, field = getattr(state, name, math.nan), _FIELDS[name]
        if state and not isinstance(field, Choice):
            values[name] = min(max(layouts.formatting.rounded(derived, 4), field.low), field.high)
        texts[name] = layouts.formatting.number(derived, 4).replace(",", "")
    controls = layouts.explore.positions_of(values)
    for name, text in texts.items():
        controls[name]["box"] = text
    return values, controls


def _steer(
    services: Services, request: Request, run: RunSettings, target: int, stopped: bool
) -> Progress:
    if not stopped:
        return services.jobs.watch(request.visitor, {run: target}, start=request.resting)[0]
    services.jobs.watch(request.visitor, {})
    progress = services.jobs.peek(run, target)
    return replace(progress, stage="stopped") if progress.stage == "idle" else progress


def _caveats(theory: Theory, run: RunSettings, progress: Progress) -> list[str]:
    cutoff = theory.outcome and cutoff_caveat(run.epsilon, theory.outcome.state.mu, run.nodes)
    caveats = [cutoff] if cutoff else []
    if progress.result:
        caveats += run_caveats(progress.result)
    if progress.stage == "failed":
        caveats.append("The server could not run this simulation. Try a smaller network.")
    return caveats
