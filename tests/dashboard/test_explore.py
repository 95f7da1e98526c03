import json
import re
import time

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from btw_app.layouts.components import glossary
from btw_app.layouts.pages.explore.presets import PRESET
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_core.measures.formatting import chance, number, percent, portion
from btw_core.parameters import Model
from tests.dashboard.talking import JUNK, Visitor, words

EXPLORE = ExploreSettings.declared()
CORNERS = [
    [("epsilon", epsilon), control, ("model", model), ("of", of), ("view", view)]
    for epsilon, model, of, view in [
        (0.001, "ansatz", "excess", "tail"),
        (0.33, "mechanistic", "size", "pmf"),
        (0.5, "intermediate", "area", "tail"),
    ]
    for control in [("control", "none"), ("mu", 1e-4), ("mu", 1), ("force", -1e4), ("force", 1e4)]
] + [
    [("c", 0), ("m_ok", 0), ("m_bad", 0)],
    [("c", 1e6), ("alpha", 4), ("epsilon", 0.001), ("mu", 1e-4)],
    [("cost", "tipping"), ("s_tip", 1), ("m_bad", 0), ("zoom", "whole")],
]


@pytest.fixture
def visitor():
    return Visitor(server, "explore")


def assert_sound(figures):
    assert figures.keys() == {"distribution", "phase", "cost"}
    for figure in figures.values():
        go.Figure(figure)  # Raises on anything outside Plotly's schema.
        ranges = [part["range"] for name, part in figure["layout"].items() if "axis" in name]
        assert all(low < high for low, high in ranges)
    assert all(y > 0 for trace in figures["distribution"]["data"] for y in trace["y"])


@pytest.mark.parametrize(
    "edits", CORNERS + [[("preset", name)] for name in PRESET.options], ids=str
)
def test_theory_draws_at_every_corner(visitor, edits):
    reply = visitor.send(*edits, resting=False, dark=True)
    assert not any(reply["errors"].values())
    assert_sound(reply["figures"])
    assert "nan" not in words(visitor.shown["headline"]) + json.dumps(reply["tables"])


@pytest.mark.parametrize(
    "edits", [[("of", "area")], [("epsilon", 0.001), ("of", "excess")]], ids=str
)
def test_simulated_points_draw(visitor, edits):
    visitor.send(("nodes", 1000), *edits)
    visitor.wait()
    assert_sound({name: visitor.shown[name] for name in ("distribution", "phase", "cost")})
    assert visitor.shown["distribution"]["data"][-1]["name"] == "Simulated"
    assert visitor.shown["phase"]["data"][-1]["name"] == "Simulated"


def test_costs_can_change_without_losing_the_simulation(visitor):
    visitor.send(("nodes", 1000))
    visitor.wait()
    assert visitor.send(("alpha", 1.2), resting=False)["flags"]["run"] == "done"


def test_the_server_awaits_a_sliders_rest_only_to_start_a_simulation(visitor):
    assert visitor.send(("nodes", 1000), ("seed", 4321), resting=False)["awaits_rest"]
    assert not visitor.send()["awaits_rest"]
    assert not visitor.send(("alpha", 1.2), resting=False)["awaits_rest"]
    assert not visitor.send(("run", "stop"), resting=False)["awaits_rest"]


def test_an_unchanged_page_is_not_sent_again(visitor):
    visitor.send(resting=False)
    assert visitor.send(resting=False)["figures"] == {}


def test_the_sentence_is_exact_where_it_can_be(visitor):
    reply = visitor.send(resting=False)
    headings, *rows = reply["tables"]["state-table"]
    full = next(row for row in rows if row[0] == "ψ₂")
    assert float(full[headings.index("Exact")]) == pytest.approx(0.53, abs=0.0005)
    assert re.match(r"With no control, 53% .*\(exact\)", words(visitor.shown["headline"]))
    assert reply["controls"]["mu"]["box"].startswith("0.53")


