"""A size that no regular graph has is rounded, and a refusal is never called a server fault."""

import pytest

from app import server
from btw_app.callbacks.background.scheduler import SERVER_FAULT
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.networks.settings import NetworksSettings
from btw_app.layouts.pages.paper.settings import PaperSettings
from btw_app.layouts.pages.what_if.settings import WhatIfSettings
from btw_app.layouts.settings.links import read_link
from btw_core import InputError
from btw_core.networks.families import Recipe
from tests.dashboard.talking import Visitor

ROUNDED = "N was rounded from 1,001 to 1,002: with 3 links at every node, it must be even."


@pytest.mark.parametrize("kind", [ExploreSettings, PaperSettings, WhatIfSettings, NetworksSettings])
def test_a_link_is_rounded(kind):
    family = "&family=regular" * ("family" in kind.declared())
    settings, messages = read_link(kind, f"nodes=1001{family}")
    assert (settings.as_dict()["nodes"], messages) == (1002, [ROUNDED])


def test_a_named_network_is_rounded():
    settings, messages = read_link(NetworksSettings, "v=2&network=regular:nodes=1001")
    assert (settings.network, messages) == ("regular:nodes=1002:seed=1:degree=3", [ROUNDED])


@pytest.mark.parametrize("page", ["paper", "networks"])
def test_a_typed_size_is_rounded(page):
    edits = [("family", "regular")] * (page != "paper")
    reply = Visitor(server, page).send(*edits, ("nodes", "1001"), resting=False)
    assert (reply["controls"]["nodes"]["box"], reply["remarks"]) == ("1002", [ROUNDED])


def test_explore_simulates_the_rounded_size(limited):
    limited(most_drops=2000)
    visitor = Visitor(server, "explore")
    reply = visitor.send(("nodes", "1001"))
    assert (reply["controls"]["nodes"]["box"], reply["remarks"]) == ("1002", [ROUNDED])
    assert visitor.wait()["flags"]["run"] == "longest"


def test_only_an_odd_degree_needs_an_even_size():
    visitor = Visitor(server, "networks")
    edits = ("nodes", 1001), ("degree", 4), ("family", "regular")
    assert visitor.send(*edits, resting=False)["controls"]["nodes"]["box"] == "1001"
    assert visitor.send(("degree", 3), resting=False)["remarks"] == [ROUNDED]


@pytest.mark.parametrize("page", ["explore", "paper", "networks"])
@pytest.mark.parametrize(
    ("seed", "error", "shown"),
    [(7001, InputError("No such graph."), "No such graph."), (7002, KeyError(), SERVER_FAULT)],
)
def test_a_failure_shows_its_own_cause(monkeypatch, page, seed, error, shown):
    def fail(*_):
        raise error

    monkeypatch.setattr(Recipe, "build", fail)
    visitor = Visitor(server, page)
    visitor.send(("seed", seed), *[("fig1-run", "toggle")] * (page == "paper"))
    visitor.wait()
    assert visitor.shown["summary" if page == "networks" else "caveats"] in (shown, [shown])
