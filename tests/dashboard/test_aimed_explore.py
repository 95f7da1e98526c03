"""Aimed control on Explore and Paper. Reference costs are from a separate C++ simulator."""

import json
import math
import re

import plotly.graph_objects as go
import pytest

from app import server
from btw_app.callbacks.background.runs import papers_run
from btw_app.callbacks.pages.explore.aimed import short_runs
from btw_app.callbacks.pages.paper import aimed as paper_runs
from btw_app.layouts.pages.explore import aimed_headline
from btw_app.layouts.pages.explore.headline import LeftAlone
from btw_app.layouts.pages.paper import aimed as paper_figure
from btw_core import Control, PowerCost, cost_curve, simulate, solve
from btw_core.jobs import Stage
from btw_core.simulation.caveats import has_held_mu
from btw_core.simulation.rare_size import rare_size
from tests.dashboard.piles import PLOTS, headline, traces
from tests.dashboard.talking import Visitor

CLUSTER = [("aim", "cluster"), ("inspect", 16), ("mu", 0.16), ("nodes", 20_000)]


@pytest.fixture
def visitor():
    return Visitor(server, "explore")


@pytest.fixture
def aiming(visitor):
    """The runs are cached, so only the first test waits for them."""
    visitor.send(*CLUSTER)
    visitor.wait()
    return visitor


def notes(visitor, plot):
    return " ".join(note["text"] for note in visitor.shown[plot]["layout"]["annotations"])


def test_the_limit_is_drawn_for_a_convex_cost_only(visitor):
    visitor.send(resting=False)
    lowest = min(traces(visitor, "cost")["Limit"]["y"])
    assert lowest == pytest.approx(-0.632, abs=5e-4)
    assert visitor.shown["cost"]["layout"]["yaxis"]["range"][0] < lowest
    assert "Limit of any controller (power law): −0.632" in notes(visitor, "cost")
    visitor.send(("alpha", 0.9), resting=False)
    assert "Limit" not in traces(visitor, "cost")
    assert "not convex" in notes(visitor, "cost")


def test_the_headline_and_the_current_cost_come_from_the_simulation(aiming):
    found = re.search(r"costs −([\d.]+) ± .* has (\d+) ± .*\(simulated", headline(aiming))
    assert float(found[1]) == pytest.approx(0.588, abs=0.003)
    assert int(found[2]) == pytest.approx(215, rel=0.06)
    assert re.search(r"−0\.271.*exact.*−0\.368 \(mechanistic model\).*−0\.632", headline(aiming))
    now = traces(aiming, "cost")["Now"]
    assert (now["x"], now["y"]) == ([0.16], pytest.approx([-float(found[1])], abs=1e-3))


def test_all_theory_is_labelled_as_the_papers(aiming):
    for plot in PLOTS:
        go.Figure(aiming.shown[plot])
        for name in traces(aiming, plot):
            assert re.match("Paper's|No control|Simulated|Aimed|Now|Limit|Labels", name)
    assert "Cutoff" not in notes(aiming, "distribution")
    assert aiming.shown["state-table"][0][1:] == [
        "Paper's control (mechanistic)",
        "Aimed (simulated)",
    ]


def test_the_force_box_shows_the_force_that_the_simulated_pile_needs(aiming):
    psi2 = float(aiming.shown["state-table"][3][2].split("±")[0])
    force = 1 / math.tan(math.pi * psi2) - 1 / math.tan(math.pi * 0.16)
    shown = aiming.reply["controls"]["force"]["box"]
    assert float(shown.replace("−", "-")) == pytest.approx(force, abs=0.01)
    assert aiming.send(("force", -3), resting=False)["controls"]["mu"]["box"] == "–"


def test_moving_mu_or_a_cost_keeps_the_short_runs(aiming):
    before = traces(aiming, "cost")["Aimed"]
    aiming.send(("mu", 0.31), resting=False)
    assert traces(aiming, "cost")["Aimed"] == before
    assert "Now" not in traces(aiming, "cost")
    assert "no result yet" in headline(aiming)
    assert aiming.send(("mu", 0.16), ("alpha", 1.2), resting=False)["flags"]["run"] == "done"


