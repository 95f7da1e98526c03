"""What a reader of a recommendation must be told, in words that the page and `btw` share."""

from btw_core.control import is_aimed
from btw_core.measures.sourced import Source, Sourced

from .option import Objection, Option, counted_horizon_chance, measurement_of
from .question import Question, terms_of
from .recommendation import Recommendation, action_name, contenders, notes_of_levers, policy_behind

_DOUBTS = {
    Objection.NOT_HELD: "the controller could not hold its μ on this network",
    Objection.UNSETTLED: "its sand had not settled when burn-in was given up",
}
_HELD_BY = {
    "budget": "The force budget rules out a cheaper μ.",
    "ceiling": "The limit on risk rules out a cheaper μ, with room left for the error of the run.",
    "lower": "The μ advised is the lowest that was tried and could be held and measured.",
    "upper": "The μ advised is the highest that was tried and could be held and measured.",
}


def doubts(objections: tuple[Objection, ...]) -> str:
    """Why a run's figures cannot be trusted, if there is a reason."""
    return " and ".join(_DOUBTS[objection] for objection in objections if objection in _DOUBTS)


def close_call(advice: Recommendation) -> str:
    """Why the best option was chosen, if it is not measurably the cheapest."""
    if not (advice.best and (rivals := advice.too_close)):
        return ""
    *names, last = (f"“{action_name(option, advice)}”" for option in (advice.best, *rivals))
    is_simplest = all(advice.options.index(advice.best) < advice.options.index(o) for o in rivals)
    chosen = "the simplest" if is_simplest else "the one whose cost is surest"
    return f"The costs of {', '.join(names)} and {last} are too close to call; {chosen} is advised."


def option_caveats(question: Question, option: Option, name: str) -> list[str]:
    """What is in doubt about the figures of one run."""
    run, why = measurement_of(option), doubts(option.objections)
    if run and not (why or run.settled):
        why = _DOUBTS[Objection.UNSETTLED]
    if why:
        return [f"The figures of {name} are in doubt: {why}."]
    if run and run.is_vague(question.cost):
        return [f"The cost of {name} rests on a few cascades; a longer run narrows its interval."]
    return []


def advice_caveats(question: Question, advice: Recommendation) -> list[str]:
    """What held the best μ back, what could change the ranking, and what could not be judged."""
    notes = _caveats_of_best(question, advice, advice.best) if advice.best else []
    for option in (option for option in advice.options if option.confirmed):
        name = f"“{action_name(option, advice)}”"
        if why := doubts(option.objections):
            notes.append(f"{name} cannot be recommended: {why}.")
        elif not (option.objections or option in contenders(advice)):
            notes.append(f"{name} is passed over: its nodes or links make next to no difference.")
        else:
            notes += option_caveats(question, option, name)
    return [*notes, *notes_of_levers(advice)]


def _caveats_of_best(question: Question, advice: Recommendation, best: Option) -> list[str]:
    notes = []
    if (policy := policy_behind(advice, best)) and policy.held_by:
        notes.append(_HELD_BY[policy.held_by])
    is_force_dear = question.constraints.price or question.constraints.budget is not None
    if is_aimed(best.control) and is_force_dear and not question.aim_price:
        notes.append(
            "The force pays only for changing μ. Aiming redirects further drops at no price, so "
            "give it one, or rule it out."
        )
    rivals = [option for option in contenders(advice) if option is not best]
    if (run := measurement_of(best)) and rivals and not advice.too_close:
        unseen = run.unseen_cost(question.cost)
        if best.total_cost.value + unseen > min(option.total_cost.low for option in rivals):
            most = terms_of(question).cost(Sourced(unseen, 0, unseen, Source.BOUND))
            notes.append(
                f"At the very worst, cascades too rare for its run to have met add "
                f"{most.removeprefix('under ')} to the cost of “{action_name(best, advice)}”, "
                "which is more than its lead. A longer run lowers that bound."
            )
    for option in advice.options:
        may_meet = counted_horizon_chance(option).low <= (question.constraints.ceiling or 0)
        is_cheaper = option.total_cost.high < best.total_cost.low
        if option.objections == (Objection.CEILING,) and may_meet and is_cheaper:
            notes.append(
                f"“{action_name(option, advice)}” costs less, but its run is too short to show "
                "whether it meets the ceiling."
            )
    return notes
