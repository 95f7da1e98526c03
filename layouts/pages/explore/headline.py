"""The one sentence that says what the settings mean."""

from collections.abc import Callable

from btw_app.layouts.components.emphasis import Words, emphasised
from btw_app.layouts.components.formatting import count, noun, number, percent
from btw_core.decision.optimum import CostCurve
from btw_core.decision.scenario import Outcome


def sentence(outcome: Outcome, baseline: Outcome, curve: CostCurve) -> Words:
    """The outcome against no control, and the best μ."""
    if outcome.mechanistic.force == 0:
        text = (
            f"With no control, |{percent(outcome.state.mu)}| of drops start a cascade, the "
            f"1-in-10,000 cascade has |{count(outcome.rare_size)}| topplings, and the expected "
            f"cost is |{number(outcome.expected_cost)}| a drop"
        )
    else:
        text = _against(outcome, baseline)
    return emphasised(f"{text}; {best_mu(curve)}.")


def no_state(reason: Exception, curve: CostCurve) -> Words:
    """Why there is no outcome to describe."""
    first, _, rest = str(reason).partition(":")
    return emphasised(f"|{first}|{':' if rest else ''}{rest} Of those that hold, {best_mu(curve)}.")


def best_mu(curve: CostCurve) -> str:
    """μ*, and whether it is only the end of the range."""
    end = f", at the {curve.end} end of its range" if curve.end else ""
    cost = number(curve.cost_at_mu_star)
    return f"the best choice is |μ* = {number(curve.mu_star)}|{end}, which costs {cost}"


def _against(outcome: Outcome, baseline: Outcome) -> str:
    mu, natural = outcome.state.mu, baseline.state.mu
    verb = "Suppressing cascades to" if mu < natural else "Triggering cascades on"
    size = _change("the 1-in-10,000 cascade", baseline.rare_size, outcome.rare_size, count)
    cost = _change("the expected cost", baseline.expected_cost, outcome.expected_cost, number)
    # When cascades are themselves nearly that rare, this size falls although the danger grows.
    hidden = mu < natural and outcome.rare_size < baseline.rare_size
    but = f" (but makes the average cascade {number(natural / mu, 2)}× larger)" if hidden else ""
    return (
        f"{verb} |{percent(mu)}| of drops ({percent(natural)} with no control) "
        f"{size} {noun('toppling', outcome.rare_size)}{but} and {cost} a drop"
    )


def _change(what: str, before: float, after: float, show: Callable[[float], str]) -> str:
    if show(before) == show(after):
        return f"leaves {what} at |{show(after)}|"
    verb = "raises" if after > before else "lowers"
    return f"{verb} {what} from {show(before)} to |{show(after)}|"
