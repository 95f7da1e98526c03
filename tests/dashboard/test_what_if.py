import json
import re

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.what_if.framings import FRAMINGS
from btw_app.layouts.pages.what_if.plan import PlanCommand
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from btw_app.layouts.pages.what_if.settings import WhatIfCommand
from btw_core import Constraints, generate_network, recommend
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import JUNK, Visitor, words
from tests.published import DATA

ADD = ("scenario", "add")
PAPERS_CONTROL_ONLY = ("count", 0), ("aiming", "off")
WHEEL = "".join(f"hub,n{i}\nn{i},n{(i + 1) % 30}\n" for i in range(30))


@pytest.fixture
def visitor(limited):
    limited(most_drops=200_000)
    visitor = Visitor(server, "what-if")
    visitor.send(("name", "New scenario"), ("mu", 0.25), ("nodes", 1000), resting=False)
    return visitor


def first_estimate(visitor, *edits):
    """No simulation starts while a slider moves, and this seed has had none."""
    visitor.send(("seed", 404), *edits, resting=False)
    assert visitor.shown["title-advice"] == "First estimate"
    return words(visitor.shown["advice"])


def is_doubting(reply):
    """Whether all has ended but the check at other ε, which test_meeting.py waits for."""
    return reply["texts"]["run-stage"].startswith("Checking")


def confirmed(visitor, *edits):
    visitor.send(*edits)
    assert visitor.wait(until=is_doubting)["flags"]["advice"] == "confirmed"
    return words(visitor.shown["advice"])


def names(visitor):
    return [scenario.name for scenario in scenarios_of(visitor.reply["query"])[0].scenarios]


def sheet(visitor, name):
    """The unrounded rows by their first cell, each by column heading."""
    head, *rows = visitor.sheets[name]
    return {row[0]: dict(zip(head, row, strict=True)) for row in rows}


def upload(visitor, text=WHEEL, name="wheel.csv"):
    return visitor.client.post(f"/api/upload?name={name}", data=f"from,to\n{text}").json["network"]


@pytest.mark.parametrize(
    "edits",
    [
        [("scenario", "remove")],
        [("unit-cost", 1e-9), ("drops-per-year", 1e12), ("node-buy", 1e15), ("capital", 0)],
        [("unit-cost", 1e15), ("events-per-year", 1e9), ("event-size", 0), ("ceiling", 0.5)],
        [("drops-per-year", 1), ("years", 1), ("threshold", 1e12), ("epsilon", 0.5)],
        [("epsilon", 0.5), ("mu", 0.9), ("price", 1)],
        [("epsilon", 0.001), ("mu", 1e-4), ("threshold", 1e12), ("horizon", 1e15), ("nodes", 50)],
        [("mu", 1), ("threshold", 0), ("horizon", 1), ("ceiling", 1e-15), ("budget", 0)],
        [("threshold", 3), ("horizon", 1e9), ("mu", 1), ("price", 0.01)],
        [("cost", "tipping"), ("m_ok", 0), ("s_tip", 1), ("model", "ansatz")],
        [("c", 0), ("alpha", 4), ("epsilon", 0.4), ("ceiling", 0.5), ("threshold", 300)],
        [
            ("family", "erdos-renyi"),
            ("mean_degree", 1),
            ("nodes", 50),
            ("count", 1000),
            ("of", "area"),
        ],
    ],
    ids=str,
)
def test_extreme_settings_give_valid_charts_and_readable_advice(visitor, limited, edits):
    limited(most_drops=10_000)
    for send in (lambda: visitor.send(("nodes", 200), *edits, resting=False), visitor.wait):
        assert not any(send()["errors"].values())
        if visitor.reply["flags"]["advice"] == "none":
            continue
        for name in ("trade-off", "exceedance", "check"):
            go.Figure(visitor.shown[name])
        advice = words(visitor.shown["advice"])
        text = advice + str(visitor.shown["comparison"]) + str(visitor.shown["actions"])
        text += str([own for key, own in visitor.shown.items() if key.startswith(("card", "plan"))])
        assert not re.search(
            r"\bnan\b|\binf\b|99\.99%[ ,]| 1 drops|None", text.replace("99.99% of", "")
        )
        assert not re.search(r"(1 in [\d,.]+( \w+ion)?) drops instead of \1[.,]\s", advice + " ")
        assert len(visitor.shown["advice"]) <= 3
    assert visitor.reply["flags"]["advice"] == "confirmed"


