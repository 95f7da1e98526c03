"""A study's advice as the tables and JSON of `btw risk --simulate`."""

import math
from typing import Any

from btw_core.control import Control
from btw_core.decision.risk import LEVELS
from btw_core.networks.network import Network
from btw_core.study.caveats import ACTION_NAMES, advice_caveats, doubts
from btw_core.study.option import Option
from btw_core.study.recommendation import Recommendation, pick_behind
from btw_core.study.sourced import Source, Sourced, mapped
from btw_core.study.study import Study

from . import network
from .report import Report, Rows

_FIGURES = (
    *("mu", "force", "redirected", "exceedance", "horizon_chance", "expected_cost", "benefit"),
    *("small_cost", "large_cost", "force_bill", "protection_bill", "total_cost"),
)


def advice_report(study: Study, own: Option | None, found: Network, label: str) -> Report:
    """The figures of the control that was given, `own`, and the advice, as far as they are known."""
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
    data = settings | (_as_json(own, found, advice) if own else {})
    data |= {
        "recommendation": advice.best and _as_advice(advice.best, found, advice),
        "safer": advice.safer and _as_advice(advice.safer, found, advice),
        "options": [_as_advice(option, found, advice) for option in advice.options],
    }
    notes = [_verdict(advice), *advice_caveats(question, advice)]
    if own and (why := doubts(own.objections)):
        notes.append(f"The figures for the control given are in doubt: {why}.")
    if advice.nodes:
        notes.append(f"The nodes to protect: {', '.join(map(found.name, advice.nodes))}.")
    tables: list[Rows] = [
        settings.items(),
        *([_own_rows(own)] if own else []),
        _option_rows(advice),
    ]
    return Report(data, tables, [*notes, *network.notes_on(found)])


def _figures(option: Option) -> dict[str, Sourced]:
    figures = {key: getattr(option, key) for key in _FIGURES}
    period = mapped(option.exceedance, lambda chance: 1 / chance if chance else math.inf)
    return figures | {"return_period": period}


def _as_json(option: Option, found: Network, advice: Recommendation) -> dict[str, Any]:
    figures = _figures(option)
    by_level = {"quantiles": option.quantiles, "shortfalls": option.shortfalls}

    def part(read: Any) -> dict[str, Any]:
        return {key: read(figure) for key, figure in figures.items()} | {
            key: {level: read(sizes[level]) if level in sizes else None for level in LEVELS}
            for key, sizes in by_level.items()
        }

    nodes = option.protection.nodes
    in_order = advice.nodes if set(nodes) == set(advice.nodes) else nodes
    return part(lambda figure: figure.value) | {
        "aim": option.control.aim,
        "inspect": option.control.inspect,
        "protected": list(map(found.name, in_order)),
        "cascades": option.drops,
        "objections": option.objections,
        "sources": part(lambda figure: figure.source) | dict.fromkeys(by_level, Source.SIMULATED),
        "intervals": part(lambda figure: (figure.low, figure.high)),
    }


def _as_advice(option: Option, found: Network, advice: Recommendation) -> dict[str, Any]:
    """With the keys of the model's recommendation, whose `mu` is the one to set."""
    pick, data = pick_behind(advice, option), _as_json(option, found, advice)
    for by_key in (data, data["sources"], data["intervals"]):
        by_key["cost"] = by_key["total_cost"]
    chosen = {
        key: pick and getattr(pick, key) for key in ("nearly_as_good", "tolerance", "held_by")
    }
    return {"action": option.action} | data | chosen | {"mu": option.control.mu or option.mu.value}


def _own_rows(option: Option) -> Rows:
    figures = _figures(option)
    figures |= {f"size at {level}": size for level, size in option.quantiles.items()}
    figures |= {f"shortfall at {level}": size for level, size in option.shortfalls.items()}
    return [
        ("as given", "value", "95% interval", "source"),
        *((key, _cell(f), f"{f.low:.4g} to {f.high:.4g}", f.source) for key, f in figures.items()),
    ]


def _option_rows(advice: Recommendation) -> Rows:
    yield "action", "mu", "force", "total cost", "exceedance", "horizon chance", ""
    for option in advice.options:
        chances = (
            f"{_cell(chance)} ({chance.source})"
            for chance in (option.exceedance, option.horizon_chance)
        )
        roles = {"best": option is advice.best, "safer": option is advice.safer}
        remarks = [*(role for role, has in roles.items() if has), *option.objections]
        yield (
            ACTION_NAMES[option.action],
            *map(_cell, (option.mu, option.force, option.total_cost)),
            *chances,
            ", ".join(remarks),
        )


def _cell(figure: Sourced) -> str:
    if figure.source is Source.BOUND:
        return f"{'below' if figure.value == figure.high else 'above'} {figure.value:.2g}"
    is_rough = figure.high - figure.low > 0.1 * abs(figure.value)
    return f"{figure.value:.{1 if figure.source is Source.EXTRAPOLATED else 3 - is_rough}g}"


def _verdict(advice: Recommendation) -> str:
    if advice.best is None:
        return "No action is shown to meet the constraints."
    mu = f", at μ = {advice.best.mu.value:.2g}" * (advice.best.control != Control())
    verdict = f"The cheapest action is “{ACTION_NAMES[advice.best.action]}”{mu}."
    if (factor := advice.risk_factor(advice.best)).low <= 1:
        return verdict
    times = f"at least {factor.low:.2g}" if factor.source is Source.BOUND else f"{factor.value:.2g}"
    safer = (
        "The option marked “safer” does not." if advice.safer else "So does every allowed option."
    )
    return f"{verdict} It makes catastrophes {times} times as frequent. {safer}"
