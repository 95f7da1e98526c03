"""What a meeting sees on What if: levers, cards, the plan's effect, units and the brief."""

import html
import json
import re
import shlex

import networkx
import pytest

import app
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from btw_core.cli import main
from tests.dashboard.bringing import BUSES_CSV, LINES_CSV, columns, upload
from tests.dashboard.systems import after, report, rows, stored, visiting
from tests.dashboard.talking import Visitor, words

pytestmark = pytest.mark.usefixtures("short_runs")
SAMPLE = "system", "network=sample&of=damage&threshold=1000"


def meeting(*edits):
    return after(Visitor(app.server, "what-if"), *edits)


def card(visitor, name):
    prefix = f"card-{name}-"
    return {k.removeprefix(prefix): v for k, v in visitor.shown.items() if k.startswith(prefix)}


def brief(visitor):
    page = report(visitor).partition("<main")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def test_steering_is_on_only_for_the_papers_network_until_the_user_says():
    visitor = meeting(("nodes", 100), ("count", 1))
    assert visitor.reply["flags"]["lever"] == "nodes steering"
    assert visitor.shown["price-steering"] == "no price"
    assert visitor.shown["price-nodes"].startswith("no price")
    after(visitor, ("network", stored(networkx.barabasi_albert_graph(80, 2, seed=1))))
    assert list(rows(visitor.sheets["actions"])) == ["Leave it alone", "Protect nodes"]
    assert not re.search(r"(?i)steer|\baim", brief(visitor))
    assert card(visitor, "cheapest")["price-value"] == "none given"
    assert "Best μ" in rows(after(visitor, ("lever", "steering")).sheets["actions"])


def test_free_nodes_that_change_nothing_are_not_the_headline(limited):
    limited(most_drops=2_000_000)
    visitor = meeting(("nodes", 1000), ("count", 1), ("lever", "steering"))
    assert visitor.reply["flags"]["cards"] == "alone"
    assert rows(visitor.sheets["actions"])["Protect nodes"]["Verdict"] == "next to no difference"


def test_advice_that_gives_up_safety_has_the_safer_option_beside_it():
    visitor = meeting(("nodes", 1000), ("count", 0), ("aiming", "off"), ("threshold", 150))
    assert visitor.reply["flags"]["riskier"] == "cheapest"
    assert card(visitor, "cheapest")["change"].endswith("times as frequent")
    assert card(visitor, "alone")["title"] == "As it is and safest"
    assert "Runner-up: leave it alone. That does not raise the risk." in brief(visitor)


def test_choosing_a_card_marks_it_on_the_map_and_the_safest_keeps_within_the_capital():
    visitor = meeting(SAMPLE, ("node-buy", "400M"), ("capital", "1.3bn"), ("card", "safest"))
    assert (visitor.reply["flags"]["cards"], visitor.reply["flags"]["card"]) == (
        "alone safest",
        "safest",
    )
    assert card(visitor, "alone")["title"] == "As it is and cheapest"
    safest = card(visitor, "safest")
    assert (safest["action"], safest["price-detail"]) == ("Protect 3 nodes", "€1.2bn to buy")
    assert len(visitor.marks("risk-map")["Safest: protected"]["nodes"]) == 3
    reply = visitor.send(("card", "alone"))
    assert reply["maps"] == {"risk-map": {"marks": []}}


def test_the_plan_has_first_figures_before_its_long_run_and_noise_is_called_noise():
    visitor = visiting(("nodes", 1000), ("threshold", 100), ("shed", 0.051))
    visitor.send(("map", ["protect", 5, None]))
    seen = [words(visitor.shown["plan-effect"])]
    while visitor.send()["poll"] is not None:
        seen.append(words(visitor.shown["plan-effect"]))
    assert seen[0] == "Measuring…"
    assert re.fullmatch(
        r"Catastrophe 1 in \d+ → 1 in \d+ drops: the difference is within the noise\. .*saving\.",
        words(visitor.shown["plan-effect"]),
    )