def test_theory_answers_at_once_with_the_exact_solution_for_no_control(visitor):
    advice = first_estimate(visitor, ("threshold", 1000))
    assert advice.startswith(
        "The cheapest action makes cascades of over 1,000 topplings about 90,000 times"
    )
    assert "about 1 in 40,000 drops instead of 1 in 3.4 billion" in advice
    assert "29% of drops start a cascade, not 53%, which redirects 24% of drops" in advice
    rows = sheet(visitor, "actions")
    assert [row["Catastrophe at each drop: source"] for row in rows.values()] == ["exact", "model"]
    assert rows["Best μ"]["Total cost a drop"] == pytest.approx(-0.368, abs=5e-4)


def test_the_first_estimate_follows_the_constraints(visitor):
    assert "a force of −0.5)" in first_estimate(visitor, ("budget", "−0.5"), ("threshold", 1000))
    assert "No action so far meets" in first_estimate(visitor, ("ceiling", "1e-12"))
    assert "(a force of 0." in first_estimate(visitor, ("budget", "")).replace("of 1.", "of 0.")
    assert "more per drop" in first_estimate(visitor)
    assert "Leave it alone" in first_estimate(visitor, ("ceiling", ""), ("price", 5))


def test_advice_that_raises_the_risk_says_so_first_and_offers_a_safer_action(visitor):
    confirmed(visitor, *PAPERS_CONTROL_ONLY, ("threshold", 200))
    first, _, last = map(words, visitor.shown["advice"])
    times, after, before = re.search(
        r"(\S+) times as .*: 1 in (\S+) drops instead of 1 in (\S+)\.", first
    ).groups()
    assert float(times) == pytest.approx(int(before.replace(",", "")) / int(after), rel=0.1)
    assert float(times) > 5
    assert "does not raise the risk is to leave it alone" in last
    assert visitor.shown["title-advice"] == "Recommendation"


@pytest.mark.slow
def test_the_simulation_overrules_a_model_that_would_break_the_ceiling(visitor, limited):
    limited(most_drops=1_000_000)
    limits = ("nodes", 100_000), ("alpha", 1), ("ceiling", "10%"), ("threshold", 1000)
    no_rules = "budget", 1e6
    assert "0.01% of drops" in first_estimate(visitor, *limits, no_rules, *PAPERS_CONTROL_ONLY)
    assert "about 5% over 10,000 drops" in words(visitor.shown["advice"])
    confirmed(visitor, ("seed", 1))
    best = sheet(visitor, "actions")["Best μ"]
    assert (best["Verdict"], best["At least one in 10,000 drops: high"] <= 0.1) == (
        "cheapest",
        True,
    )
    assert 0.3 < float(best["Control"].removeprefix("μ = ")) < 0.42
    note = visitor.shown["note-actions"]
    found = re.search(r"At μ = 0.0001 the model gives about 5% .* simulation (\d+)%", note)
    assert 35 < int(found[1]) < 63
    assert "the model's network is infinite" in note


def test_every_total_includes_every_price(visitor):
    prices = ("price", 0.2), ("node-price", 0.01), ("nodes", 10_000)
    assert confirmed(visitor, *prices, *PAPERS_CONTROL_ONLY).startswith("Leave it alone")
    own = {key: row["New scenario"] for key, row in sheet(visitor, "comparison").items()}
    assert own["Price of force"] == pytest.approx(-0.2 * own["Force needed"])
    assert own["Saving against leaving it alone"] == pytest.approx(0.09 - 0.2 * 1.11, abs=0.02)

    confirmed(visitor, ("protect-named", "1, 2, 3"))
    own = {key: row["New scenario"] for key, row in sheet(visitor, "comparison").items()}
    parts = "Benefit of quiet drops", "Small cascades", "Catastrophes", "Price of force"
    assert own["Total"] == pytest.approx(sum(own[part] for part in parts) + 0.03)