@pytest.mark.parametrize("model", ["mechanistic", "ansatz"])
@pytest.mark.parametrize("epsilon", [0.001, 0.05, 0.3, 0.5])
def test_the_sentence_never_says_that_suppression_shrinks_cascades(visitor, epsilon, model):
    for mu in (1e-4, 1.05e-4, 2e-4, 0.003, 0.02, 0.3, 0.52, 0.6, 1):
        visitor.send(("epsilon", epsilon), ("model", model), ("mu", mu), resting=False)
        text = words(visitor.shown["headline"]).replace(",", "")
        assert f"{model} model" in text
        assert not re.search(r"nan|∞| 1 topplings| 0 toppling", text)
        if 3 * epsilon * mu >= 1:
            assert "drains" in text
            continue
        size, share, alone = re.search(r"has (\S+) topp.* are (\S+)% (\S+) and", text).groups()
        assert (float(size) >= float(alone)) == (100 * mu < float(share)) or size == alone
        if "average cascade" in text:  # Sand is conserved, so a drop topples 1/(3ε) times.
            assert float(size) == pytest.approx(1 / (3 * epsilon * mu), rel=0.005)


def test_an_optimum_at_an_end_is_called_so_and_can_be_used(visitor):
    reply = visitor.send(("epsilon", 0.5), ("c", 100), ("alpha", 3), ("mu", "best"), resting=False)
    assert "upper end" in words(visitor.shown["headline"])
    assert "No stationary state" not in words(visitor.shown["headline"])
    assert reply["state"]["values"]["mu"] == pytest.approx(2 / 3, rel=1e-5)


@settings(max_examples=60)
@given(
    st.dictionaries(st.sampled_from(list(EXPLORE)), JUNK, max_size=3),
    st.lists(st.tuples(st.sampled_from([*EXPLORE, "preset", "run", "?"]), JUNK), max_size=3),
    JUNK,
)
def test_nothing_that_a_browser_sends_breaks_the_server(values, edits, junk):
    state = {"values": values, "run": junk, "drawn": junk}
    reply = Visitor(server, "explore", state).send(*edits, resting=False, font=junk, dark=junk)
    kept = reply["state"]["values"]
    assert all(field.parse(kept[name]) is not None for name, field in EXPLORE.items())


def test_the_root_unknown_pages_and_health_answer_with_their_status(visitor):
    visitor.send(resting=False)
    assert visitor.client.get("/").status_code == 200
    assert visitor.client.get("/nowhere").status_code == 404
    while (health := visitor.client.get("/health")).status_code == 503:
        assert health.json == {"status": "compiling"}
        time.sleep(0.1)
    assert health.json == {"status": "ready"}


def test_numbers_as_people_read_them():
    shown = [number(value) for value in (-0.27451, 12345, 0, 2.5e-7, 1.234e12, float("inf"))]
    assert shown == ["−0.275", "12,300", "0", "2.5\xa0×\xa010⁻⁷", "1.23\xa0×\xa010¹²", "∞"]
    shares = 0.5118, 0.99963421, 0.999996, 1
    assert [percent(share) for share in shares] == ["51.2%", "99.96%", "99.9996%", "100%"]
    assert [portion(share) for share in shares[1:]] == ["99.96%", "over 99.99%", "100%"]
    assert [chance(share) for share in (2e-4, 1)] == ["1 in 5,000", "over 99.99%"]


@pytest.mark.parametrize(
    ("edits", "source"),
    [
        ([], "Exact solution"),
        ([("mu", 0.4)], "Mechanistic model"),
        ([("mu", 0.4), ("model", "ansatz")], "Ansatz model"),
    ],
)
def test_one_screen_gives_one_cutoff(visitor, edits, source):
    visitor.send(("epsilon", 0.005), ("nodes", 5000), *edits, resting=False)
    figure = visitor.shown["distribution"]
    heading, *_, fact = figure["layout"]["annotations"][0]["text"].split("<br>")
    size = fact.removeprefix("Cutoff: ")
    line = next(trace for trace in figure["data"] if trace["name"] == "Cutoff")
    assert heading == f"<b>{source}</b>"
    assert line["x"][0] == pytest.approx(float(size.replace(",", "")), rel=0.05)
    assert f"cutoff ({size}) " in visitor.shown["caveats"]


def test_a_best_mu_that_costs_more_than_no_control_is_explained(visitor):
    for alpha, is_explained in [(1.5, False), (1.7, True)]:
        visitor.send(("alpha", alpha), resting=False)
        assert ("less than the model's error" in words(visitor.shown["headline"])) == is_explained


def test_the_glossary_has_the_models_and_the_words_of_the_trade():
    terms = {term.removesuffix(" model") for term in glossary.WORDS}
    assert {*Model, "attractor", "stationary", "wave", "degree"} <= terms
