"""Interactive figures from the command and the route. The browser tests open them."""

import json
import re

import numpy as np
import pytest

import app
from tests.dashboard.talking import Visitor, words


def stops_in(text):
    return json.loads(re.search(r'application/json">(.*?)</script>', text)[1])


def post(**question):
    return app.server.test_client().post("/api/export", json=question)


def test_the_command_records_the_pages_sentence_and_chart_at_each_stop(tmp_path):
    path = tmp_path / "cost.html"
    assert app.main(["--export", str(path), "--link", "/?epsilon=0.1", "--slider", "mu"]) == 0
    text = path.read_text("utf-8")
    assert path.stat().st_size < 2_000_000
    assert "Dissipation ε = 0.1. Cost: power law, c = 0.005, α = 1.5." in text
    stops, visitor = stops_in(text), Visitor(app.server, "explore", {"values": {"epsilon": 0.1}})
    assert 10 < len(stops) <= 17
    for stop in stops:
        visitor.send(("mu", stop["value"]), resting=False)
        assert words(stop["sentence"]) == words(visitor.shown["headline"])
        recorded, live = stop["figures"]["light wide"], visitor.shown["cost"]
        assert recorded["layout"] == live["layout"]
        for own, other in zip(recorded["data"], live["data"], strict=True):
            # As floats, the gaps in a line are NaN.
            np.testing.assert_allclose(*np.array([own["y"], other["y"]], float), rtol=1e-6)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--slider", "seed"], "choose from mu, force, epsilon, c, alpha."),
        (["--chart", "phase", "--slider", "alpha"], "does not move this chart"),
        (["--link", "/?aim=choices", "--slider", "mu"], "choose from choices-k, epsilon"),
        (["--link", "/watch?epsilon=0.1"], "no link to Explore"),
        (["--link", "/?lesson=game"], "no link to Explore"),
        (["--chart", "pile", "--slider", "mu"], "takes no --link or --slider"),
        (["--export", "no/such/folder.html"], "Cannot write"),
    ],
)
def test_the_command_refuses_what_it_cannot_export(flags, message, tmp_path, capsys):
    assert app.main(["--export", str(tmp_path / "figure.html"), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


def test_a_slider_without_export_is_refused_instead_of_serving(capsys):
    assert app.main(["--slider", "mu"]) == 2
    assert "go with --export" in capsys.readouterr().err


def test_the_route_keeps_to_the_servers_limits_and_refuses_bad_input(limited):
    limited(most_nodes=1000)
    assert "at most 1,000 nodes" in post(chart="phase", slider="mu").json["error"]
    for question in ({}, {"chart": "table"}, {"chart": ["cost"]}, {"chart": "cost", "slider": "<"}):
        assert post(**question).status_code == 400