def test_the_page_agrees_with_recommend_and_reprices_without_new_runs(visitor, limited):
    limited(most_drops=100_000)
    edits = ("family", "scale-free"), ("nodes", 300), ("count", 2), ("aiming", "off")
    confirmed(visitor, *edits, ("lever", "steering"))
    network = generate_network("scale-free", 300)
    levers = {"count": 2, "aiming": False, "local_rules": True, "worthwhile": True}
    advice = recommend(network, 0.05, None, Constraints(), drops=100_000, **levers)
    rows = sheet(visitor, "actions").values()
    assert [row["Total cost a drop"] for row in rows] == [
        o.total_cost.value for o in advice.options
    ]
    assert [row[1] for row in visitor.shown["nodes"][1:]] == list(map(str, advice.nodes))

    assert visitor.send(("node-price", 5), resting=False)["flags"]["advice"] != "estimate"
    repriced = sheet(visitor, "actions")
    (protected,) = (option for option in advice.options if option.action == "protect")
    assert repriced["Protect nodes"]["Total cost a drop"] == protected.total_cost.value + 10
    assert repriced["Detour"]["Verdict"].startswith("cheapest")
    visitor.send(("c", 0.05), resting=False)
    assert visitor.shown["title-advice"] == "Not yet confirmed"
    assert sheet(visitor, "actions")["Leave it alone"]["Total cost a drop"] > 1


def test_an_adopted_action_has_the_same_figures_as_a_scenario(visitor):
    confirmed(visitor, ("family", "small-world"), ("nodes", 200), ("count", 2))
    confirmed(visitor, ("scenario", "adopt"))
    rows = sheet(visitor, "comparison")
    assert rows["Protected nodes"]["New scenario"] == "2"
    assert all(row["New scenario"] == row["Cheapest action"] for row in rows.values())


@pytest.mark.slow
def test_running_longer_keeps_the_confirmed_advice_in_view(visitor, limited):
    limited(most_drops=10**9)
    edits = ("nodes", 100), ("epsilon", 0.3), ("budget", 0), ("count", 0), ("scenario", "remove")
    before = confirmed(visitor, *edits)
    assert list(sheet(visitor, "actions")) == ["Leave it alone"]  # A budget of 0 forbids aiming.
    assert visitor.send(("run", "longer"))["flags"]["run"] == "measuring"
    visitor.send(("run", "stop"))
    assert (words(visitor.shown["advice"]), visitor.shown["title-advice"]) == (
        before,
        "Recommendation",
    )


def test_a_scenario_with_another_epsilon_shows_its_own_baseline(visitor):
    confirmed(visitor, *PAPERS_CONTROL_ONLY, ADD, ("epsilon", 0.2), ("threshold", 40))
    own = {key: row["New scenario"] for key, row in sheet(visitor, "comparison").items()}
    factor = own["Catastrophe at each drop"] / own["… left alone, at the same ε"]
    assert own["Against leaving it alone"] == pytest.approx(factor)
    assert visitor.shown["title-nodes"] == "Protection has not been tried"


def test_only_scenarios_with_the_selected_epsilon_and_costs_share_the_advices_chart(visitor):
    first_estimate(visitor, ("name", "Other ε"), ("epsilon", 0.1), ADD, ("epsilon", 0.05))
    first_estimate(visitor, ("name", "Other costs"), ("c", 0.1), ("mu", 0.2))
    first_estimate(visitor, ADD, ("c", 0.005), ("mu", 0.3))
    drawn = {trace["name"] for trace in visitor.shown["trade-off"]["data"]}
    assert drawn & set(names(visitor)) == {"New scenario"}


def test_stopping_never_leaves_advice_called_a_recommendation(visitor):
    visitor.send(("seed", 77), ("run", "stop"))
    assert visitor.wait()["flags"]["run"] == "stopped"
    report = visitor.send(("download", "report"))["download"]["text"]
    assert "First estimate" in report
    assert "Recommendation" not in report
    assert visitor.shown["title-nodes"] == "Protection has not been tried"
    assert "not advised" not in report


def test_a_report_stopped_before_protection_was_tried_says_so_above_its_map(visitor):
    confirmed(visitor, ("nodes", 210), *PAPERS_CONTROL_ONLY)
    assert visitor.send(("count", 1), ("run", "stop"))["flags"]["advice"] == "provisional"
    report = visitor.send(("download", "report"))["download"]["text"]
    assert "<h2>Not yet confirmed</h2>" in report
    assert "<h2>Protection has not been tried</h2>" in report


def test_protection_is_advised_against_only_once_it_has_been_measured(visitor):
    confirmed(visitor, ("nodes", 200), ("count", 1), ("aiming", "off"), ("node-price", 5))
    assert visitor.shown["title-nodes"] == "Protection is not advised"


def test_only_what_was_counted_is_called_confirmed(visitor):
    confirmed(visitor, *PAPERS_CONTROL_ONLY, ("threshold", 200))
    assert "Cost and risk are confirmed" in visitor.shown["advice-basis"]
    confirmed(visitor, ("threshold", 3000))
    assert "It met no catastrophe, so the risk is only the bound" in visitor.shown["advice-basis"]
    assert "fewer than 1 in 54,000\nbound from the sample" in visitor.shown["actions"][1]
    confirmed(visitor, ("threshold", 10**6))
    assert "proved from the size of the network" in visitor.shown["advice-basis"]


