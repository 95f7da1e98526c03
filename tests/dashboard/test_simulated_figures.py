"""How simulated numbers are set beside theory, and marked when they cannot be trusted."""

import pytest

from app import _services
from btw_app.callbacks.pages.paper.aimed import aimed_runs, comparison
from btw_app.layouts.components import state_table
from btw_app.layouts.figures.simulated_costs import SimulatedCost, cost_points, priced
from btw_app.layouts.figures.style import Viewport
from btw_app.layouts.pages.paper.settings import PaperSettings
from btw_core import simulate, solve
from btw_core.control import Aim
from btw_core.measures.estimate import Estimate


def test_an_untrusted_cost_is_hollow_and_has_no_error_bar():
    costs = [
        SimulatedCost(0.1, Estimate(2.0, 0.5), trusted=False),
        SimulatedCost(0.3, Estimate(1.0, 0.25), trusted=True),
    ]
    sound, vague = cost_points(Viewport(), costs, "Vague")
    assert (sound["x"], sound["y"], sound["marker"]["symbol"]) == ([0.3], [1], "circle")
    assert sound["error_y"]["array"] == [0.25]
    assert (vague["x"], vague["name"], vague["marker"]["symbol"]) == ([0.1], "Vague", "circle-open")
    assert "error_y" not in vague


@pytest.mark.parametrize(("nodes", "trusted"), [(100, False), (5000, True)])
def test_the_paper_page_distrusts_a_cost_whose_cascades_span_the_network(nodes, trusted):
    page, store = PaperSettings(), _services.theory
    result = simulate(0.05, mu=0.3, nodes=nodes, cascades=200_000, seed=1)
    assert priced(result, page.aimed.cost).trusted
    compared = comparison(store, page, dict.fromkeys(aimed_runs(store, page), result))
    assert compared.best[Aim.CLUSTER][16].trusted == trusted


def test_the_state_tables_differences_are_simulated_less_theory():
    result = simulate(0.05, nodes=1000, cascades=20_000, seed=1)
    model, exact = solve(0.05), solve(0.05, model="exact")
    shown, sheet = state_table.table(model, exact, result)
    for heading, state in (("Sim. − mech.", model), ("Sim. − exact", exact)):
        column, difference = sheet[0].index(heading), result.psi.value[2] - state.psi[2]
        assert sheet[3][column] == pytest.approx(difference)
        assert shown[3][column] == f"{difference:+.5f}".replace("-", "−")
