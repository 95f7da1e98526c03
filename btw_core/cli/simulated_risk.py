"""`btw risk --simulate`: the advice of the What if page."""

import math
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from btw_core.control import Control
from btw_core.decision.advice import Constraints
from btw_core.decision.risk import LEVELS
from btw_core.errors import InputError
from btw_core.networks.network import Network
from btw_core.parameters import DAMAGE, MODEL, NODE_PRICE, SHED
from btw_core.protection import Protection
from btw_core.study.caveats import ACTION_NAMES, advice_caveats, doubts
from btw_core.study.option import Option
from btw_core.study.question import PAPERS_NODES, PROTECTED_COUNT, Question
from btw_core.study.recommendation import Recommendation, pick_behind
from btw_core.study.runner import run_study
from btw_core.study.sourced import Source, Sourced, mapped

from . import flags as declare
from . import network
from .progress import Progress
from .report import Report, Rows
from .simulate import checked_control

_ONLY_SIMULATED = (
    *("aim", "inspect", "protect", "shed", "of", "count", "node_price", "no_aiming"),
    *("columns", "header", "sheet"),
)
_FIGURES = (
    *("mu", "force", "redirected", "exceedance", "horizon_chance", "expected_cost", "benefit"),
    *("small_cost", "large_cost", "force_bill", "protection_bill", "total_cost"),
)


def declare_flags(command: ArgumentParser) -> None:
    """The flags that `btw risk` has only for a simulation."""
    command.add_argument(
        "--simulate",
        action="store_true",
        help="Simulate in place of the model, and compare more actions. Unless they are given, "
        f"--threshold and --cascades then suit the network, and --nodes is {PAPERS_NODES:,}.",
    )
    command.add_argument("--network", metavar="FILE", help=f"{network.WHAT} Implies --simulate.")
    network.add_reading(command)
    declare.add_aim(command)
    network.add_protection(command)
    count_help = f"The nodes that the advice may protect, {PROTECTED_COUNT.default} by default."
    for parameter in (DAMAGE, replace(PROTECTED_COUNT, help=count_help), NODE_PRICE):
        declare.add(command, parameter, optional=True)
    help_text = "Leave aimed control out of the advice."
    command.add_argument("--no-aiming", action="store_true", default=None, help=help_text)


def given_flags(flags: Namespace) -> list[str]:
    """Those of them that were given."""
    given = (name for name in _ONLY_SIMULATED if getattr(flags, name) is not None)
    return [f"--{name.replace('_', '-')}" for name in given]


def report(flags: Namespace, constraints: Constraints) -> Report:
    """The figures of the control and protection that were given, and the advice."""
    if flags.model != MODEL.default or flags.phi22 is not None or flags.degree != 3:
        raise InputError(
            "A simulation uses no model, so leave out --model, --phi22 and --degree. For another "
            "degree, give --network regular:degree=4."
        )
    control, name = checked_control(flags), flags.network or "regular"
    flags.nodes = flags.nodes or PAPERS_NODES
    found = network.network_of(name, flags)
    protection = network.protection_of(found, flags) if flags.protect else Protection()
    question = Question(
        flags.epsilon,
        flags.cost,
        constraints,
        flags.threshold,
        flags.horizon,
        flags.of or DAMAGE.default,
        int(PROTECTED_COUNT.default) if flags.count is None else flags.count,
        flags.shed or SHED.default,
        flags.node_price,
        not flags.no_aiming,
        flags.seed,
    )
    with Progress() as progress:
        study = run_study(
            found.graph,
            question,
            flags.cascades,
            flags.threads,
            lambda study: study.appraise(control, protection),
            lambda share: progress.show("simulating", share),
        )
    advice, own = study.recommendation, study.appraise(control, protection)
    assert advice is not None
    assert own is not None

    feared = advice.catastrophe
    settings = {
        "model": "simulated",
        "network": str(network.recipe_of(name, flags.nodes, flags.seed) or name),
        "nodes": found.graph.nodes,
        "epsilon": flags.epsilon,
        "seed": flags.seed,
        "threshold": feared.threshold,
        "horizon": feared.horizon,
        "of": feared.of,
    }
    data = settings | _as_json(own, found, advice)
    data |= {
        "recommendation": advice.best and _as_advice(advice.best, found, advice),
        "safer": advice.safer and _as_advice(advice.safer, found, advice),
        "options": [_as_advice(option, found, advice) for option in advice.options],
    }
    notes = [_verdict(advice), *advice_caveats(question, advice)]
    if why := doubts(own.objections):
        notes.append(f"The figures for the control given are in doubt: {why}.")
    if advice.nodes:
        notes.append(f"The nodes to protect: {', '.join(map(found.name, advice.nodes))}.")
    tables: list[Rows] = [settings.items(), _own_rows(own), _option_rows(advice)]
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
