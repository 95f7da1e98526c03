"""The risk map of `/networks`, and the nodes that an older link protects."""

import time

import plotly.graph_objects as go
import pytest

from app import server
from btw_app.callbacks.background import runs
from btw_app.callbacks.pages.networks import risk_map
from btw_core import Protection, generate_network, node_risk
from tests.dashboard.talking import Visitor, words

# A wheel of 20 spokes, and a stray pair in which a grain bounces.
WHEEL = "".join(f"hub,n{i}\nn{i},n{(i + 1) % 20}\n" for i in range(20)) + "<b>x,stray\n"


@pytest.fixture
def visitor(monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_RUN_WORK", 5e5)
    visitor = Visitor(server, "networks")
    visitor.send(("nodes", 100), ("threshold", 100))
    visitor.wait()
    return visitor


@pytest.fixture
def wheel(visitor):
    answer = visitor.client.post("/api/upload?name=wheel.csv", data=f"from,to\n{WHEEL}").json
    visitor.send(("network", answer["network"]), ("threshold", 15))
    visitor.wait()
    return visitor


def after(visitor, *edits):
    visitor.send(*edits)
    errors = visitor.reply["errors"]
    visitor.wait()
    return " ".join(filter(None, errors.values()))


def traces(visitor, plot):
    return {trace.name: trace for trace in go.Figure(visitor.shown[plot]).data}


def test_a_links_protected_nodes_are_marked_and_simulated(visitor):
    assert not after(visitor, ("protect", "2,5,7,9"))
    assert visitor.shown["protected"] == "Protected: 2, 5, 7, 9."
    assert "protect=2,5,7,9&" in visitor.reply["query"]
    assert visitor.marks("picture")["Protected"]["nodes"] == [2, 5, 7, 9]
    graph = generate_network("small-world", 100).graph
    exact = node_risk(graph, 0.05, protection=Protection([2, 5, 7, 9])).topplings.sum()
    assert f"(exact: {exact:.4g})" in words(visitor.shown["summary"])

    assert "no node “100”" in after(visitor, ("protect-named", "3, 100"))
    assert visitor.shown["protected"] == "Protected: 2, 5, 7, 9."
    assert "other network" in visitor.send(("nodes", 200))["remarks"][0]
    assert visitor.wait()["state"]["values"]["protect"] == ""


def test_a_link_with_nodes_that_do_not_exist_says_so(visitor):
    assert "not in this network" in visitor.send(("protect", "4,5000"))["remarks"][0]
    assert visitor.reply["state"]["values"]["protect"] == "4"


def test_the_map_ranks_by_catastrophes_at_first_and_can_leave_out_small_pieces(wheel):
    assert wheel.shown["ranking"][0] == ["Node", "Part in catastrophes", "Degree"]
    assert wheel.shown["ranking"][1][0] == "hub"
    after(wheel, ("colour", "topplings"))
    assert {row[0] for row in wheel.shown["ranking"][1:3]} == {"<b>x", "stray"}
    after(wheel, ("largest-piece", "on"))
    assert "stray" not in [row[0] for row in wheel.shown["ranking"]]
    assert len(wheel.shown["picture"]["colouring"]["values"]) == 21


def test_the_exact_measures_are_solved_again_only_for_another_pile(visitor, monkeypatch):
    solved = []

    def counted(graph, epsilon, **options):
        solved.append(epsilon)
        return node_risk(graph, epsilon, **options)

    monkeypatch.setattr(risk_map, "node_risk", counted)
    after(visitor, ("epsilon", 0.071))
    after(visitor, ("colour", "caused"), ("download", "ranking"))
    after(visitor, ("epsilon", 0.072))
    assert solved == [0.071, 0.072]


def test_the_caption_warns_of_a_narrow_colour_scale(visitor):
    assert "spans only" not in visitor.shown["note-picture"]
    after(visitor, ("colour", "topplings"))
    low, high = visitor.shown["picture"]["colouring"]["span"]
    assert 1 - low / high == pytest.approx(0.1, abs=0.05)
    assert "The whole scale spans only 10%" in visitor.shown["note-picture"]


def test_a_separate_pair_has_no_part_in_catastrophes_counted_by_area(wheel):
    def stray_part():
        stray = wheel.drawings["picture"]["names"].index("stray")
        return wheel.shown["picture"]["colouring"]["values"][stray]

    assert stray_part() > 0
    after(wheel, ("of", "area"))
    assert stray_part() == 0
    assert "Costs count area" in wheel.shown["note-curve"]


def test_the_caption_says_when_the_scale_runs_beyond_the_nodes(visitor):
    after(visitor, ("family", "square"), ("nodes", 144))
    colouring, caption = visitor.shown["picture"]["colouring"], visitor.shown["note-picture"]
    assert colouring["span"][1] > max(colouring["values"])
    assert ("runs beyond them" in caption, "top 1%" in caption) == (True, False)


def test_a_catastrophe_too_rare_to_count_maps_a_smaller_one(visitor):
    after(visitor, ("threshold", 10**6))
    assert "Those above 1,000,000 were too rare to count" in visitor.shown["note-picture"]
    assert "is under 1 in" in words(visitor.shown["summary"])
    assert len(visitor.shown["ranking"]) == 15


def test_a_csv_names_the_file_and_only_the_settings_that_apply(wheel):
    reply = wheel.send(("download", "ranking"))
    while not reply["download"]:
        time.sleep(0.02)
        reply = wheel.send()
    assert reply["csv_settings"] == {
        "file_name": "wheel.csv",
        "seed": "1",
        "epsilon": "0.05",
        "cost": "power",
        "power": "0.005,1.5",
        "threshold": "15",
        "of": "size",
    }
    assert sum(row[2] for row in reply["sheets"]["ranking"][1:]) == pytest.approx(1)


def test_choosing_an_aim_turns_control_on_and_hides_the_papers_theory(visitor):
    after(visitor, ("family", "regular"), ("aim", "cluster"), ("inspect", 4), ("compare", "on"))
    assert visitor.reply["flags"]["control"] == "mu"
    assert not {"Exact size", "Guide: τ = 1.5"} & traces(visitor, "laws").keys()
    assert "3-regular model" not in traces(visitor, "curve")
    assert visitor.send(("control", "none"))["flags"]["aim"] == "random"


def test_protection_that_does_harm_says_so(visitor):
    after(visitor, ("protect", "3"), ("shed", 0.01))
    assert "this protection does harm" in visitor.shown["caveats"]


def test_the_cheapest_mu_comes_with_its_risk(visitor, monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_RUN_WORK", 3e6)
    after(visitor, ("nodes", 1000))
    assert "Cheaper is riskier here" in visitor.shown["note-curve"]
    assert traces(visitor, "curve")["Now"].x[0] == pytest.approx(0.415, abs=0.01)


def test_an_area_larger_than_the_network_is_impossible_and_not_just_rare(wheel):
    after(wheel, ("of", "area"), ("threshold", 23))
    assert "cannot happen" in words(wheel.shown["summary"])