def test_use_best_mu_takes_the_simulated_optimum_of_the_aim(aiming):
    def best(*edits):
        return aiming.send(*edits, ("mu", "best"), resting=False)["state"]["values"]["mu"]

    assert 0.14 <= best() <= 0.18  # The paper's is 0.292.
    assert best(("alpha", 4), ("c", 1e6)) == 1


def test_the_best_mu_is_refused_until_it_is_simulated(visitor):
    reply = visitor.send(*CLUSTER, ("seed", 77), ("mu", "best"), resting=False)
    assert reply["state"]["values"]["mu"] == 0.16
    assert "μ was left as it is" in reply["remarks"][0]


def test_inspecting_one_node_is_the_papers_control(visitor):
    visitor.send(*CLUSTER, ("inspect", 1), resting=False)
    assert "Mechanistic" in traces(visitor, "distribution")
    assert "this is the paper's control" in visitor.shown["caveats"]


def test_a_pile_that_cannot_hold_mu_says_so(visitor):
    visitor.send(("aim", "neighbours"), ("epsilon", 0.5), ("mu", 1), ("nodes", 100))
    assert visitor.wait()["controls"]["force"]["box"] == "–"
    assert re.search(r"could not hold μ: 66\.\d%", headline(visitor))
    assert "NaN" not in json.dumps(visitor.shown["cost"])


def test_a_tiny_mu_is_lost_to_a_few_stray_drops():
    control = Control(1e-4, aim="neighbours")
    result = simulate(0.3, control=control, nodes=20_000, cascades=2_000_000)
    assert result.mu.value > 1.2e-4
    assert not has_held_mu(result)


@pytest.mark.parametrize("epsilon", [0.001, 0.05, 0.5])
def test_short_runs_depend_on_neither_mu_nor_force(epsilon):
    runs = [
        short_runs(papers_run(epsilon, Control(aim="centre", **control), 10**6, 1))
        for control in ({"mu": 0.3}, {"force": 2})
    ]
    assert runs[0] == runs[1]
    assert {run.system.nodes for run in runs[0]} == {20_000}
    assert runs[0][0].intervention.control.mu < cost_curve(epsilon, PowerCost()).mu_star / 4


def test_the_rare_sizes_interval_covers_the_exact_size():
    exact = solve(0.05, model="exact").law().quantile(0.9999)
    sizes = [rare_size(simulate(0.05, nodes=10_000, cascades=200_000, seed=s)) for s in range(20)]
    assert sum(size.low <= exact <= size.high for size in sizes) >= 17
    assert all(size.high < 1.35 * size.low for size in sizes)


def test_a_small_or_unsettled_sample_gives_no_false_figure():
    control, cost = Control(0.01, aim="cluster"), PowerCost()
    result = simulate(0.05, control=control, nodes=2000, cascades=1000)
    object.__setattr__(result, "settled", False)
    alone = LeftAlone(mu=0.5, rare_size=1, mean_size=1, cost=0)
    baselines = aimed_headline.Baselines(alone, "mechanistic", cost_curve(0.05, cost), None)
    said = str(aimed_headline.sentence(control, cost, Stage.MEASURING, result, baselines))
    for phrase in ("too small a sample", "too few drops", "still simulating", "cut short"):
        assert phrase in said
    assert "±" not in said


@pytest.mark.slow
def test_the_paper_page_measures_the_share_of_the_gap(monkeypatch):
    monkeypatch.setattr(paper_runs, "_EFFORT", 0.2)
    for module in (paper_runs, paper_figure):
        monkeypatch.setattr(module, "INSPECTED", (1, 16))
    visitor = Visitor(server, "paper")
    visitor.send(("aimed-run", "toggle"))
    assert visitor.wait()["flags"]["run"] == "done"
    cluster = traces(visitor, "aimed")["Largest cluster"]
    assert cluster["y"] == pytest.approx([-0.367, -0.588], abs=0.005)
    assert "20,000 nodes" in cluster["meta"]["export"]["series"]
    share = re.search(r"; largest cluster ([\d.]+)", visitor.shown["finding-aimed"])[1]
    assert float(share) == pytest.approx(100 * (0.588 - 0.368) / (0.632 - 0.368), abs=2)
    go.Figure(visitor.shown["aimed"])
    visitor.send(("aimed-run", "toggle"), ("aimed-alpha", 1))
    assert "no gap" in visitor.shown["finding-aimed"]
