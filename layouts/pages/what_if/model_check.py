"""Where theory and simulation part on the paper's network, and why."""

from btw_core.advice.option import Objection, Option
from btw_core.advice.question import Question
from btw_core.measures.formatting import number
from btw_core.measures.sourced import Source
from btw_core.measures.wording import likelihood
from btw_core.theory.finite_size import cutoff_caveat

from .framings import Framing

_NOTABLE_FACTOR, _NOTABLE_COST = 1.5, 0.02


def exact_note(framing: Framing, exact: Option, simulated: Option, nodes: int) -> str:
    """The exact chance without control, which is for an infinite network."""
    note = (
        "For an infinite network left alone, the exact solution gives the risk as "
        f"{framing.frequency(exact.exceedance)}."
    )
    if not _chances_differ(exact, simulated):
        return note
    return f"{note} With {nodes:,} nodes it is {framing.risk(simulated.exceedance)}, as used here."


def model_note(
    framing: Framing, question: Question, model: Option, simulated: Option, nodes: int
) -> str | None:
    """How the model erred at one μ, if it did by enough to matter."""
    mu, within = model.mu.value, framing.horizon(question.horizon)
    own, other = simulated.expected_cost, model.expected_cost.value
    slack, errors = _NOTABLE_COST * max(1, abs(other)), []
    if _chances_differ(model, simulated):
        chances = [likelihood(option.horizon_chance) for option in (model, simulated)]
        errors.append(
            f"{chances[0]} for a catastrophe in {within}, and the simulation {chances[1]}"
            if simulated.horizon_chance.high < 0.99 > model.horizon_chance.value
            else f"a risk of {framing.frequency(model.exceedance)}, and the simulation "
            f"{framing.risk(simulated.exceedance)}"
        )
    if not own.low - slack <= other <= own.high + slack:
        costs = framing.cost(model.expected_cost), framing.cost(own)
        errors.append(f"a cost of {costs[0]}, and the simulation {costs[1]}")
    if not errors:
        return None
    if Objection.NOT_HELD in simulated.objections:
        why = f"a network of {nodes:,} nodes cannot hold that μ"
    elif cutoff_caveat(question.epsilon, mu, nodes):
        why = (
            f"the model's network is infinite, and on {nodes:,} nodes its largest "
            f"{framing.cascade}s cannot happen, so their load falls in more frequent ones"
        )
    else:
        why = "the model treats a node's neighbours as independent, and its network as infinite"
    return (
        f"The model and the simulation disagree, and the simulation is used. At μ = "
        f"{number(mu, 2)} the model gives {'; it gives '.join(errors)}. The reason: {why}."
    )


def _chances_differ(theory: Option, simulated: Option) -> bool:
    chance, measured = theory.exceedance.value, simulated.exceedance
    slack = 1 if measured.source is Source.BOUND else _NOTABLE_FACTOR
    return not measured.low / slack <= chance <= measured.high * slack
