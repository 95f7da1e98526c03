"""The three options that the page leads with: as it is, the cheapest and the safest."""

from dash import html
from dash.development.base_component import Component

from btw_app.layouts.components.controls import pressable
from btw_core.advice import sentences
from btw_core.advice.account import Account
from btw_core.advice.option import Option, proposal_of
from btw_core.advice.question import pulled
from btw_core.advice.recommendation import Recommendation, account_of, raises_risk, safest
from btw_core.measures import wording
from btw_core.measures.sourced import certain, mapped

from .framings import Framing
from .recommendation import capitalised
from .settings import Card

_FIGURES = "risk", "cost", "price"


def card(name: Card) -> Component:
    """`texts` fills it in."""

    def part(*names: str) -> Component:
        return html.Span(id="-".join(["card", name, *names]), className=f"card-{names[-1]}")

    figures = [
        html.Span([part(figure, own) for own in ("label", "value", "detail")])
        for figure in _FIGURES
    ]
    children = [part("title"), part("change"), part("action"), *figures]
    return pressable(children, "card", name, f"card card-{name}")


def options_of(advice: Recommendation) -> dict[Card, Option]:
    """Each option once, on the first card that it belongs to."""
    found = {Card.ALONE: advice.alone, Card.CHEAPEST: advice.best, Card.SAFEST: safest(advice)}
    shown = dict[Card, Option]()
    for name, option in found.items():
        if option and option not in shown.values():
            shown[name] = option
    return shown


def chosen(advice: Recommendation, wanted: Card) -> Card:
    """The card that has the option which the wanted one stands for."""
    option = {Card.CHEAPEST: advice.best, Card.SAFEST: safest(advice)}.get(wanted)
    return next((name for name, own in options_of(advice).items() if own is option), Card.ALONE)


def title_of(advice: Recommendation, option: Option) -> str:
    """Every part that it plays: "Cheapest and safest"."""
    is_compared = len(advice.options) > 1
    ruled_out = (own for own in advice.options if own.objections)
    has_cheaper = any(own.total_cost.value < option.total_cost.value for own in ruled_out)
    cheapest = "cheapest allowed" if has_cheaper else "cheapest"
    parts = {
        "as it is": option is advice.alone,
        "advised" if advice.too_close else cheapest: option is advice.best and is_compared,
        "safest": option is safest(advice) and is_compared,
    }
    *others, last = (part for part, plays in parts.items() if plays)
    return capitalised(" and ".join(filter(None, [", ".join(others), last])))


def short_title(advice: Recommendation, option: Option) -> str:
    """The first part that it plays, for a label."""
    return title_of(advice, option).split(",")[0].split(" and ")[0]


def texts(framing: Framing, advice: Recommendation) -> dict[str, str]:
    """By element id."""
    shown: dict[str, str] = {}
    for name, option in options_of(advice).items():
        account, is_alone = account_of(advice, option), option is advice.alone
        risk, plain = account.exceedance, Account.of(account.question, option, advice.alone)
        change = wording.times(advice.risk_factor(option)).replace("not known", "")
        span = framing.risk_range(risk) + " as ε varies" * (risk != plain.exceedance)
        parts = {
            "title": title_of(advice, option),
            "change": "ruled out by the ceiling" * bool(option.objections) if is_alone else change,
            "action": "" if is_alone else capitalised(sentences.action(framing, option)),
            "risk-label": "Catastrophe",
            "risk-value": framing.frequency(risk),
            "risk-detail": span * (risk.value < risk.high),
            "cost-label": f"Cost a {framing.period}",
            "cost-value": framing.cost(plain.total_cost),
            "cost-detail": "" if is_alone else saving(framing, plain),
        }
        price = ("", "", "") if is_alone else _price(framing, option, account)
        parts |= zip(("price-label", "price-value", "price-detail"), price, strict=True)
        shown |= {f"card-{name}-{key}": text for key, text in parts.items()}
    return shown


def flags(advice: Recommendation | None, wanted: Card) -> dict[str, str]:
    """Which cards are shown, which is chosen, and which raise the risk."""
    if advice is None:
        return {"cards": "", "card": "", "riskier": ""}
    options = options_of(advice)
    riskier = (name for name, option in options.items() if raises_risk(option, advice.alone))
    return {
        "cards": " ".join(options),
        "card": chosen(advice, wanted),
        "riskier": " ".join(riskier),
    }


def saving(framing: Framing, account: Account) -> str:
    """As in "saves €36M", "€2M more" or "no sure saving"."""
    own = account.saving
    if own.low <= 0 <= own.high:
        return "no sure saving"
    if own.value > 0:
        return f"saves {framing.cost(own)}"
    return f"{framing.cost(mapped(own, lambda value: -value))} more"


def _price(framing: Framing, option: Option, account: Account) -> tuple[str, str, str]:
    if account.purchase:
        bought = f"{framing.money(account.purchase)} to buy"
        return "Payback", wording.payback(account.payback), bought
    bills = option.total_cost.value - option.expected_cost.value
    if bills > 0:
        return "Price", framing.cost(certain(float(f"{bills:.9g}"))), f"a {framing.period}"
    takes_any = any(pulled(proposal_of(option).intervention).values())
    return "Price", "none given" if takes_any else "none", ""
