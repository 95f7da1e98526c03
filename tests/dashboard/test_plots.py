"""The figures that a script can import."""

import runpy

import networkx as nx
import pytest

import btw_core as btw
from btw_app.layouts import plots
from tests.processes import ROOT

STATE, COST = btw.solve(0.05), btw.PowerCost()


@pytest.fixture(scope="module")
def run():
    return btw.simulate(0.05, nodes=1000, cascades=50_000)


def test_cascades_show_theory_and_every_run_within_the_axes(run):
    long = btw.simulate(0.05, mu=0.05, nodes=1000, cascades=50_000)
    figure = plots.cascades({"model": STATE, "<b>": run, "long": long}, tail=True)
    assert [trace.name for trace in figure.data] == ["model", "&lt;b&gt;", "long"]
    assert figure.data[0].y[0] == pytest.approx(STATE.mu)
    assert figure.data[1].y[0] == pytest.approx(run.mu.value)
    assert max(figure.data[2].x) <= 10 ** figure.layout.xaxis.range[1]


def test_cost_against_mu_has_the_optimum_and_the_priced_run(run):
    curve = btw.cost_curve(0.05, COST)
    _, star, point = plots.cost_against_mu([curve, run], COST).data
    assert (star.x, point.y) == ((curve.mu_star,), (run.cost(COST).value,))


def test_the_phase_diagram_has_a_point_for_each_result(run):
    *_, modelled, simulated = plots.phase_diagram([STATE, run], dark=True).data
    assert (modelled.y, simulated.y) == ((STATE.phi22,), (run.phi.value[2, 2],))


def test_advice_as_a_chart_and_a_table():
    advice = btw.recommend(nx.karate_club_graph(), 0.1, count=0, aiming=False, drops=20_000)
    table, points = advice.to_frame(), plots.cost_against_risk(advice).data
    assert [(p.name, *p.y) for p in points] == list(zip(table.name, table.total_cost, strict=True))
    assert table.best.sum() == 1
    assert (table.total_cost_low <= table.total_cost).all()
    assert "simulated" in advice._repr_html_()


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda run: plots.cascades([]), "not nothing"),
        (lambda run: plots.cascades(run.histogram()), "not Histogram"),
        (lambda run: plots.cost_against_mu(run), "give cost"),
        (lambda run: plots.phase_diagram(btw.solve(0.05, mu=0.1, model="ansatz")), "gives φ₂₂"),
        (lambda run: plots.cost_against_risk(run), "Expected a Recommendation"),
    ],
)
def test_what_cannot_be_plotted_is_explained(run, attempt, cause):
    with pytest.raises(btw.InputError, match=cause):
        attempt(run)


@pytest.mark.slow
@pytest.mark.filterwarnings("error:The controller")  # It must compile.
def test_the_example_goes_from_a_controller_to_a_plot_in_twenty_lines(tmp_path, monkeypatch):
    script = ROOT / "examples" / "own_controller.py"
    monkeypatch.chdir(tmp_path)
    mine = runpy.run_path(str(script))["mine"]
    assert len(script.read_text("utf-8").splitlines()) <= 20
    assert mine.mu.value < btw.solve(0.05, model="exact").mu - 10 * mine.mu.error
    assert "My rule" in (tmp_path / "own_controller.html").read_text("utf-8")
