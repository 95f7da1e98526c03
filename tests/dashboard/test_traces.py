import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from tests.dashboard.talking import JUNK, Visitor

VALUES = {"small-nodes": 50}


def ask(**question):
    return server.test_client().post("/api/traces", json={"values": VALUES} | question)


def test_batching_does_not_change_the_drops():
    sand = ask(want="start").json["sand"]
    whole, first = ask(sand=sand, count=30).json, ask(sand=sand, count=10).json
    rest = ask(sand=first["sand"], first=10, count=20).json
    assert first["rounds"] + rest["rounds"] == whole["rounds"]
    assert rest["sand"] == whole["sand"]


@settings(max_examples=40)
@given(st.sampled_from(["values", "want", "sand", "root", "first", "count"]), JUNK)
def test_any_question_gets_an_answer_or_a_reason(key, junk):
    response = ask(**{"sand": [[2] * 50]} | {key: junk})
    assert response.status_code in (200, 400)
    assert bool(response.json.get("error")) == (response.status_code == 400)


@pytest.mark.parametrize("edit", [("mode", "duel"), ("family", "honeycomb"), ("epsilon", 0.5)])
def test_the_live_plots_frames_are_valid(edit):
    frames = Visitor(server, "watch").send(("mu", 0.9), edit)["script"]["frames"]
    assert len(list(map(go.Figure, frames.values()))) == 4
