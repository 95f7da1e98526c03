"""What the one page for a decision maker says. report.py lays it out."""

from dataclasses import dataclass

from btw_core.advice import sentences
from btw_core.advice.account import Account
from btw_core.advice.caveats import close_call
from btw_core.advice.doubt import doubt_verdict
from btw_core.advice.option import Option
from btw_core.advice.question import Question
from btw_core.advice.recommendation import (
    Recommendation,
    account_of,
    contenders,
    question_behind,
    raises_risk,
    safest,
)
from btw_core.control import is_uncontrolled
from btw_core.measures import wording
from btw_core.measures.formatting import noun, number, percent, rounded, shorten
from btw_core.measures.sourced import Source, Sourced, certain, difference, mapped, provenance
from btw_core.networks.sample import SAMPLE

from . import recommendation
from .comparison import Column
from .framings import Framing
from .recommendation import capitalised
from .settings import WhatIfSettings
from .sidebar import NO_PRICE, lever_prices

LIMITS = (
    "This is a sandpile model, which screens and compares actions. It does not replace an "
    "engineering study, and knows nothing of physical flows, weather or operators. In a test "
    "against a power-flow model of the Polish grid, its map ranked nodes no better than their "
    "number of links did. A fit to past events does not show that its mechanism is right."
)
_UNCHECKED = "No other ε has been tried, so the ranges are far too narrow."
_MOST_LETTERS, _LONGEST_NAME = 220, 40  # Of a list of names, so that the brief keeps to its page.


@dataclass(frozen=True)
class Brief:
    """Its sentences. Parts of the `decision` between | marks are for emphasis."""

    question: str
    decision: list[str]
    table: list[list[str]]  # A cell's later lines are its small print.
    table_note: str
    names: list[tuple[str, str]]  # A heading, and the nodes or links under it.
    certainty: list[str]
    assumptions: list[str]


def brief_of(
    framing: Framing,
    settings: WhatIfSettings,
    advice: Recommendation,
    question: Question,
    plan: Column | None,
    system: str,
    names: dict[str, list[str]],
) -> Brief:
    """`system` is its name, and `names` are the nodes and links to list, by heading."""
    roles = roles_of(advice)
    if plan and plan.option:
        roles[plan.option] = " and ".join(filter(None, [roles.get(plan.option), plan.name]))
    return Brief(
        _question(framing, question, advice, system),
        _decision(framing, question, advice),
        _table(framing, advice, roles, plan),
        _table_note(framing, advice),
        [(heading, _listed(own)) for heading, own in names.items() if own],
        _certainty(framing, settings, advice),
        _assumptions(framing, settings, question, [*advice.options, *roles]),
    )


def runner_up(advice: Recommendation) -> Option | None:
    """The safer action if the best gives up safety, and otherwise the next cheapest."""
    others = [option for option in contenders(advice) if option is not advice.best]
    return advice.safer or min(others, key=lambda option: option.total_cost.value, default=None)


def roles_of(advice: Recommendation) -> dict[Option, str]:
    """The options in the brief, each with the parts that it plays."""
    best = "Recommended" if advice.confirmed else "Best so far"
    second = advice.best and runner_up(advice)
    parts = (
        (advice.alone, "As it is"),
        (advice.best, best),
        (second if second is not advice.alone else None, "Runner-up"),
        (safest(advice) if len(advice.options) > 1 else None, "Safest"),
    )
    roles = dict[Option, str]()
    for option, role in parts:
        if option:
            roles[option] = f"{roles[option]}, {role.lower()}" if option in roles else role
    return roles


def _question(framing: Framing, question: Question, advice: Recommendation, system: str) -> str:
    counts = (
        ("protect", question.count, "node"),
        ("open", question.cut, "link"),
        ("add", question.add, "link"),
    )
    able = [f"{verb} up to {n:,} {noun(what, n)}" for verb, n, what in counts if n]
    able += ["steer load"] * question.steering
    feared = framing.feared(advice.catastrophe.threshold)
    text = f"What should be done about the risk of a {feared} on {system}?"
    text += f" We can {', or '.join(able)}." if able else " No change has been allowed."
    if (capital := question.units.capital) is not None:
        text += f" At most {framing.money(capital)} may be spent."
    if (ceiling := question.constraints.ceiling or 1) < 1:
        within = framing.horizon(question.horizon)
        text += f" The chance of one within {within} must stay below {percent(ceiling)}."
    return text