def test_framings_change_the_words_and_not_the_numbers(visitor):
    def numbers():
        return [row[1:] for row in visitor.shown["comparison"]]

    first_estimate(visitor)
    abstract = numbers()
    for name, framing in FRAMINGS.items():
        assert f"{framing.cascade}s" in first_estimate(visitor, ("framing", name))
        assert "analogy" in visitor.shown["analogy"]
        assert numbers() == abstract


def test_only_the_charts_that_an_edit_changes_are_sent(visitor):
    first_estimate(visitor)
    assert set(visitor.send(resting=False)["figures"]) == set()
    moved = visitor.send(("c", 0.02), resting=False)
    assert (moved["stale"], moved["awaits_rest"]) == (["sensitivity", "map"], True)
    for edit in (("mu", 0.3), ("name", "B"), ("threshold", 50), ADD):
        assert set(visitor.send(edit, resting=False)["figures"]) == {
            "trade-off",
            "check",
            "exceedance",
        }


def test_the_models_own_charts_are_drawn_at_rest(visitor):
    figures = visitor.send(("run", "stop"))["figures"]
    assert [go.Figure(figures[name]).data[0].type for name in ("sensitivity", "map")] == [
        "bar",
        "heatmap",
    ]


def test_a_change_of_control_starts_from_the_state_of_the_edits_before_it(visitor):
    first_estimate(visitor, ("mu", 0.26761), ("control", "force"))
    assert scenarios_of(visitor.reply["query"])[0].current.pile.control.force == -1


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("ceiling", "1 in 100", 0.01),
        ("ceiling", "about 1 in 40,000", 2.5e-5),
        ("ceiling", "fewer than 1 in 2.5 million", 4e-7),
        ("ceiling", "100%", 1),
        ("budget", "−0.86", 0.86),
        ("budget", "none", None),
        ("price", "4.5\xa0×\xa010⁻⁶", 4.5e-6),
        ("threshold", " Auto", None),
        ("threshold", "1 million", 10**6),
        ("horizon", "2.5 billion", 2.5e9),
        ("node-buy", "€4.1M", 4.1e6),
        ("unit-cost", "310k", 310_000),
        ("capital", "1,234,567", 1_234_567),
    ],
)
def test_boxes_take_what_the_page_prints(visitor, key, typed, value):
    for _ in range(2):
        reply = visitor.send((key, typed), resting=False)
        assert scenarios_of(reply["query"])[0].settings.as_dict()[key] == pytest.approx(value)
        assert not reply["errors"][key]
        typed = reply["controls"][key]["box"]


@pytest.mark.parametrize(
    ("typed", "cause"), [("1", "mean 1%.*100%"), ("5", "mean 5%"), ("1 in 0", "odds")]
)
def test_an_ambiguous_or_impossible_ceiling_is_refused(visitor, typed, cause):
    reply = visitor.send(("ceiling", typed), resting=False)
    assert re.search(cause, reply["errors"]["ceiling"])
    assert scenarios_of(reply["query"])[0].settings.ceiling is None
    assert scenarios_of("v=1&ceiling=1")[0].settings.ceiling == 1


def test_at_most_four_scenarios_and_a_full_list_still_takes_the_advice_as_its_plan(visitor):
    duplicate = "scenario", "duplicate"
    reply = visitor.send(("name", "A"), duplicate, duplicate, ADD, ADD, resting=False)
    assert names(visitor) == ["A", "A 2", "A 2 2", "New scenario"]
    assert "four scenarios already" in reply["errors"]["scenario"]
    reply = visitor.send(("scenario", "adopt"), resting=False)
    assert (reply["errors"]["scenario"], reply["remarks"]) == ("", [])
    assert scenarios_of(reply["query"])[0].current.pile.control.mu == pytest.approx(0.29, abs=0.01)


def test_every_edit_can_be_undone_in_turn(visitor):
    edits = [
        ADD,
        ("protect-named", "3"),
        ("scenario", "remove"),
        ("nodes", 500),
        ("lever", "links"),
    ]
    edits += [("map", ["protect", node, None]) for node in range(40)]
    queries = [visitor.reply["query"], *(visitor.send(e, resting=False)["query"] for e in edits)]
    assert len(set(queries)) == len(queries) - 1  # The removal restores the first.
    visitor.send(("card", "alone"), ("card", "cheapest"), ("epsilon", "nonsense"), resting=False)
    assert [visitor.undo()["query"] for _ in edits] == queries[-2::-1]


