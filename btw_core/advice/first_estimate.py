"""What theory says at once about the paper's network, in the form that a study gives."""

from dataclasses import replace
from functools import lru_cache

from btw_core.control import Control, is_aimed, is_uncontrolled
from btw_core.errors import SandpileError
from btw_core.measures.catastrophe import Catastrophe
from btw_core.measures.sourced import Source, certain
from btw_core.parameters import Model, Quantity
from btw_core.protection import Protection
from btw_core.simulation.measurement import SUITED_CHANCE, round_size
from btw_core.theory.models import solve
from btw_core.theory.outcome import stationary_states
from btw_core.theory.risk import assess
from btw_core.theory.state import State

from .levers.control import ALONE, BEST_MU
from .model_costs import advise, cost_curve
from .option import Option, broken_limits, control_bill, redirected
from .question import Constraints, Question
from .recommendation import Recommendation, cheapest, raises_risk


def first_estimate(question: Question, model: str) -> Recommendation | None:
    """No control by the exact solution, and the best μ by the model. Theory counts only size."""
    if question.of != Quantity.SIZE:
        return None
    exact = theory_state(question.epsilon, Control(), model)
    assert exact is not None
    catastrophe = question.catastrophe(round_size(exact.law("size").quantile(1 - SUITED_CHANCE)))
    mus = _best_mu(question, catastrophe, model) if question.steering else []
    controls = [Control(), *map(Control, mus)]
    options = [o for c in controls if (o := theory_option(question, catastrophe, c, model))]
    best, alone = cheapest(options), options[0]
    safer = cheapest([alone]) if best and raises_risk(best, alone) else None
    return Recommendation(catastrophe, tuple(options), best, safer, _question=question)


def _best_mu(question: Question, catastrophe: Catastrophe, model: str) -> list[float]:
    """The model's, unless it is no control or none is allowed. With no limit it is found faster."""
    epsilon, limits = question.epsilon, question.constraints
    if limits == Constraints():
        return [cost_curve(epsilon, question.cost, model=model).mu_star]
    best = advise(epsilon, question.cost, catastrophe, limits, model=model).best
    return [best.mu] if best and best.force else []


@lru_cache(maxsize=512)
def theory_state(epsilon: float, control: Control, model: str) -> State | None:
    """The best theory for this control, with the mechanistic model's force, if there is any."""
    if is_aimed(control) or control.rule:
        return None
    if is_uncontrolled(control):
        return solve(epsilon, model=Model.EXACT)
    try:
        mechanistic, own = stationary_states(epsilon, control, model)
    except SandpileError:
        return None
    return replace(own, force=mechanistic.force, psi=mechanistic.psi)


def theory_option(
    question: Question, catastrophe: Catastrophe, control: Control, model: str
) -> Option | None:
    """A control's figures on an infinite 3-regular graph, if theory has them."""
    state = theory_state(question.epsilon, control, model)
    if state is None or state.psi is None or catastrophe.of != Quantity.SIZE:
        return None
    source = Source.EXACT if state.model == Model.EXACT else Source.MODEL
    risk = assess(state, question.cost, catastrophe)
    mu, full, force, horizon_chance = (
        certain(float(value), source)
        for value in (state.mu, state.psi[-1], state.force or 0, risk.horizon_chance)
    )
    parts = risk.benefit, risk.small_cost, risk.large_cost, risk.expected_cost
    benefit, small_cost, large_cost, expected_cost = (certain(part, source) for part in parts)
    proposal = ALONE if is_uncontrolled(control) else replace(BEST_MU, rank=1)
    return Option(
        proposal.action,
        control,
        Protection(),
        mu,
        force,
        redirected(control, mu, full),
        certain(risk.exceedance, source),
        horizon_chance,
        {level: certain(size, source) for level, size in risk.quantiles.items()},
        {level: certain(size, source) for level, size in risk.shortfalls.items()},
        benefit,
        small_cost,
        large_cost,
        expected_cost,
        control_bill(question, control, force),
        certain(0),
        tuple(broken_limits(question, force, horizon_chance)),
        confirmed=False,
        drops=0,
        _proposal=proposal,
    )
