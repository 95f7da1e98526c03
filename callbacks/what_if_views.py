"""From a meeting to what its panels show."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from btw_core.control import Control
from btw_core.decision.advice import Advice, Constraints, advise
from btw_core.decision.cost import PowerCost
from btw_core.decision.optimum import CostCurve, cost_curve
from btw_core.decision.risk import Catastrophe
from btw_core.decision.scenario import Appraisal, Scenario, appraise
from btw_core.decision.sensitivity import optimum_map, sensitivity
from btw_core.simulation.caveats import cutoff_caveat, has_priced_tail
from btw_core.simulation.result import SimulationResult
from btw_core.theory.models import size_law

from . import layouts
from .cache import Store
from .live import Reply
from .runs import RunSettings

Check = layouts.figures.what_if.Check
Column = layouts.comparison.Column
Look = layouts.figures.style.Look
Results = dict[RunSettings, SimulationResult | None]

_CHECKED_SHARES = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9])


@dataclass(frozen=True)
class Analysis:
    """A meeting's theory, taken from the cache piece by piece as it is needed."""

    store: Store
    meeting: layouts.meeting.Meeting

    @cached_property
    def catastrophe(self) -> Catastrophe:
        """What the meeting fears."""
        return Catastrophe(self.meeting.settings["threshold"], self.meeting.settings["horizon"])

    @cached_property
    def constraints(self) -> Constraints:
        """What the recommendation must respect."""
        return Constraints(*(self.meeting.settings[n] for n in layouts.meeting.CONSTRAINTS))

    @cached_property
    def scenario(self) -> Scenario:
        """The selected scenario."""
        return layouts.fields.scenario_of(self.meeting.current.values | self.meeting.settings)

    @cached_property
    def columns(self) -> list[Column]:
        """The baseline, then each scenario."""
        named = [("No control", "uncontrolled", self.scenario.uncontrolled())]
        for position, pinned in enumerate(self.meeting.scenarios, 1):
            scenario = layouts.fields.scenario_of(pinned.values | self.meeting.settings)
            named.append((pinned.name, f"scenario {position}", scenario))
        return [Column(*column, self.appraisal(column[2])) for column in named]

    @cached_property
    def advice(self) -> Advice:
        """For the selected scenario's pile and costs."""
        pile = self.scenario
        arguments = pile.epsilon, pile.cost, self.catastrophe, self.constraints
        return self.store.call(advise, *arguments, model=pile.model)

    @cached_property
    def curve(self) -> CostCurve:
        """Its cost against μ."""
        pile = self.scenario
        return self.store.call(cost_curve, pile.epsilon, pile.cost, model=pile.model)

    def appraisal(self, scenario: Scenario) -> Appraisal | Exception:
        """Any scenario's numbers."""
        return self.store.call(appraise, scenario, self.catastrophe)

    def run_of(self, scenario: Scenario) -> RunSettings:
        """The simulation behind a column."""
        nodes, seed = self.meeting.settings["nodes"], self.meeting.settings["seed"]
        return RunSettings(scenario.epsilon, scenario.control, nodes, seed, self.catastrophe)

    def check_runs(self) -> list[RunSettings]:
        """The simulations of "check by simulation", if it is on."""
        if self.meeting.settings["check"] == "off":
            return []
        run = replace(self.run_of(self.scenario), catastrophe=Catastrophe())
        mus = (_CHECKED_SHARES * self.curve.mu[-1]).round(3).tolist()
        return [replace(run, control=Control(mu=mu)) for mu in mus]


def advice_sentences(analysis: Analysis) -> list[str]:
    """The recommendation, or why there is none, and how the selected scenario compares."""
    sentences, own = _recommendation(analysis), analysis.appraisal(analysis.scenario)
    if analysis.meeting.scenarios and isinstance(own, Appraisal):
        sentences.append(layouts.recommendation.selected(_words(analysis), own))
    return sentences


def _recommendation(analysis: Analysis) -> list[str]:
    words, best = _words(analysis), analysis.advice.best
    if best is None:
        return layouts.recommendation.refusal(
            words, analysis.catastrophe, analysis.constraints, analysis.advice
        )
    at_best = analysis.appraisal(replace(analysis.scenario, control=Control(mu=best.mu)))
    baseline = analysis.columns[0].appraisal
    if not (isinstance(at_best, Appraisal) and isinstance(baseline, Appraisal)):
        reason = at_best if isinstance(at_best, Exception) else baseline
        return [f"|There is no recommendation.| {reason}"]
    return layouts.recommendation.sentences(words, analysis.catastrophe, best, at_best, baseline)


def show_theory(reply: Reply, look: Look, analysis: Analysis) -> None:
    """The advice and its sensitivity, which no simulation touches."""
    words, scenario, meeting = _words(analysis), analysis.scenario, analysis.meeting
    figures, store, c = layouts.figures, analysis.store, meeting.current.values["c"]
    reply.children["advice"] = layouts.headline.listed(advice_sentences(analysis))
    rows = store.call(sensitivity, scenario.epsilon, scenario.cost, scenario.model)
    reply.figures["sensitivity"] = figures.sensitivity.shifts(
        look, scenario.model, analysis.curve, rows
    )
    here = (scenario.epsilon, scenario.cost.alpha) if isinstance(scenario.cost, PowerCost) else None
    reply.figures["map"] = figures.sensitivity.optimum_map(
        look, store.call(optimum_map, c, scenario.model), here
    )
    reply.texts |= words.relabelled() | layouts.what_if.captions(meeting, words)


def show_exceedance(reply: Reply, look: Look, analysis: Analysis) -> None:
    """The one panel that no cost touches."""
    reply.figures["exceedance"] = layouts.figures.what_if.exceedance(
        look, _words(analysis), analysis.columns, analysis.catastrophe.threshold
    )


def show_simulated(reply: Reply, look: Look, analysis: Analysis, results: Results) -> None:
    """The table and the cost curve, with whatever has been simulated so far."""
    words, scenario = _words(analysis), analysis.scenario
    columns = [replace(c, result=results[analysis.run_of(c.scenario)]) for c in analysis.columns]
    table = layouts.comparison.table(columns, words, analysis.catastrophe)
    reply.tables["comparison"], reply.sheets["comparison"] = table
    checks = [_check(scenario, result) for run in analysis.check_runs() if (result := results[run])]
    reply.figures["check"] = layouts.figures.what_if.cost_check(
        look, words, scenario.model, analysis.curve, analysis.advice, checks
    )
    reply.texts["note-comparison"] = layouts.comparison.footnote(columns, words)
    reply.texts["note-check"] = layouts.what_if.check_caption(
        [c.mu for c in checks if not c.trusted]
    )


def caveats(analysis: Analysis) -> list[str]:
    """The scenarios whose simulation is too small a network for them."""
    nodes, found = analysis.meeting.settings["nodes"], []
    for column in analysis.columns:
        if isinstance(column.appraisal, Appraisal):
            caveat = cutoff_caveat(column.scenario.epsilon, column.appraisal.state.mu, nodes)
            found += [f"{column.name}: {caveat}"] if caveat else []
    return found


def _words(analysis: Analysis) -> layouts.framings.Framing:
    return layouts.framings.FRAMINGS[analysis.meeting.settings["framing"]]


def _check(scenario: Scenario, result: SimulationResult) -> Check:
    mu = result.control.mu_at(0)
    law = size_law(scenario.model, scenario.epsilon, mu)
    return Check(mu, result.cost(scenario.cost), has_priced_tail(result, scenario.cost, law))
