"""The panel of `/networks` that sets a record of past events against its fit."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components import panels
from btw_app.layouts.components.controls import attributes, controls_in
from btw_app.layouts.figures import style
from btw_app.layouts.figures.style import Figure, Viewport
from btw_app.layouts.settings.declaration import Group
from btw_core.errors import InputError
from btw_core.measures.units import UNIT
from btw_core.parameters import Quantity
from btw_core.records import verdict
from btw_core.records.fitting import RecordFit, curves_of

from .settings import NetworksSettings


class FitStage(StrEnum):
    """How far a record has come. The values are CSS names."""

    NONE = "none"
    FITTING = "fitting"
    REFUSED = "refused"
    CUTOFF = "cutoff"  # The system has no values, so there is no ε.
    MISSED = "missed"
    HOLDS = "holds"
    USED = "used"


@dataclass(frozen=True, eq=False)
class FitState:
    """A record, with as much of its fit as there is. A refused one has a `problem` and no fit."""

    stage: FitStage = FitStage.NONE
    name: str = ""
    notes: tuple[str, ...] = ()
    fit: RecordFit | None = None
    unit: str = ""  # The record's, or else that of the system's values.
    problem: str = ""
    share: float = 0  # Of the simulations.

    def refused(self, cause: object) -> "FitState":
        """With the cause in place of every number."""
        return replace(self, stage=FitStage.REFUSED, fit=None, problem=str(cause))

    def applied_to(self, settings: NetworksSettings) -> NetworksSettings:
        """The settings with this fit's ε, its range, the rate of events and the unit."""
        fit = self.fit
        if not (fit and fit.fits and fit.epsilon and fit.epsilon_interval):
            raise InputError("There is no fit that holds for these settings.")
        epsilon, low, high = verdict.rounded(fit.epsilon, fit.epsilon_interval)
        rate = verdict.rounded_rate(fit)
        is_damage = settings.of is Quantity.DAMAGE
        edits = {
            "of": Quantity.DAMAGE,
            "threshold": settings.threshold if is_damage else None,
            "epsilon": epsilon,
            "epsilon-low": low,
            "epsilon-high": high,
            "events-per-year": rate,
            "event-size": rate and fit.floor,
            "unit": self.unit[: UNIT.longest] or settings.fit.unit * is_damage,
            "fit": verdict.source_sentence(fit, self.name),
        }
        for key, value in edits.items():
            settings = settings.edited(key, value)
        return settings


def panel(settings: NetworksSettings) -> Component:
    """It is shown only while there is a record."""
    words = [
        html.P(id="record-verdict", role="status"),
        html.Progress(id="record-share", max="1", **attributes(aria_label="Progress of the fit")),
        html.P(id="record-findings"),
        html.Div(controls_in(Group.RECORD, settings), className="record-fields"),
        html.P(id="record-notes", className="hint"),
    ]
    body = [
        html.Div(words, className="record-words"),
        panels.plot("record-chart", "The share of events of at least each size, against the fit"),
    ]
    return panels.panel("record", "The record and its fit", [panels.export("record-chart")], body)


def texts(state: FitState) -> dict[str, str]:
    """By element. The verdict waits for the system's own law, which may overrule the cutoff's."""
    fit, findings, notes = state.fit, [], state.notes
    if fit is None or state.stage is FitStage.FITTING:
        waiting = "Simulating this system at a range of ε…" if fit else "Fitting the record…"
        answer = state.problem or waiting
    else:
        answer, gap = verdict.headline_parts(fit)
        gap = f"The record against the fit: {gap[0].lower()}{gap[1:]}"
        findings = [verdict.epsilon_sentence(fit), verdict.events_sentence(fit)]
        cutoff = [verdict.cutoff_sentence(fit)]
        findings += cutoff * (fit.epsilon is None)
        notes = (
            gap,
            *cutoff * bool(fit.epsilon and fit.cutoff_fits),
            *verdict.caveats(fit),
            *notes,
        )
    return {
        "record-verdict": answer,
        "record-findings": " ".join(findings),
        "record-notes": " ".join(notes),
        "record-share": f"{state.share:.3g}",
    }


def figure(viewport: Viewport, fit: RecordFit, unit: str) -> Figure:
    """On log axes, where a cutoff shows as a bend."""
    curves = curves_of(fit)
    data = [style.line(viewport, "uncontrolled", "Cutoff law", curves.sizes, curves.cutoff_law)]
    if curves.system_law is not None:
        data.append(style.line(viewport, "control", "This system", curves.sizes, curves.system_law))
    data.append(style.points(viewport, "ink", "The record", curves.sizes, curves.record, size=5))
    low, high = math.log10(fit.floor), math.log10(curves.sizes[-1])
    title = "Size of an event" + f" ({style.escaped(unit)})" * bool(unit)
    ticks = {"dtick": "D2" if high - low < 2.2 else math.ceil((high - low) / 6)}
    return style.figure(
        viewport,
        data,
        f"record {fit.floor} {fit.events}",
        style.LEGEND_ABOVE,
        xaxis=style.axis(
            viewport, title, type="log", range=[low - 0.05, high + 0.08], tickformat=",~g", **ticks
        ),
        yaxis=style.log_axis(
            viewport, "Share at least this large", -math.log10(3 * fit.events), 0.1
        ),
        showlegend=True,
        margin=style.margin(viewport, legend_rows=1 + viewport.cramped),
    )
