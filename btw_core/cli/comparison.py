"""A rule beside no control, the paper's controller and the limit."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from btw_core.advice.limit import limit_curve
from btw_core.advice.model_costs import cost_curve
from btw_core.control import Control
from btw_core.errors import SandpileError
from btw_core.jobs import Job, Pace
from btw_core.measures.cost import Cost
from btw_core.networks.network import data_of
from btw_core.parameters import Quantity
from btw_core.simulation.caveats import is_usable
from btw_core.simulation.result import SimulationResult
from btw_core.simulation.runs import Run

from .progress import ProgressLine
from .report import Report, chance_cell

_MOST_DROPS = 10**7
_LABELS = {
    "none": "no control",
    "same_mu": "the paper's, at the same μ",
    "best_mu": "the paper's, at the model's best μ",
}


def comparison_report(run: Run, result: SimulationResult, cost: Cost, threads: int) -> Report:
    """Simulate the others on the same system, and under the same protection and changes."""
    of, controls, limit = run.catastrophe.of, {"none": Control()}, None
    if result.mu.value:
        controls["same_mu"] = Control(mu=result.mu.value)
    if _is_papers_case(run):
        with suppress(SandpileError):  # The model has no best μ at some ε.
            controls["best_mu"] = Control(mu=cost_curve(run.epsilon, cost).mu_star)
            limit = limit_curve(run.epsilon, cost)
    try:
        others = _simulated(run, controls, threads)
    except KeyboardInterrupt:
        return Report({}, []).stopped("The controller was not compared with any other.")

    def row(label: str, own: SimulationResult) -> tuple[str, ...]:
        mean = own.cost(cost, of)
        figures = f"{own.mu.value:.4g}", f"{mean.value:.4f} ± {mean.error:.4f}"
        remark = "unreliable" * (own is not result and not is_usable(own, cost, of))
        return label, *figures, chance_cell(own.exceedance), remark

    rows = [("controller", "mu", "cost", "exceedance", ""), row(str(result.control.rule), result)]
    rows += (row(_LABELS[key], own) for key, own in others.items())
    data: dict[str, Any] = dict.fromkeys([*_LABELS, "limit"])
    data |= {key: _figures(own, cost, of) for key, own in others.items()}
    notes = []
    if limit:
        data["limit"] = {"mu": limit.mu_star, "cost": limit.cost_at_mu_star}
        rows.append(("the limit", f"{limit.mu_star:.4g}", f"{limit.cost_at_mu_star:.4f}", "–", ""))
        notes.append("No choice of where grains land can cost less than the limit.")
    return Report({"comparison": data}, [rows], notes)


def _is_papers_case(run: Run) -> bool:
    """The model and the limit are for sizes on a plain 3-regular graph."""
    network, own = run.system.network, run.intervention
    is_plain = not (data_of(network) or own.protection.nodes or own.changes)
    return is_plain and network.graph.regular_degree == 3 and run.catastrophe.of == Quantity.SIZE


def _simulated(run: Run, controls: dict[str, Control], threads: int) -> dict[str, SimulationResult]:
    results, drops = dict[str, SimulationResult](), min(run.drops, _MOST_DROPS)
    with ProgressLine("comparing it with other controllers") as line:
        for key, control in controls.items():
            other = replace(run, intervention=run.intervention.with_control(control), drops=drops)
            results[key] = Job(other, Pace(threads)).finish(
                lambda step: line.show((len(results) + step.share) / len(controls))
            )
    return results


def _figures(result: SimulationResult, cost: Cost, of: str) -> dict[str, Any]:
    estimates = {"mu": result.mu, "cost": result.cost(cost, of), "exceedance": result.exceedance}
    errors = {key: own.error for key, own in estimates.items()}
    values = {key: own.value for key, own in estimates.items()}
    return values | {"errors": errors, "reliable": is_usable(result, cost, of)}
