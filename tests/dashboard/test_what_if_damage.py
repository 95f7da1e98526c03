"""What if counts damage in the value's own unit, and gives each region's risk."""

import networkx
import numpy as np
import plotly.graph_objects as go
import pytest

import app
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from btw_core.networks.sample import sample_grid
from tests.dashboard.systems import after, report, rows, stored, visiting
from tests.dashboard.talking import Visitor, words

pytestmark = pytest.mark.usefixtures("short_runs")
HEADING = "<i>Loss</i> | %{x}"


def valued(value):
    graph = networkx.random_regular_graph(3, 100, seed=1)
    networkx.set_node_attributes(graph, value, HEADING)
    return stored(graph, value=HEADING)


def test_sentences_tables_and_the_report_speak_in_the_values_heading():
    name = app._services.networks.add(sample_grid(), "grid")
    visitor = visiting(("network", name), ("of", "damage"), ("threshold", "600.5"))
    assert visitor.reply["flags"]["damage"] == "true"
    assert "Cascades that lose over 600.5 of “Value (MW)”" in words(visitor.shown["advice"])
    table = rows(visitor.shown["comparison"])
    assert {"Worst cases, in “Value (MW)”", "Mean damage of a drop, in “Value (MW)”"} < set(table)
    assert table["Cost of a cascade"]["Ours"] == "0.005 × damage^1.5"
    assert "topplings" not in (text := report(visitor))
    assert "Risk by region" in text
    assert "Midvale" in text


@pytest.mark.parametrize("value", [0.01, 1e6])
def test_the_exceedance_plot_agrees_with_the_table_at_any_step(value):
    visitor = visiting(("network", valued(value)), ("of", "damage"), ("threshold", 5 * value))
    figure = visitor.shown["exceedance"]
    go.Figure(figure)
    trace, axis = figure["data"][0], figure["layout"]["xaxis"]
    chance = rows(visitor.sheets["comparison"])["Catastrophe at each drop"]["Leave it alone"]
    assert np.interp(5 * value, trace["x"], trace["y"]) == pytest.approx(chance)
    assert axis["range"][0] < np.log10(trace["x"][0]) < np.log10(trace["x"][-1]) <= axis["range"][1]
    assert figure["layout"]["shapes"][0]["x0"] == 5 * value
    assert axis["title"]["text"] == "Damage, in “&lt;i&gt;Loss&lt;/i&gt; | &#37;{x}”"
    assert "“<i>Loss</i> \N{DIVIDES} %{x}”" in words(visitor.shown["advice"])
    assert "<i>" not in report(visitor)
    after(visitor, ("threshold", ""))
    assert value < visitor.reply["facts"]["catastrophe_size"] <= 100 * value


def test_damage_without_values_is_said_to_be_the_area_and_has_no_theory():
    visitor = visiting(("nodes", 100))
    assert visitor.reply["flags"]["damage"] == "false"
    area = after(visitor, ("of", "area")).shown["comparison"]
    assert after(visitor, ("of", "damage")).shown["comparison"] == area
    assert "no values, so damage is the area" in visitor.shown["advice-for"]
    assert visitor.reply["flags"]["theory"] == "false"


def test_only_a_threshold_of_damage_has_a_fraction():
    visitor = Visitor(app.server, "what-if")

    def send(*edits):
        return visitor.send(*edits, resting=False)

    assert "whole number" in send(("threshold", "2.5"))["errors"]["threshold"]
    assert "ambiguous" in send(("of", "damage"), ("threshold", "2.125"))["errors"]["threshold"]
    send(("threshold", "2.1250"))
    assert scenarios_of(send()["query"])[0].settings.threshold == 2.125
    assert "now 2," in send(("of", "size"))["remarks"][0]


def test_regions_have_their_own_and_imported_risk_and_bounds_share_a_row():
    visitor = visiting(("family", "coupled"), ("nodes", 200), ("threshold", 30))
    assert (visitor.reply["flags"]["regions"], visitor.reply["flags"]["theory"]) == (
        "true",
        "false",
    )
    assert {row[0] for row in visitor.shown["regions"][1:]} == {"A", "B", "… of which imported"}
    sheet = rows(visitor.sheets["regions"])
    whole = rows(visitor.sheets["comparison"])["Catastrophe at each drop"]["Ours"]
    assert 0 < sheet["A, imported"]["Ours"] < sheet["A"]["Ours"] < whole
    assert sheet["A: source"]["Ours"] == "simulated"
    _, row = after(visitor, ("threshold", 5000)).shown["regions"]
    assert row[0].startswith("Each of 2 regions")
    assert row[1].startswith("fewer than 1 in")


def test_damage_follows_a_system_from_networks_and_leaves_with_it():
    visitor, link = Visitor(app.server, "what-if"), "network=sample&of=damage&threshold=900.1250"
    boxes = visitor.send(("system", link), resting=False)["controls"]
    assert (boxes["of"]["choice"], boxes["threshold"]["box"]) == ("damage", "900.1250")
    reply = visitor.send(("family", "square"), resting=False)
    assert (reply["controls"]["of"]["choice"], reply["controls"]["threshold"]["box"]) == (
        "size",
        "",
    )
    assert "size is counted now" in reply["remarks"][0]
