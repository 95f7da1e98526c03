import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from btw_app.layouts.pages.what_if.framings import FRAMINGS
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import JUNK, Visitor, words

ADD = ("scenario", "add")


@pytest.fixture
def visitor():
    visitor = Visitor(server, "what-if")
    visitor.send(ADD, ("nodes", 1000), resting=False)
    return visitor


def advice(visitor, *edits):
    visitor.send(*edits, resting=False)
    return words(visitor.shown["advice"])


def names(visitor):
    return visitor.shown["comparison"][0][2:]


@pytest.mark.parametrize(
    "edits",
    [
        [("scenario", "remove")],
        [("epsilon", 0.5), ("mu", 0.9), ("price", 1)],
        [("epsilon", 0.001), ("mu", 1e-4), ("threshold", 1e12), ("horizon", 1e15)],
        [("mu", 1), ("threshold", 0), ("horizon", 1), ("ceiling", 1e-15), ("budget", 0)],
        [("cost", "tipping"), ("m_ok", 0), ("s_tip", 1), ("model", "ansatz")],
        [("c", 0), ("alpha", 4), ("epsilon", 0.4), ("ceiling", 0.5), ("threshold", 300)],
    ],
    ids=str,
)
def test_every_corner_draws(visitor, edits):
    reply = visitor.send(*edits, resting=False)
    assert not any(reply["errors"].values())
    assert len([go.Figure(figure) for figure in reply["figures"].values()]) == 4
    assert "nan" not in words(visitor.shown["advice"]) + str(reply["tables"])


def test_the_recommendation_follows_the_constraints(visitor):
    assert "29.2% of drops" in advice(visitor)
    assert "saves 0.0933" in advice(visitor)
    assert "force of −0.5 " in advice(visitor, ("budget", 0.5))
    assert "No μ meets" in advice(visitor, ("ceiling", "1e-12"))
    assert "Trigger" in advice(visitor, ("budget", ""))
    assert "more for each drop" in advice(visitor)
    assert "Leave it alone" in advice(visitor, ("ceiling", ""), ("price", 5))


def test_framings_change_the_words_and_not_the_numbers(visitor):
    def numbers():
        return [row[1:] for row in visitor.shown["comparison"]]

    abstract = numbers()
    for name, framing in FRAMINGS.items():
        assert f"{framing.cascade}s" in advice(visitor, ("framing", name))
        assert "analogy" in visitor.shown["analogy"]
        assert numbers() == abstract


def test_a_cost_redraws_all_but_the_exceedance(visitor):
    assert set(visitor.send(("c", 0.02), resting=False)["figures"]) == {
        "sensitivity",
        "map",
        "check",
    }
    for edit in (("mu", 0.3), ("name", "B"), ("threshold", 50), ("model", "ansatz"), ADD):
        assert "exceedance" in visitor.send(edit, resting=False)["figures"]


def test_a_change_of_control_starts_from_the_state_of_the_edits_before_it(visitor):
    visitor.send(("mu", 0.26761), ("control", "force"), resting=False)
    assert scenarios_of(visitor.reply["query"])[0].current.pile.control.force == -1


def test_at_most_four_scenarios(visitor):
    duplicate = ("scenario", "duplicate")
    reply = visitor.send(
        ("name", "A"), duplicate, ("scenario", "recommended"), ADD, ADD, resting=False
    )
    assert names(visitor) == ["A", "A 2", "Recommended", "New scenario"]
    assert "Four scenarios" in reply["errors"]["scenario"]
    visitor.send(("select", "2"), ("scenario", "remove"), resting=False)
    assert names(visitor) == ["A", "Recommended", "New scenario"]


def test_a_state_that_cannot_exist_says_why(visitor):
    visitor.send(("epsilon", 0.5), ("mu", 0.9), resting=False)
    assert visitor.shown["comparison"][3][2] == "no state"
    assert "drains" in visitor.shown["note-comparison"]


def test_an_unseen_tail_gets_words_instead_of_an_error_bar(visitor):
    visitor.send(("nodes", 20_000), ("check", "toggle"))
    visitor.wait()
    traces = {trace["name"]: trace for trace in visitor.shown["check"]["data"]}
    go.Figure(visitor.shown["check"])
    assert 0.05 in traces["Tail not seen"]["x"]
    assert "error_y" not in traces["Tail not seen"]
    assert "At μ = 0.05" in visitor.shown["note-check"]
    costs = dict(zip(traces["Simulated"]["x"], traces["Simulated"]["y"], strict=True))
    assert [costs[0.3], costs[0.5]] == pytest.approx([-0.37, -0.29], abs=0.01)


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(
                [*PAGES["what-if"], "name", "select", "scenario", "load", "pin", "restore"]
            ),
            JUNK,
        ),
        max_size=3,
    )
)
def test_nothing_that_a_browser_sends_breaks_the_server(edits):
    reply = Visitor(server, "what-if").send(ADD, *edits, resting=False)
    assert scenarios_of(reply["query"])[1] == []
