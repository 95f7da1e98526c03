"""Networks come from NetworkX, SciPy and pandas, and results go to pandas and notebooks."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import btw_core as btw
from btw_core import Catastrophe, InputError, PowerCost, System, TippingCost, as_network
from tests.processes import ROOT

PAIRS = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)]
LINKS = pd.DataFrame(PAIRS, columns=["source", "target"]).assign(MW=[1, 1, 1, 3, 1], note="x")
KITE = nx.from_pandas_edgelist(LINKS, edge_attr="MW")
FORMS = {
    "Graph": KITE,
    "DiGraph": nx.DiGraph(PAIRS),
    "MultiGraph": nx.MultiGraph(PAIRS * 2),
    "sparse": nx.to_scipy_sparse_array(KITE, weight="MW"),
    "DataFrame": LINKS,
    "bare pairs": pd.DataFrame(PAIRS),
    "floats at one end": LINKS.astype({"target": float}),
    "Network": as_network(KITE),
}
HOSTILE = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"<b>{node}")


@pytest.mark.parametrize("network", FORMS.values(), ids=list(FORMS))
def test_every_form_is_the_same_system_and_nothing_is_used_unasked(network):
    assert System.of(network) == System.of(KITE)
    laplacian = np.diag([2, 2, 3, 2, 1]) - 0.9 * nx.to_numpy_array(KITE)
    assert btw.node_risk(network, 0.1).topplings == pytest.approx(
        np.linalg.solve(laplacian, np.full(5, 0.2))
    )
    assert not btw.Simulation(network, 0.1).has_result


def test_a_frames_columns_are_used_as_a_graphs_attributes_are():
    assert System.of(LINKS, weight="MW") == System.of(KITE, weight="MW")
    assert System.of(LINKS, weight="MW").links == 7
    assert System.of(LINKS, directed=True) == System.of(nx.DiGraph(PAIRS), directed=True)
    twice = pd.concat([LINKS, LINKS])
    assert System.of(twice, parallel=True) == System.of(FORMS["MultiGraph"], parallel=True)
    backwards = System.of(LINKS, ends=("target", "source"), directed=True)
    assert backwards != System.of(LINKS, directed=True)


def test_a_frame_of_nodes_is_joined_by_name():
    nodes = pd.DataFrame({"bus": [4, 3, 2, 1, 0], "demand": [5, 4, 3, 2, 1]})
    for table in (nodes, nodes.set_index("bus")):
        joined = System.of(LINKS, node_data=table, load="demand")
        assert joined == System.of(LINKS, load=[1, 2, 3, 4, 5])


@pytest.mark.parametrize(
    "headings",
    [
        ["node", "load"],
        ["a", "b", "c"],
        ["start", "end", "line"],
        ["source", "target", "from", "to"],
        ["source", "source", "target"],
        [0, 1, 2],
        [],
    ],
    ids=str,
)
def test_ends_in_doubt_are_never_guessed(headings):
    with pytest.raises(InputError, match="Name the two columns"):
        System.of(pd.DataFrame([range(len(headings))], columns=headings))


@pytest.mark.parametrize(
    ("network", "ends", "cause"),
    [
        (LINKS, ("source", "to"), "no column “to”"),
        (LINKS, "source", "two different columns"),
        (KITE, ("source", "target"), "Only a DataFrame"),
        (pd.DataFrame({"from": ["a", None], "to": ["b", "c"]}), None, "row “1”.* blank end"),
        (LINKS[:0], None, "no link"),
        (np.eye(3), None, "not numpy.ndarray"),
    ],
)
def test_a_bad_network_is_explained(network, ends, cause):
    with pytest.raises(InputError, match=cause):
        System.of(network, ends=ends)


def test_pandas_and_networkx_are_optional(monkeypatch):
    code = (
        "import sys, btw_core; from btw_app.layouts import plots\n"
        "btw_core.solve(0.05)._repr_html_()\n"
        "assert not {'pandas', 'networkx', 'dash', 'flask'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        btw.solve(0.05).to_frame()


def test_simulated_tables_hold_the_results_numbers():
    result = btw.simulate(0.05, nodes=1000, cascades=20_000)
    row, bins = result.to_frame().iloc[0], result.histogram().to_frame()
    assert (row.mean_size, row.mean_size_error) == (result.mean().value, result.mean().error)
    assert bins["count"].sum() == 20_000
    assert (bins.pmf * (bins.stop - bins.start)).sum() == pytest.approx(1)
    assert "±" in result._repr_html_()
    assert f"20 of {len(bins)} rows" in result.histogram()._repr_html_()


def test_theorys_tables_hold_the_results_numbers():
    state, curve = btw.solve(0.05, mu=0.05), btw.cost_curve(0.05, PowerCost())
    risk = btw.assess(state, PowerCost(), Catastrophe())
    fit = btw.fit_record([10 * 1.1**k for k in range(40)], floor=20)
    assert state.to_frame().mean_size[0] == pytest.approx(1 / 0.15)
    assert state.law().to_frame().set_index("value")["tail"][1000] == pytest.approx(0.0013669619)
    assert risk.to_frame()["quantile_0.999"][0] == 1397
    assert curve.to_frame().cost.tolist() == curve.cost.tolist()
    assert fit.to_frame().events[0] == 32
    assert "<td>0.5531</td>" in state._repr_html_()
    others = btw.solve(0.05, mu=0.5, model="empirical", phi22=0.6), btw.solve(1e-9, mu=1e-9)
    for result in (risk, curve, fit, *others, *(own.law("area") for own in others)):
        assert len(result.to_frame())
        assert "nan" not in result._repr_html_()


def test_plans_and_risks_name_their_nodes_safely():
    nodes = btw.plan_protection(HOSTILE, 0.1, 2, Catastrophe(20), effort=0.01)
    links = btw.plan_links(HOSTILE, 0.1, Catastrophe(20), cut=2, effort=0.01)
    assert nodes.to_frame().name.tolist() == [f"<b>{node}" for node in nodes.nodes]
    assert nodes.to_frame().exceedance.iloc[-1] == nodes.chances.by_count[2].value
    assert links.to_frame().b.tolist() == [f"<b>{change.b}" for change in links.changes]
    for result in (nodes, links, btw.node_risk(HOSTILE, 0.1)):
        assert "&lt;b&gt;" in result._repr_html_()
        assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize("cost", [PowerCost(), TippingCost(0.03, 0.5, 100)])
@pytest.mark.parametrize("model", ["mechanistic", "intermediate"])
def test_the_cost_of_area_is_a_direct_sum_over_its_law(cost, model):
    curve, areas = btw.cost_curve(0.05, cost, model=model, of="area"), np.arange(200_000)
    for mu, priced in [(curve.mu_star, curve.cost_at_mu_star), (curve.mu[20], curve.cost[20])]:
        law = btw.solve(0.05, mu=mu, model=model).law("area")
        assert priced == pytest.approx(law.pmf(areas) @ cost(areas), rel=1e-6)


@pytest.mark.parametrize("asked", [{"model": "ansatz", "of": "area"}, {"of": "damage"}])
def test_a_cost_curve_refuses_what_its_model_cannot_price(asked):
    with pytest.raises(InputError, match="area"):
        btw.cost_curve(0.05, PowerCost(), **asked)
