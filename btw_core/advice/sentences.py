"""Options and their assumptions in the user's units, in words that the page and `btw` share."""

from collections.abc import Iterable

from btw_core.control import is_aimed, is_uncontrolled
from btw_core.measures import wording
from btw_core.measures.formatting import noun, number
from btw_core.measures.terms import Terms
from btw_core.measures.units import PRICED, price_of

from .account import Account
from .option import Option, proposal_of
from .question import pulled
from .recommendation import Recommendation, account_of, action_name


def action(terms: Terms, option: Option, alone: Option | None = None) -> str:
    """What to do, to follow "to": "protect 10 nodes and steer load so that …"."""
    control, words = option.control, proposal_of(option).words
    parts = [words] if words else []
    if control.rule:
        parts = list(dict.fromkeys([*parts, control.rule.words]))
    elif not is_uncontrolled(control):
        verb = "steer load" + " into clusters of full nodes" * is_aimed(control)
        starting, before = (wording.share(own.mu.value) for own in (option, alone or option))
        now = f", not {before}" * (before != starting)
        parts.append(f"{verb} so that {starting} of {terms.drops} start a {terms.cascade}{now}")
    return " and ".join(parts) or "leave it alone"


def price(terms: Terms, account: Account) -> str:
    """What an option takes: "€12M to buy and €300k a year to run". It is empty if it is free."""
    parts = [f"{terms.money(account.purchase)} to buy"] * bool(account.purchase)
    parts += [f"{terms.money(account.running_cost)} a year to run"] * bool(account.running_cost)
    return " and ".join(parts)


def pays_back(account: Account, *, ranged: bool = True) -> str:
    """As in "pays back in 3.1 years (2.4 to 4 years)", or "never pays back"."""
    years = account.payback
    when = wording.payback(years)
    said = f"{when} pays back" if when.endswith("never") else f"pays back {when}"
    return said + f" ({wording.payback_range(years)})" * (ranged and years.low < years.high)


def in_units(terms: Terms, advice: Recommendation) -> list[str]:
    """The risk and the cost as it is, and under the best action."""
    said, feared = [], terms.feared(advice.catastrophe.threshold)
    at = "" if terms.drops_per_year else "at "
    for option in dict.fromkeys(filter(None, (advice.alone, advice.best))):
        own = account_of(advice, option)
        subject = "As it is" if option is advice.alone else f"With “{action_name(option, advice)}”"
        text = (
            f"{subject}: a {feared} {at}{terms.ranged_frequency(own.exceedance)}, and an expected "
            f"{'loss' if terms.is_money else 'cost'} of {terms.ranged_cost(own.expected_cost)}."
        )
        if terms.is_money and (paid := price(terms, own)):
            text += f" It takes {paid}" + f", and {pays_back(own)}" * bool(own.purchase) + "."
        said.append(text)
    return said


def assumptions(terms: Terms, options: Iterable[Option]) -> list[str]:
    """All that the user's units say about these options, in sentences."""
    units, said = terms.units, []
    if terms.drops_per_year and units.events_per_year and units.event_size is not None:
        events = f"{number(units.events_per_year)} {noun('event', units.events_per_year)}"
        said.append(
            f"A year has {events} over {terms.sized(units.event_size)}. The model takes "
            f"{terms.many_drops(terms.drops_per_year)} to give as many."
        )
    elif terms.drops_per_year:
        said.append(f"A year has {terms.many_drops(terms.drops_per_year)}.")
    if units.unit_cost is not None:
        said.append(f"Losing {terms.sized(1)} costs {terms.money(units.unit_cost)}.")
    counts = (pulled(proposal_of(option).intervention) for option in options)
    used = {lever for own in counts for lever, count in own.items() if count}
    prices = {thing: price_of(units, lever) for lever, thing in PRICED.items() if lever in used}
    said += (
        f"{thing.capitalize()} costs {terms.money(buy)} to buy and {terms.money(run)} a year."
        for thing, (buy, run) in prices.items()
        if buy or run
    )
    if any(own.buy for own in prices.values()):
        said.append(f"Purchases are spread over {terms.horizon(0)}, with no discounting.")
    if units.capital is not None:
        said.append(f"At most {terms.money(units.capital)} may be spent at once.")
    return said
