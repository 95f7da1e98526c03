"""A study's advice as the tables and JSON of `btw risk --simulate`."""

import math
from dataclasses import asdict
from typing import Any

from btw_core.advice.caveats import advice_caveats, close_call, option_caveats
from btw_core.advice.doubt import doubt_verdict
from btw_core.advice.option import Option, measurement_of, proposal_of
from btw_core.advice.question import terms_of
from btw_core.advice.recommendation import (
    Recommendation,
    account_of,
    action_name,
    policy_behind,
    question_behind,
)
from btw_core.advice.sentences import assumptions, in_units
from btw_core.advice.study import Study
from btw_core.changes import by_name, in_words
from btw_core.control import Control
from btw_core.measures.catastrophe import LEVELS
from btw_core.measures.rounding import round_down, round_up, rounded_amount
from btw_core.measures.sourced import Source, Sourced, certain, provenance, reciprocal
from btw_core.measures.units import Units
from btw_core.measures.wording import payback
from btw_core.networks.network import Network, data_of
from btw_core.parameters import Quantity

from . import network
from .report import Report, Rows
from .system_report import row_names, system_report

_FIGURES = (
    *("mu", "force", "redirected", "exceedance", "horizon_chance", "expected_cost", "benefit"),
    *("small_cost", "large_cost", "force_bill", "protection_bill", "total_cost"),
)


def advice_report(study: Study, own: Option | None, found: Network, label: str) -> Report:
    """The advice and the figures of `own`, the control that was given, as far as they are known."""
    question, advice = study.question, study.recommendation
    settings: dict[str, Any] = {
        "model": "simulated",
        "network": label,
        "nodes": found.graph.nodes,
        "epsilon": question.epsilon,
        "seed": question.seed,
        "threshold": study.catastrophe.threshold if study.catastrophe else None,
        "horizon": question.horizon,
        "of": question.of,
    }
    if advice is None:
        return Report(
            settings, [settings.items()], ["No simulation had ended: there is no advice."]
        )
    about_system = system_report(found, own.changes if own else (), question.of)
    data = settings | (_as_json(own, found, advice) if own else {}) | about_system.data
    data |= _advice_data(advice, found)
    notes, terms = [_verdict(advice)], terms_of(question)
    if question.units != Units():
        data |= {"units": asdict(question.units), "drops_per_year": question.drops_per_year}
        notes += [*in_units(terms, advice), " ".join(assumptions(terms, advice.options))]
    notes += advice_caveats(question, advice)
    if own and own not in advice.options:
        notes += option_caveats(question, own, "the control given")
    for option in advice.options:
        if rule := option.control.rule:
            notes.append(f"“{action_name(option, advice)}” is to {rule.words} ({rule}).")
    if advice.nodes:
        notes.append(f"The nodes to protect: {', '.join(map(found.name, advice.nodes))}.")
    for option in (option for option in advice.options if option.changes):
        links = "; ".join(in_words(found, change) for change in option.changes)
        notes.append(f"The links to change: {links}.")
    tables: list[Rows] = [settings.items(), *([_own_rows(own, found)] if own else [])]
    is_converted = terms.drops_per_year or terms.is_money
    tables.append(_converted_rows(advice) if is_converted else _option_rows(advice))
    notes += about_system.notes
    return Report(data, tables, [*notes, *network.notes_on(found)])


def doubt_report(advice: Recommendation, found: Network) -> Report:
    """What checking the advice at two other ε adds to it."""
    data = _advice_data(advice, found) | {
        "epsilon_range": advice.epsilon_range,
        "holds": advice.holds,
        "best_at_ends": [end and end.best and end.best.action for end in advice.at_ends],
    }
    terms = terms_of(question_behind(advice))
    verdict = f"{doubt_verdict(advice)} The ranges below allow for that doubt."
    return Report(data, [], [verdict.strip(), *in_units(terms, advice)])


def _advice_data(advice: Recommendation, found: Network) -> dict[str, Any]:
    return {
        "recommendation": advice.best and _as_advice(advice.best, found, advice),
        "safer": advice.safer and _as_advice(advice.safer, found, advice),
        "too_close_to_call": [option.action for option in advice.too_close],
        "options": [_as_advice(option, found, advice) for option in advice.options],
    }


def _figures(option: Option) -> dict[str, Sourced]:
    figures = {key: getattr(option, key) for key in _FIGURES}
    run, price = measurement_of(option), certain(proposal_of(option).price)
    assert run is not None
    more = {"mean_damage": run.mean_damage, "link_bill": price}
    return figures | {"return_period": reciprocal(option.exceedance)} | more


def _as_json(option: Option, found: Network, advice: Recommendation) -> dict[str, Any]:
    figures = _figures(option) | (advice.yearly(option) if advice.drops_per_year else {})
    by_level = {"quantiles": option.quantiles, "shortfalls": option.shortfalls}

    def part(read: Any) -> dict[str, Any]:
        levels = {
            key: {level: read(sizes[level]) if level in sizes else None for level in LEVELS}
            for key, sizes in by_level.items()
        }
        regions = {
            label: {"exceedance": read(own), "imported": read(imported)}
            for label, (own, imported) in option.regions.items()
        }
        return (
            {key: read(figure) for key, figure in figures.items()} | levels | {"regions": regions}
        )

    nodes = option.protection.nodes
    in_order = advice.nodes if set(nodes) == set(advice.nodes) else nodes
    return part(lambda figure: figure.value) | {
        "aim": option.control.aim,
        "inspect": option.control.inspect,
        "controller": option.control.rule and str(option.control.rule),
        "protected": list(map(found.name, in_order)),
        "changes": [by_name(found, change) for change in option.changes],
        "cascades": option.drops,
        "objections": option.objections,
        "sources": part(lambda figure: figure.source) | dict.fromkeys(by_level, Source.SIMULATED),
        "intervals": part(lambda figure: (figure.low, figure.high)),
        "proved": [key for key, figure in figures.items() if figure.proved],
    }


