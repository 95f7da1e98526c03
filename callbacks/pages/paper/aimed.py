"""The runs behind the section on aimed control, and the best of them at each K."""

from collections.abc import Mapping
from dataclasses import replace

from btw_app.callbacks.background.runs import MOST_NODES_OF_SHORT_RUNS, LiveRun, papers_run
from btw_app.callbacks.cache.store import Store
from btw_app.layouts.figures.simulated_costs import SimulatedCost, priced
from btw_app.layouts.pages.paper.aimed import AIMS, INSPECTED, Comparison
from btw_app.layouts.pages.paper.settings import ConvexCostSettings, PaperSettings
from btw_core.advice.limit import limit_curve
from btw_core.advice.model_costs import cost_curve
from btw_core.advice.search import CostCurve
from btw_core.control import Aim, Control
from btw_core.measures.cost import Cost
from btw_core.measures.formatting import rounded
from btw_core.simulation.caveats import spans_network
from btw_core.simulation.result import SimulationResult

_EFFORT = 0.6
# The better the aim, the nearer its μ* moves from the paper's to the limit's. These are the shares
# of that way, in log μ, that are tried.
_SHARES = (1 / 6, 1 / 2, 5 / 6)


def aimed_runs(store: Store, page: PaperSettings) -> list[LiveRun]:
    """Every run once, in order of K."""
    return list(dict.fromkeys(run for runs in _runs_by_point(store, page).values() for run in runs))


def comparison(
    store: Store, page: PaperSettings, results: Mapping[LiveRun, SimulationResult | None]
) -> Comparison:
    """A point appears once all of its μ have reported, so that it is the best of them."""
    best: dict[Aim, dict[int, SimulatedCost]] = {aim: {} for aim in AIMS}
    for (aim, k), runs in _runs_by_point(store, page).items():
        points = [_point(result, page.aimed.cost) for run in runs if (result := results[run])]
        if len(points) == len(runs):
            best[aim][k] = min(points, key=lambda point: (not point.trusted, point.cost.value))
    paper, limit = cost_curves(store, page.aimed)
    nodes = min(page.nodes, MOST_NODES_OF_SHORT_RUNS)
    return Comparison(paper.cost_at_mu_star, limit.cost_at_mu_star, nodes, best)


def _point(result: SimulationResult, cost: Cost) -> SimulatedCost:
    """A network that cuts cascades short would close some of the gap with no aim at all."""
    point = priced(result, cost)
    return replace(point, trusted=point.trusted and not spans_network(result))


def cost_curves(store: Store, own: ConvexCostSettings) -> tuple[CostCurve, CostCurve]:
    """The mechanistic model's, and the limit's."""
    limit = store.call(limit_curve, own.epsilon, own.cost)
    assert limit, "The section's α starts at 1."
    return store.call(cost_curve, own.epsilon, own.cost), limit


def _runs_by_point(store: Store, page: PaperSettings) -> dict[tuple[Aim, int], list[LiveRun]]:
    paper, limit = (curve.mu_star for curve in cost_curves(store, page.aimed))
    mus = sorted({rounded(paper * (limit / paper) ** share, 2) for share in _SHARES})

    def run(control: Control) -> LiveRun:
        nodes = min(page.nodes, MOST_NODES_OF_SHORT_RUNS)
        return papers_run(page.aimed.epsilon, control, nodes, page.seed, _EFFORT)

    # With K = 1 every aim is the paper's control, whose best μ is known.
    unaimed = [run(Control(rounded(paper, 2)))]
    return {
        (aim, k): [run(Control(mu, aim=aim, inspect=k)) for mu in mus] if k > 1 else unaimed
        for k in INSPECTED
        for aim in AIMS
    }
