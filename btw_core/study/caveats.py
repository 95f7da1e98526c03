"""What a reader of a recommendation must be told, in words that the page and `btw` share."""

from btw_core.control import is_aimed

from .option import Action, Objection, measurement_of
from .question import Question
from .recommendation import Recommendation, pick_behind

_NOTABLE_SWING = 0.05
ACTION_NAMES = {
    Action.ALONE: "Leave it alone",
    Action.CONTROL: "Best μ",
    Action.PROTECT: "Protect nodes",
    Action.AIM: "Aimed control",
    Action.COMBINED: "Control and protect",
}
_DOUBTS = {
    Objection.NOT_HELD: "the controller could not hold its μ on this network",
    Objection.UNSETTLED: "its sand had not settled when burn-in was given up",
    Objection.FEW_CASCADES: "its cost rests on a few cascades, or on some too large to have been "
    "seen, and needs a longer run",
}
_HELD_BY = {
    "budget": "The force budget rules out a cheaper μ.",
    "ceiling": "The limit on risk rules out a cheaper μ, with room left for the error of the run.",
    "lower": "The μ advised is the lowest that was tried and could be held and priced.",
    "upper": "The μ advised is the highest that was tried and could be held and priced.",
}


def doubts(objections: tuple[Objection, ...]) -> str:
    """Why a run's figures cannot be trusted, if there is a reason."""
    return " and ".join(_DOUBTS[objection] for objection in objections if objection in _DOUBTS)


def advice_caveats(question: Question, advice: Recommendation) -> list[str]:
    """What held the best μ back, and which actions could not be judged."""
    notes = []
    if advice.best and (pick := pick_behind(advice, advice.best)) and pick.held_by:
        notes.append(_HELD_BY[pick.held_by])
    is_force_dear = question.constraints.price or question.constraints.budget is not None
    if advice.best and is_aimed(advice.best.control) and is_force_dear:
        notes.append(
            "The force pays only for changing μ. Aiming redirects further drops at no price, so "
            "rule it out if you cannot do that."
        )
    if advice.best and (run := measurement_of(advice.best)):
        swing = float(question.cost(2 * run.largest)) / run.sizes.drops
        if swing > _NOTABLE_SWING * max(1, abs(advice.best.total_cost.value)):
            notes.append(
                "These costs are steep: one cascade twice as large as any in its run would add "
                f"{swing:.2g} to the cost of the cheapest action."
            )
    for option in advice.options:
        if option.confirmed and (why := doubts(option.objections)):
            notes.append(f"“{ACTION_NAMES[option.action]}” cannot be recommended: {why}.")
    if question.count and question.shed <= question.epsilon:
        notes.append("Protection is left out: a protected node must lose a larger share than ε.")
    elif advice.confirmed and len(advice.nodes) < question.count:
        notes.append(f"At most half of the nodes are protected, which is {len(advice.nodes):,}.")
    wanted = {Action.CONTROL: question.constraints.budget != 0, Action.AIM: question.may_aim}
    compared = {option.action for option in advice.options}
    for action, is_wanted in wanted.items():
        if advice.confirmed and is_wanted and action not in compared:
            notes.append(
                f"“{ACTION_NAMES[action]}” is left out: no μ was found that is worth its price, "
                "is within the budget, and can be held and priced."
            )
    return notes
