"""A made-up lever, written here and nowhere else, reaches Python, the command and What if."""

import json

import numpy as np
import pytest

from app import server
from btw_core import Protection, generate_network, recommend
from btw_core.advice.lever import Proposal
from btw_core.advice.levers import LEVERS
from btw_core.advice.question import Constraints
from btw_core.cli import main
from btw_core.system import Intervention
from tests.dashboard.talking import Visitor, words

PRICE = 0.01


def guard_hubs(situation):
    """Protect the three best-linked nodes, at a price of their own."""
    hubs = tuple(np.argsort(-situation.system.network.graph.degrees, kind="stable")[:3].tolist())
    guarded = Intervention(protection=Protection(hubs))
    return Proposal("hubs", "Guard hubs", guarded, "guard 3 hubs", PRICE, nodes=hubs)


@pytest.fixture(autouse=True)
def registered():
    LEVERS.append(guard_hubs)
    yield
    LEVERS.remove(guard_hubs)


def test_recommend_measures_prices_and_chooses_it():
    network = generate_network("scale-free", 200)
    advice = recommend(network, 0.05, None, Constraints(budget=0), count=0, drops=50_000)
    best = advice.best
    assert (best.action, best.confirmed) == ("hubs", True)
    assert best.total_cost.value == pytest.approx(best.expected_cost.value + PRICE)
    assert network.graph.degrees[advice.nodes[0]] == network.graph.degrees.max()


def test_btw_risk_reports_it(capsys):
    line = "risk --network scale-free --nodes 200 --cascades 5e4 --count 0 --budget 0 --json"
    assert main(line.split()) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["recommendation"]["action"] == "hubs"
    assert "The cheapest action is “Guard hubs”." in answer["notes"]


def test_what_if_words_tabulates_and_draws_it(limited):
    limited(most_drops=50_000)
    visitor = Visitor(server, "what-if")
    visitor.send(("family", "scale-free"), ("nodes", 200), ("count", 0), ("budget", 0))
    assert visitor.wait()["flags"]["advice"] == "confirmed"
    advice = words(visitor.shown["advice"])
    assert advice.startswith("Guard 3 hubs.")
    assert "after paying 0.01 for it" in advice
    assert visitor.shown["actions"][-1][0].startswith("Guard hubs")
    assert ["Other prices", "0", "0.01"] in visitor.shown["comparison"]
    assert "Guard hubs" in [trace["name"] for trace in visitor.shown["trade-off"]["data"]]
    assert len(visitor.shown["nodes"]) == 1 + 3