def test_protected_nodes_that_the_network_lacks_are_left_out_with_a_remark(visitor):
    reply = visitor.send(("restore", "nodes=100&s1.protect=4,99,100"), resting=False)
    assert "not in this network" in reply["remarks"][0]
    assert [line for line, _ in reply["script"]["lines"]] == ["Protect 4", "Protect 99"]


def test_a_scenario_whose_mu_cannot_be_held_gets_a_warning(visitor):
    confirmed(visitor, ("epsilon", 0.5), ("mu", 0.9), *PAPERS_CONTROL_ONLY)
    assert sheet(visitor, "comparison")["Warnings"]["New scenario"] == "μ not held"
    assert (
        "“New scenario” are in doubt: the controller could not hold"
        in visitor.shown["note-actions"]
    )


def test_an_upload_is_named_and_gets_advice_of_its_own(visitor):
    advice = confirmed(visitor, ("network", upload(visitor)), ("count", 1))
    assert visitor.shown["advice-for"].startswith("For “wheel.csv” (31 nodes)")
    assert visitor.reply["facts"]["network_name"] == "“wheel.csv” (31 nodes)"
    assert visitor.shown["trade-off"]["layout"]["meta"]["about"] == "“wheel.csv” (31 nodes)"
    assert "rotect 1 node" in advice
    assert visitor.shown["nodes"][1:] == [["1", "hub"]]


def test_an_expired_upload_keeps_the_scenarios_and_takes_only_the_same_file_back(visitor):
    reply = visitor.send(
        ("network", name := upload(visitor)), ("protect-named", "hub"), resting=False
    )
    expired = reply["query"].replace(name[7:15], "00000000")
    for text, kept in ((WHEEL, "0"), (WHEEL + "n1,n9\n", "")):
        visitor.send(("restore", expired), resting=False)
        assert "choose the same file again" in words(visitor.shown["advice"])
        assert names(visitor) == ["New scenario"]
        reply = visitor.send(("network", upload(visitor, text)), resting=False)
        assert scenarios_of(reply["query"])[0].current.pile.protect == kept
    assert "those of the other network" in reply["remarks"][0]
    assert visitor.undo()["query"] == expired
    saved = visitor.send(("download", "scenarios"), resting=False)
    assert json.loads(saved["download"]["text"])["network"] is None
    assert "without the network" in saved["remarks"][0]


def test_a_handed_system_replaces_protected_nodes_only_with_a_word_and_a_way_back(visitor):
    link = "v=3&family=square&nodes=100&seed=3&epsilon=0.1&threshold=40&protect=4,7&shed=0.5"
    reply = visitor.send(("system", link), resting=False)
    found = scenarios_of(reply["query"])[0]
    assert (found.settings.network_name(), reply["remarks"]) == ("square:nodes=100:seed=3", [])
    pile = found.current.pile
    assert (pile.protect, pile.shed, pile.epsilon, found.settings.threshold) == (
        "4,7",
        0.5,
        0.1,
        40,
    )
    assert visitor.send(("system", reply["system"]), resting=False)["query"] == reply["query"]
    assert "Undo" in visitor.send(("system", link.replace("4,7", "9")), resting=False)["remarks"][0]
    assert visitor.undo()["query"] == reply["query"]


def test_the_route_for_scenario_files_keeps_its_limits(visitor, limited):
    def load(data):
        return visitor.client.post("/api/scenarios", data=data).json

    stored = (DATA / "scenarios-v2.json").read_bytes()
    visitor.send(("load", load(stored)["query"]), resting=False)
    assert "Protect Łódź" in dict(visitor.wait()["script"]["lines"])
    assert load(b" " * 10_000_001)["error"].startswith(
        "This is not a scenario file: it is larger than 10 MB."
    )
    limited(upload_mb=0)
    assert "at most 0 MB" in load(stored)["error"]
    assert "query" in load((DATA / "scenarios-v1.json").read_bytes())


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(
                [*PAGES["what-if"], *WhatIfCommand, *ProtectCommand, *PlanCommand, "system"]
            ),
            JUNK,
        ),
        max_size=3,
    )
)
def test_nothing_that_a_browser_sends_breaks_the_server(edits):
    reply = Visitor(server, "what-if").send(ADD, *edits, resting=False)
    assert scenarios_of(reply["query"])[1] == []