def _as_advice(option: Option, found: Network, advice: Recommendation) -> dict[str, Any]:
    """With the keys of the model's recommendation, whose `mu` is the one to set."""
    policy, data = policy_behind(advice, option), _as_json(option, found, advice)
    for by_key in (data, data["sources"], data["intervals"]):
        by_key["cost"] = by_key["total_cost"]
    chosen = {
        key: policy and getattr(policy, key) for key in ("nearly_as_good", "tolerance", "held_by")
    }
    mu = option.control.mu or option.mu.value
    data["intervals"]["mu"] = min(mu, option.mu.low), max(mu, option.mu.high)
    if advice.epsilon_range:
        doubted = advice.exceedance_range(option)
        data["exceedance_range"] = doubted.low, doubted.high
    return {"action": option.action} | data | chosen | {"mu": mu}


def _own_rows(option: Option, found: Network) -> Rows:
    figures = _figures(option)
    if data_of(found).value is None:
        del figures["mean_damage"]
    if not option.changes:
        del figures["link_bill"]
    run = measurement_of(option)
    of = run.catastrophe.of if run else Quantity.SIZE
    figures |= {f"{of} at {level}": size for level, size in option.quantiles.items()}
    figures |= {f"shortfall at {level}": size for level, size in option.shortfalls.items()}
    regions = option.regions
    for label, name in row_names(
        {label: own.low > 0 for label, (own, _) in regions.items()}
    ).items():
        own, imported = regions[label]
        figures |= {f"exceedance in {name}": own, f"imported into {name}": imported}
    rows = [(key, _cell(f), _interval(f), provenance(f)) for key, f in figures.items()]
    return [("as given", "value", "95% interval", "source"), *rows]


def _option_rows(advice: Recommendation) -> Rows:
    yield "action", "mu", "force", "total cost", "exceedance", "horizon chance", ""
    for option in advice.options:
        chances = (
            f"{_cell(chance)} ({provenance(chance)})"
            for chance in (option.exceedance, option.horizon_chance)
        )
        yield (
            action_name(option, advice),
            *map(_cell, (option.mu, option.force)),
            f"{_cell(option.total_cost)} ({_interval(option.total_cost)})",
            *chances,
            _remarks(option, advice),
        )


def _converted_rows(advice: Recommendation) -> Rows:
    terms = terms_of(question_behind(advice))
    has_prices = bool(terms.is_money and terms.drops_per_year)
    money = ("to buy", "to run a year", "pays back") * has_prices
    yield "action", "catastrophes", f"total cost a {terms.period}", *money, ""
    for option in advice.options:
        own = account_of(advice, option)
        risk, total = own.exceedance, own.total_cost
        span = provenance(risk) if risk.source is Source.BOUND else terms.risk_range(risk)
        prices = terms.money(own.purchase), terms.money(own.running_cost)
        yield (
            action_name(option, advice),
            f"{terms.frequency(risk)} ({span})",
            f"{terms.cost(total)} ({terms.cost_range(total)})",
            *(*prices, payback(own.payback) if own.purchase else None) * has_prices,
            _remarks(option, advice),
        )


def _remarks(option: Option, advice: Recommendation) -> str:
    roles = {
        "best": option is advice.best,
        "too close to call": option in advice.too_close,
        "safer": option is advice.safer,
        "short run": not option.confirmed,
    }
    return ", ".join([*(role for role, has in roles.items() if has), *option.objections])


def _cell(figure: Sourced) -> str:
    if math.isnan(figure.value):
        return "–"
    if figure.source is not Source.BOUND:
        return f"{rounded_amount(figure).value:g}"
    if figure.value == figure.high:
        return f"below {round_up(figure.high):g}" if figure.high else "0"
    return f"above {round_down(figure.low):g}"


def _interval(figure: Sourced) -> str:
    rounded = rounded_amount(figure)
    return f"{rounded.low:g} to {rounded.high:g}"


def _verdict(advice: Recommendation) -> str:
    so_far = "" if advice.confirmed else " so far"
    if (best := advice.best) is None:
        return f"No action{so_far} is shown to meet the constraints."
    mu = f", at μ = {best.mu.value:.2g}" * (best.control != Control())
    kind = "advised" if advice.too_close else "cheapest"
    sentences = [f"The {kind} action{so_far} is “{action_name(best, advice)}”{mu}."]
    if (factor := advice.risk_factor(best)).low > 1:
        if factor.source is Source.BOUND:
            times = f"at least {round_down(factor.low):g}"
        else:
            times = "about " * (factor.source is Source.EXTRAPOLATED) + _cell(factor)
        sentences.append(f"It makes catastrophes {times} times as frequent.")
        sentences.append(
            "The option marked “safer” does not."
            if advice.safer
            else f"No allowed action has been found{so_far} that avoids this."
        )
    if not advice.confirmed:
        sentences.append("Not every action has been tried, so this may change.")
    return " ".join(filter(None, [*sentences, close_call(advice)]))