def _decision(framing: Framing, question: Question, advice: Recommendation) -> list[str]:
    if (best := advice.best) is None:
        return recommendation.refusal(framing, question, advice)
    said = [f"|{capitalised(sentences.action(framing, best, advice.alone))}.|"]
    if best is advice.alone:
        said.append("None of the actions compared is worth its price.")
    else:
        said.append(_consequences(framing, advice, best))
    if second := runner_up(advice):
        text = f"Runner-up: {sentences.action(framing, second)}."
        more = "" if second is advice.alone else f" {_consequences(framing, advice, second)}"
        keeps = " That does not raise the risk." * (
            second is advice.alone and raises_risk(best, second)
        )
        said.append(text + more + keeps)
    return said


def _consequences(framing: Framing, advice: Recommendation, option: Option) -> str:
    account, alone, each = account_of(advice, option), advice.alone, f"a {framing.period}"
    times = wording.times(advice.risk_factor(option))
    risks = (framing.frequency(own.exceedance) for own in (alone, option))
    if times.endswith(("rarer", "frequent")):
        riskier = f", {times}" * times.endswith("frequent")
        parts = [f"Such a {framing.cascade} goes from {' to '.join(risks)}{riskier}."]
    else:
        parts = ["That risk does not measurably change."]
    avoided = difference(alone.expected_cost, option.expected_cost)
    loss = "loss" if framing.is_money else "cost"
    if avoided.low > 0:
        parts.append(f"The action avoids {framing.cost(avoided)} of {loss} {each}.")
    elif avoided.high < 0:
        parts.append(f"The action adds {framing.cost(mapped(avoided, abs))} of {loss} {each}.")
    bills = rounded(option.total_cost.value - option.expected_cost.value, 9)
    if framing.is_money and (paid := sentences.price(framing, account)):
        back = f", and {sentences.pays_back(account)}" * bool(account.purchase)
        parts.append(f"It takes {paid}{back}.")
    else:
        price = f"Its price is {framing.cost(certain(bills))} {each}."
        parts.append(price if bills > 0 else "No price has been given for it.")
    if bills > 0:
        parts.append(_net(framing, advice, option))
    return " ".join(filter(None, parts)).replace("|", "\N{DIVIDES}")


def _net(framing: Framing, advice: Recommendation, option: Option) -> str:
    """The best against doing nothing, and any other against the best."""
    assert advice.best is not None
    is_best, each = option is advice.best, f"a {framing.period}"
    dearer, cheaper = (advice.alone, option) if is_best else (option, advice.best)
    if (gap := difference(dearer.total_cost, cheaper.total_cost)).low <= 0:
        return ""
    if is_best:
        return f"After all its costs it saves {framing.cost(gap)} {each}."
    return f"All told it costs {framing.cost(gap)} {each} more than the recommendation."


def _table_note(framing: Framing, advice: Recommendation) -> str:
    said = [
        "Under each figure is its range"
        + ", over the values of ε given below. The ranges move together"
        * bool(advice.epsilon_range)
        + "."
    ]
    said.append(f"Costs count every {framing.cascade}, small ones too.")
    if framing.is_money and framing.drops_per_year:
        said.append(
            f"The total adds the running cost, and the purchase spread over {framing.horizon(0)}."
        )
    return " ".join(said)


