import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import server
from btw_app.callbacks.background import runs
from btw_app.layouts.components.commands import Command
from btw_app.layouts.components.protected_nodes import ProtectCommand
from btw_app.layouts.pages.networks.settings import NetworksCommand
from btw_app.layouts.pages.networks.text import odds
from btw_core.measures.estimate import Estimate, upper_bound
from btw_core.networks.families import FAMILIES
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import JUNK, Visitor, words

PLOTS = ("laws", "curve", "degrees", "capacity")


@pytest.fixture
def visitor(monkeypatch):
    monkeypatch.setattr(runs, "_FIRST_RUN_WORK", 5e5)
    return Visitor(server, "networks")


def names(visitor, plot):
    return [trace.name for trace in go.Figure(visitor.shown[plot]).data]


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_draws_with_theory_only_where_it_holds(visitor, family):
    visitor.send(
        ("family", family), ("nodes", 200), ("threshold", 100), ("degree", 4), ("compare", "on")
    )
    assert visitor.wait()["flags"]["run"] == "done"
    assert all(names(visitor, plot) for plot in PLOTS)
    assert visitor.shown["picture"]["colouring"]["span"]
    laws = names(visitor, "laws")
    assert ("Exact size" in laws) == (family == "regular")
    assert "3-regular size" in laws
    slope = {"scale-free": ["Guide: τ = 1.67"], "square": [], "honeycomb": []}
    assert [name for name in laws if "τ" in name] == slope.get(family, ["Guide: τ = 1.5"])


def test_under_control_the_map_is_simulated(visitor):
    visitor.send(("family", "regular"), ("nodes", 100), ("mu", 0.2), ("colour", "topplings"))
    visitor.wait()
    assert "Exact size" not in names(visitor, "laws")
    assert "Simulated" in visitor.shown["note-picture"]
    assert float(visitor.shown["ranking"][1][1]) == pytest.approx(1 / 15, rel=0.1)


@pytest.mark.parametrize("drops", [1000, 7000, 29_000, 5_900_000])
def test_a_chance_too_rare_to_count_is_never_rounded_to_a_stronger_bound(drops):
    unseen = Estimate(0.0, 1 / drops)
    printed = int(odds(unseen).removeprefix("under 1 in ").replace(",", ""))
    assert 0.5 < printed * upper_bound(unseen) <= 1


def test_an_expired_upload_says_so(visitor):
    visitor.send(("network", "upload:gone"))
    assert "expired" in words(visitor.shown["summary"])
    assert "expired" in Visitor(server, "watch").send(("network", "upload:gone"))["remarks"][0]


def test_an_upload_past_the_limit_is_refused_unread(visitor):
    answer = visitor.client.post("/api/upload", environ_overrides={"CONTENT_LENGTH": "60000000"})
    assert "limit of 50 MB" in answer.json["error"]


def test_too_many_links_are_refused_and_the_network_stays(visitor):
    reply = visitor.send(("mean_degree", 20), ("nodes", 1e6), resting=False)
    assert "5,000,000 links" in reply["errors"]["nodes"]
    assert reply["state"]["values"]["nodes"] == 1000


@settings(max_examples=60)
@given(st.sampled_from([*PAGES["networks"], *NetworksCommand, *ProtectCommand, *Command]), JUNK)
def test_nothing_that_a_browser_sends_breaks_the_server(name, junk):
    visitor = Visitor(server, "networks", {"values": {"nodes": 50, name: junk}})
    assert visitor.send((name, junk), resting=False)["query"]
