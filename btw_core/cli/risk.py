"""`btw risk`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from btw_core.decision.advice import Constraints, advise
from btw_core.decision.risk import LEVELS, Catastrophe, assess
from btw_core.parameters import BUDGET, CEILING, PRICE
from btw_core.theory.models import CONTROLLABLE

from . import flags as declare
from .report import Report, Rows
from .theory import declare_model, state_of, summary_of


def _declare(command: ArgumentParser) -> None:
    declare_model(command)
    declare.add_cost(command)
    declare.add_catastrophe(command)
    for parameter in (BUDGET, PRICE, CEILING):
        declare.add(command, parameter, optional=True)


def _risk(flags: Namespace) -> Report:
    """Measure the risk of large cascades, and recommend a μ under constraints."""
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
    notes.append("The chance within the horizon treats drops as independent.")

    best = None
    if flags.model in CONTROLLABLE:
        constraints = Constraints(flags.budget, flags.price, flags.ceiling)
        advice = advise(flags.epsilon, flags.cost, catastrophe, constraints, model=flags.model)
        if advice.best:
            best = asdict(advice.best)
            tables.append([(f"recommended {key}", value) for key, value in best.items()])
        if advice.safest:
            mu, chance = advice.safest
            notes.append(f"No μ meets the constraints; at best, μ = {mu:.4g} gives {chance:.3g}.")
    else:
        notes.append(f"The {flags.model} model says nothing about control, so it recommends no μ.")
    return Report(data | {"recommendation": best}, tables, notes)


COMMANDS = [("risk", _declare, _risk)]