def _table(
    framing: Framing, advice: Recommendation, roles: dict[Option, str], plan: Column | None
) -> list[list[str]]:
    def cost(own: Sourced, wide: Sourced) -> str:
        return framing.cost(own) + f"\n{framing.cost_range(wide)}" * (wide.low < wide.high)

    accounts = {option: account_of(advice, option) for option in roles}
    has_purchase = any(account.purchase for account in accounts.values())
    loss = "Expected loss" if framing.is_money else "Expected cost"
    headings = [
        capitalised(framing.feared(advice.catastrophe.threshold)),
        f"{loss} a {framing.period}",
    ]
    headings += ["To buy", "Pays back"] * has_purchase
    rows = [["Option", *headings, f"Total cost a {framing.period}"]]
    for option, account in accounts.items():
        is_plan = plan is not None and option is plan.option
        does = "" if option is advice.alone else _does(framing, option, plan if is_plan else None)
        risk = account.exceedance
        span = framing.risk_range(risk) if risk.value < risk.high else provenance(risk)
        row = ["\n".join(filter(None, [roles[option], does])), f"{framing.frequency(risk)}\n{span}"]
        row += [
            cost(option.expected_cost, account.expected_cost),
            *_purchase(framing, account) * has_purchase,
        ]
        rows.append([*row, cost(option.total_cost, account.total_cost)])
    return rows


def _does(framing: Framing, option: Option, plan: Column | None) -> str:
    """A lever's own words are missing from a plan that was made by hand."""
    text = sentences.action(framing, option)
    if plan and plan.protected and "protect" not in text:
        nodes = f"protect {plan.protected:,} {noun('node', plan.protected)}"
        is_all = is_uncontrolled(option.control) and not option.changes
        text = nodes if is_all else f"{nodes} and {text}"
    return text + "; not counting the nodes lost" * bool(plan and plan.outage)


def _purchase(framing: Framing, account: Account) -> list[str]:
    if not account.purchase:
        return ["–", "–"]
    years, running = account.payback, f"\n+ {framing.money(account.running_cost)} a year"
    return [
        framing.money(account.purchase) + running * bool(account.running_cost),
        wording.payback(years) + f"\n{wording.payback_range(years)}" * (years.low < years.high),
    ]


def _listed(names: list[str]) -> str:
    shown: list[str] = []
    for name in (shorten(name, _LONGEST_NAME) for name in names):
        if len("; ".join([*shown, name])) > _MOST_LETTERS:
            return f"{'; '.join(shown)}; and {len(names) - len(shown):,} more in the appendix."
        shown.append(name)
    return f"{'; '.join(shown)}."


def _certainty(framing: Framing, settings: WhatIfSettings, advice: Recommendation) -> list[str]:
    if not advice.confirmed:
        return ["The simulations have not ended, so this may change. Do not act on it."]
    epsilon = question_behind(advice).epsilon
    (low, high), is_given = settings.epsilon_range(epsilon)
    source = (
        f"It is thought to lie within {number(low)} to {number(high)}."
        if is_given
        else "That is a guess."
    )
    said = [
        f"The least certain input is ε, the chance that {framing.dissipation}. It is taken as "
        f"{number(epsilon)}.",
        settings.fit.source if is_given and settings.fit.source else source,
        doubt_verdict(advice) if advice.epsilon_range else _UNCHECKED,
        close_call(advice),
    ]
    if (best := advice.best) and best.exceedance.source is not Source.SIMULATED:
        known = (
            "only an upper limit"
            if best.exceedance.source is Source.BOUND
            else "an estimate from smaller ones"
        )
        said.append(
            f"The simulation met too few such {framing.cascade}s to count, so at ε = "
            f"{number(epsilon)} the risk that remains is {known}."
        )
    if framing.is_money or framing.drops_per_year:
        said.append("The prices and the rate of events are taken as exact.")
    return list(filter(None, said))


def _assumptions(
    framing: Framing, settings: WhatIfSettings, question: Question, options: list[Option]
) -> list[str]:
    said = ["This grid, its record and its prices are all made up."] * (settings.network == SAMPLE)
    said += sentences.assumptions(framing, options)
    if not framing.is_money:
        said.append(
            f"Costs are not in money: their unit is the gain from one quiet {framing.drop}."
        )
    if question.count:
        share = "all" if question.shed == 1 else percent(question.shed)
        said.append(
            f"To protect a node is to equip it so that, when it fails, it drops {share} of its "
            "load instead of passing it on. Its own loss still counts."
        )
    prices = lever_prices(framing, question, settings.levers)
    if free := [lever for lever in settings.levers if prices[f"price-{lever}"] == NO_PRICE]:
        said.append(f"No price is given for {' or '.join(free)}.")
    return said