def test_the_sample_comes_with_prices_and_everything_speaks_in_them():
    visitor = meeting(SAMPLE, ("map", ["protect", "Pellaby", None]))
    best, table = card(visitor, "cheapest"), rows(visitor.sheets["comparison"])
    assert re.fullmatch(r"once in [\d.]+ years", best["risk-value"])
    assert re.fullmatch(r"€[\d.]+M", best["cost-value"])
    assert re.fullmatch(r"in [\d.]+ years", best["price-value"])
    loss = 20_000 * table["Mean damage of a year, in MW"]["Leave it alone"]
    assert table["Total"]["Leave it alone"] == pytest.approx(loss)
    point = visitor.shown["trade-off"]["data"][0]
    assert (*point["x"], *point["y"]) == pytest.approx(
        (table["Catastrophes a year"]["Leave it alone"], loss)
    )
    shown = str([visitor.shown[own] for own in ("advice", "actions", "regions", "plan-effect")])
    assert not re.search(r"1 in \d|load step", shown + str(best))
    assert visitor.shown["exceedance"]["layout"]["yaxis"]["title"]["text"].startswith(
        "Events a year"
    )

    reply = visitor.send(("family", "square"), resting=False)
    assert "made-up prices" in " ".join(reply["remarks"])
    assert (reply["flags"]["money"], reply["controls"]["unit"]["box"]) == ("false", "")


def test_the_doubt_is_checked_after_the_first_answer_and_widens_the_range():
    visitor = Visitor(app.server, "what-if")
    visitor.send(SAMPLE, ("seed", 61), ("count", 1))
    while visitor.send()["flags"]["advice"] != "confirmed":
        pass
    assert words(visitor.shown["verdict"]) == "Not yet checked at other ε."

    def factor():
        low, high = re.findall(r"[\d.]+", card(visitor, "alone")["risk-detail"])
        return float(high) / float(low)

    assert "ε" not in card(visitor, "alone")["risk-detail"]
    narrow, _ = factor(), visitor.wait()
    assert card(visitor, "alone")["risk-detail"].endswith(" as ε varies")
    assert words(visitor.shown["verdict"]) == "The same action is best throughout ε = 0.025 to 0.1."
    assert factor() > 10 * narrow
    after(visitor, ("epsilon-low", 0.04), ("epsilon-high", 0.06))
    assert "ε = 0.04 to 0.06" in words(visitor.shown["verdict"])
    saving = rows(visitor.sheets["actions"])["Protect nodes"]["Saving"]
    after(visitor, ("node-run", round(300_000 + 0.9 * saving)), ("epsilon-high", 0.1))
    assert re.match(
        r"The advice changes between ε = 0.05 and 0.1, where “Leave it alone” is best",
        words(visitor.shown["verdict"]),
    )


@pytest.mark.parametrize(
    ("edit", "verdict"),
    [
        (("capital", 50), "the capital does not buy one node"),
        (("threshold", "15,000 MW"), "No blackout here can be that large."),
        (("unit-cost", ""), "Costs are not in money yet."),
    ],
)
def test_the_line_under_the_cards_says_why_they_may_surprise(edit, verdict):
    assert verdict in words(meeting(SAMPLE, ("count", 1), edit).shown["verdict"])


def test_a_local_rule_is_advised_in_an_operators_words_and_can_become_the_plan():
    visitor = meeting(("nodes", 1000), ("count", 0), ("aiming", "off"), ("threshold", 200))
    assert {"A few choices", "Detour"} < {*rows(visitor.sheets["actions"])}
    assert "that reaches a full node to a neighbour" in card(visitor, "cheapest")["action"]
    after(visitor, ("scenario", "adopt"))
    assert visitor.reply["script"]["lines"][0][0].startswith("Steer load: detour (")
    table = rows(visitor.shown["comparison"])
    assert table["Total"]["Your plan"] == table["Total"]["Cheapest action"]
    assert "nan" not in report(visitor).replace("nance", "").lower().split()
    saved = visitor.send(("download", "scenarios"))["download"]["text"]
    assert visitor.client.post("/api/scenarios", data=saved).json["query"] == visitor.reply["query"]


