"""`btw solve`, `btw distribution` and `btw cost`."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from btw_core.advice.model_costs import cost_curve
from btw_core.control import Control, ControlMode
from btw_core.errors import InputError
from btw_core.measures.catastrophe import Catastrophe
from btw_core.parameters import AT, DEGREE, MODEL, OF, PHI22, Model
from btw_core.system import Intervention
from btw_core.theory.models import CONTROLLABLE, solve
from btw_core.theory.state import State

from . import flags as declare
from .loading import network_to_simulate
from .report import Report, Rows, state_table
from .simulate import caveats, checked_control, run_with_progress

_ENDS = {
    "lower": "μ* lies at the lower end of the range searched: the rarer cascades are, the better.",
    "upper": "μ* lies at the upper end of the range: the more often cascades start, the better.",
}


def declare_model(command: ArgumentParser) -> None:
    """The flags of every theory command."""
    declare.add_pile(command)
    declare.add(command, MODEL)
    declare.add(command, DEGREE)
    # The empirical model takes --phi22 with --mu, or else measures both in a run of this size.
    declare.add(command, PHI22, optional=True)
    declare.add_run(command)


def state_of(flags: Namespace) -> tuple[State, list[str]]:
    """The state that the flags describe, and what a reader should know about it."""
    control, phi22, notes = declare.control_of(flags), flags.phi22, []
    if flags.model is Model.EMPIRICAL and phi22 is None:
        controlled, found = (
            Intervention(checked_control(flags)),
            network_to_simulate("regular", flags),
        )
        result = run_with_progress(flags, found, controlled, Catastrophe())
        if result.drops < flags.cascades:  # Ctrl+C stops the whole command, not just its run.
            raise KeyboardInterrupt
        if result.phi is None or not result.at_capacity.value:
            raise InputError("The simulation met no node at capacity, so it cannot measure φ₂₂.")
        control, phi22 = Control(mu=result.mu.value), float(result.phi.value[2, 2])
        notes = [f"μ and φ₂₂ were measured over {result.drops:,} drops.", *caveats(result)]
    state = solve(
        flags.epsilon, control=control, model=flags.model, phi22=phi22, degree=flags.degree
    )
    if state.model == Model.EMPIRICAL and (endless := state.law("area").mass_at_infinity):
        notes.append(f"This φ₂₂ is past criticality: a share {endless:.3g} of drops never ends.")
    return state, notes


def summary_of(state: State) -> dict[str, Any]:
    """The keys that every theory command's answer begins with."""
    return {"model": state.model, "epsilon": state.epsilon, "mu": state.mu, "force": state.force}


def _solve(flags: Namespace) -> Report:
    """Find the stationary state: μ, the force, ψ and φ."""
    state, notes = state_of(flags)
    summary = summary_of(state) | {"phi22": state.phi22}
    tables: list[Rows] = [summary.items()]
    if state.psi is not None and state.phi is not None:
        tables.append(state_table(state.psi.tolist(), state.phi.tolist()))
    return Report(summary | {"psi": state.psi, "phi": state.phi}, tables, notes)


def _declare_distribution(command: ArgumentParser) -> None:
    declare_model(command)
    declare.add(command, OF, optional=True)
    command.add_argument(
        "--at",
        type=declare.reader(lambda text: [AT.parse(part) for part in text.split(",")]),
        default="0,1,2,3,10,100,1000,10000",
        metavar="1,10,1000",
        help=AT.help,
    )


def _distribution(flags: Namespace) -> Report:
    """Evaluate the law of size, area or size − area: P(X = at) and P(X ≥ at)."""
    state, notes = state_of(flags)
    of = flags.of or state.quantities[0]
    law = state.law(of)
    summary = summary_of(state) | {"of": of, "mean": law.mean}
    columns = {"at": flags.at, "pmf": law.pmf(flags.at), "tail": law.tail(flags.at)}
    rows = [("at", f"P({of} = at)", f"P({of} ≥ at)"), *zip(*columns.values(), strict=True)]
    data = summary | columns | {"mass_at_infinity": law.mass_at_infinity}
    return Report(data, [summary.items(), rows], notes)


def _declare_cost(command: ArgumentParser) -> None:
    declare_model(command)
    declare.add_cost(command)


def _cost(flags: Namespace) -> Report:
    """Price the cascades, and find the μ that costs least."""
    if flags.model is Model.EMPIRICAL:
        raise InputError("The empirical model gives no law of size, so it cannot price cascades.")
    control, notes = declare.control_of(flags), []
    needs_mu = flags.model in (Model.INTERMEDIATE, Model.ANSATZ)
    if needs_mu and control.mode is ControlMode.NONE and flags.degree == 3:
        summary = {"model": flags.model, "epsilon": flags.epsilon, "mu": None, "force": None}
        expected = None
        notes.append(f"The {flags.model} model needs --mu for an expected cost.")
    else:
        state, notes = state_of(flags)
        summary, expected = summary_of(state), flags.cost.expected(state.law("size"))
    summary |= {"cost": flags.cost.name, **asdict(flags.cost), "expected_cost": expected}

    if flags.model not in CONTROLLABLE:
        summary |= {"mu_star": None, "cost_at_mu_star": None}
        notes.append("The exact solution says nothing about control, so it has no μ*.")
        return Report(summary | {"optimum_end": None, "curve": None}, [summary.items()], notes)
    curve = cost_curve(flags.epsilon, flags.cost, model=flags.model)
    summary |= {"mu_star": curve.mu_star, "cost_at_mu_star": curve.cost_at_mu_star}
    extra = {"optimum_end": curve.end, "curve": {"mu": curve.mu, "cost": curve.cost}}
    if curve.end:
        notes.append(_ENDS[curve.end])
    return Report(summary | extra, [summary.items()], notes)


COMMANDS = [
    ("solve", declare_model, _solve),
    ("distribution", _declare_distribution, _distribution),
    ("cost", _declare_cost, _cost),
]
