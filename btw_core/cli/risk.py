"""`btw risk`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from btw_core.advice.model_costs import advise
from btw_core.advice.question import Constraints
from btw_core.errors import InputError
from btw_core.measures.catastrophe import LEVELS, Catastrophe
from btw_core.measures.sourced import Source
from btw_core.parameters import BUDGET, CEILING, DROPS, NODES, PRICE, THRESHOLD, Model
from btw_core.theory.models import CONTROLLABLE
from btw_core.theory.risk import assess

from . import flags as declare
from . import simulated_risk
from .report import Report, Rows
from .theory import declare_model, state_of, summary_of


def _declare(command: ArgumentParser) -> None:
    declare_model(command)
    declare.add_cost(command)
    declare.add_catastrophe(command)
    for parameter in (BUDGET, PRICE, CEILING):
        declare.add(command, parameter, optional=True)
    simulated_risk.declare_flags(command)
    # Their defaults are the model's. A simulation finds its own.
    command.set_defaults(threshold=None, cascades=None, nodes=None)


def _risk(flags: Namespace) -> Report:
    """Measure the risk of large cascades, and recommend an action under constraints."""
    constraints = Constraints(flags.budget, flags.price, flags.ceiling)
    if flags.simulate or flags.network:
        return simulated_risk.report(flags, constraints)
    if given := simulated_risk.given_flags(flags):
        raise InputError(f"{given[0]} needs a simulation: add --simulate or --network.")
    for parameter in (THRESHOLD, DROPS, NODES):
        if getattr(flags, parameter.name) is None:
            setattr(flags, parameter.name, parameter.check(parameter.default))
    return _by_theory(flags, constraints)


def _by_theory(flags: Namespace, constraints: Constraints) -> Report:
    state, notes = state_of(flags)
    catastrophe = Catastrophe(flags.threshold, flags.horizon)
    risk = assess(state, flags.cost, catastrophe)
    feared = {"threshold": catastrophe.threshold, "horizon": catastrophe.horizon}
    data = summary_of(state) | feared | asdict(risk)
    tables: list[Rows] = [
        [(key, value) for key, value in data.items() if not isinstance(value, dict)],
        [
            ("level", "size", "shortfall"),
            *((q, risk.quantiles[q], risk.shortfalls[q]) for q in LEVELS),
        ],
    ]
    is_exact = flags.model is Model.EXACT
    notes.append(
        f"These numbers are exact for an infinite random {flags.degree}-regular graph."
        if is_exact
        else f"These numbers are the {flags.model} model's, for an infinite random 3-regular "
        "graph. Its small chances can be off by 50 times or more; --simulate measures them."
    )
    notes.append("The chance within the horizon treats drops as independent.")

    best = None
    if flags.model in CONTROLLABLE:
        advice = advise(flags.epsilon, flags.cost, catastrophe, constraints, model=flags.model)
        if advice.best:
            best = asdict(advice.best)
            tables.append([(f"recommended {key}", value) for key, value in best.items()])
        if advice.safest:
            mu, chance = advice.safest
            notes.append(f"No μ meets the constraints; at best, μ = {mu:.4g} gives {chance:.3g}.")
    else:
        notes.append(f"The {flags.model} model says nothing about control, so it recommends no μ.")
    sources = dict.fromkeys(
        ["mu", "force", *asdict(risk)], Source.EXACT if is_exact else Source.MODEL
    )
    return Report(
        data | {"recommendation": best, "sources": sources, "intervals": {}}, tables, notes
    )


COMMANDS = [("risk", _declare, _risk)]