def test_undoing_a_fit_says_so():
    visitor = Visitor(app.server, "what-if")
    visitor.send(SAMPLE, ("system", f"{SAMPLE[1]}&fit=Fitted.&epsilon=0.04"), resting=False)
    assert "undid a change of network or of its fit" in visitor.undo()["remarks"][0]


def test_a_price_that_cannot_count_yet_says_what_it_lacks():
    visitor = Visitor(app.server, "what-if")
    visitor.send(("unit-cost", 5), ("node-buy", 100), resting=False)
    assert "once you give either “Events a year” or" in visitor.shown["units-problem"]
    assert visitor.shown["price-nodes"] == "no price"
    edits = ("events-per-year", 3), ("event-size", 10), ("drops-per-year", 50)
    settings = scenarios_of(visitor.send(*edits, resting=False)["query"])[0].settings
    assert (settings.units[0].drops_per_year, settings.units[1]) == (50, "")


def test_a_rate_of_events_that_the_model_cannot_have_gives_a_reason_and_no_figure():
    visitor = Visitor(app.server, "what-if")
    visitor.send(SAMPLE, ("events-per-year", 10), ("event-size", "300k"))
    assert (visitor.wait()["flags"]["run"], visitor.reply["flags"]["cards"]) == ("failed", "")
    assert "check that their size is in the unit" in words(visitor.shown["verdict"])


def test_the_brief_holds_all_that_a_signature_needs():
    fit = ("epsilon-low", 0.04), ("epsilon-high", 0.06), ("fit", "It is fitted to <b>ours</b>.")
    visitor = meeting(SAMPLE, ("count", 2), ("lever", "links"), ("cut", 2), *fit)
    text, names = brief(visitor), "; ".join(row[1] for row in visitor.shown["nodes"][1:])
    for part in (
        "the risk of a blackout over 1,000 MW on “Made-up sample grid”",
        "Recommendation Protect 2 nodes.",
        "€30M to buy and €600k a year to run, and pays back in",
        "Runner-up: protect 1 node.",
        f"Recommended, safest: protect — {names}.",
        "The same action is best throughout ε = 0.04 to 0.06.",
        "taken as 0.05. It is fitted to <b>ours</b>.",
        "all made up. A year has 52 load steps. Losing 1 MW costs €20k.",
        "does not replace an engineering study",
        "Signature",
    ):
        assert part in text


def own_system():
    name = upload(LINES_CSV)["network"]
    chosen = columns(name, "use", BUSES_CSV, load="Load (MW)", value="Load (MW)")
    return ("network", chosen["network"]), ("of", "damage"), ("count", 1), ("node-price", 0.01)


@pytest.mark.parametrize(
    "edits",
    [
        lambda: [SAMPLE, ("lever", "links"), ("cut", 2), ("count", 2), ("ceiling", "100%")],
        lambda: [SAMPLE, ("count", 1), ("events-per-year", 9.5), ("event-size", 300.5)],
        lambda: [("nodes", 200), ("seed", 5), ("count", 1), ("cost", "tipping"), ("s_tip", 20)],
        own_system,
    ],
)
def test_the_appendixs_command_gives_the_same_advice(edits, capsys, tmp_path, monkeypatch):
    visitor = meeting(*edits())
    command = html.unescape(re.search('id="command">([^<]*)', report(visitor))[1])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lines.csv").write_text(LINES_CSV)
    (tmp_path / "YOUR_TABLE_OF_NODES").write_text(BUSES_CSV)
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    totals = [own.get("total_cost_per_year", own["total_cost"]) for own in answer["options"]]
    assert [row[5] for row in visitor.sheets["actions"][1:]] == pytest.approx(totals, rel=1e-12)
    assert words(visitor.shown["verdict"]).partition(" Costs")[0] in " ".join(answer["notes"])
