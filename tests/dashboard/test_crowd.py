"""What visitors share, and what Explore shows while the server is crowded."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app import server
from btw_app.callbacks.background import scheduler
from btw_app.callbacks.background.simulations import Simulations
from btw_app.callbacks.pages.explore import page as explore
from btw_app.callbacks.protocol import shared_parts
from btw_app.callbacks.protocol.reply import Reply
from btw_app.callbacks.protocol.state import PageState
from btw_app.layouts.pages.networks.settings import LARGEST_PIECE
from btw_core.networks.portrait import Portrait
from tests.dashboard.piles import headline, traces
from tests.dashboard.talking import Visitor


def test_visitors_who_see_the_same_share_its_drawing(monkeypatch):
    drawn, show = [], explore.show_theory
    monkeypatch.setattr(explore, "show_theory", lambda *given: drawn.append(show(*given)))
    figures = [
        Visitor(server, "explore").send(("epsilon", 0.0123), resting=False, **look)["figures"]
        for look in ({"width": 90}, {"width": 110}, {"width": 90, "dark": True})
    ]
    assert len(drawn) == 2
    assert figures[0] == figures[1] != figures[2]


def test_a_class_that_arrives_while_a_part_is_being_drawn_waits_for_that_drawing(monkeypatch):
    drawn, show = [], explore.show_theory

    def slowly(*given):
        time.sleep(0.3)  # Longer than a turn, so the next replies start beside it.
        drawn.append(show(*given))

    def arrive(_):
        return Visitor(server, "explore").send(("epsilon", 0.0321), resting=False)["figures"]

    monkeypatch.setattr(explore, "show_theory", slowly)
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(arrive, range(4))
    assert len(drawn) == 1
    assert others == [first] * 3


def test_a_network_is_drawn_once_for_all_who_see_it_and_for_nobody_else(short_runs, monkeypatch):
    drawn, draw = [], shared_parts.drawing
    monkeypatch.setattr(shared_parts, "drawing", lambda own: drawn.append(1) or draw(own))

    def seen(seed):
        visitor = Visitor(server, "networks")
        visitor.send(("nodes", 62), ("seed", seed))
        visitor.wait(lambda _: visitor.drawings)
        return visitor.drawings["picture"]

    assert seen(5) == seen(5) != seen(6)
    assert len(drawn) == 2


def test_a_poll_does_not_cut_out_the_largest_piece_again(short_runs, monkeypatch):
    visitor = Visitor(server, "networks")
    visitor.send(("nodes", 100), ("threshold", 20), (LARGEST_PIECE.name, "on"))
    assert not any(visitor.reply["errors"].values())
    visitor.wait()
    cuts = []
    monkeypatch.setattr(Portrait, "of_largest_piece", lambda own: cuts.append(own) or own)
    visitor.send()
    assert cuts == []


@pytest.mark.parametrize(
    ("crowd", "runs", "poll"), [(1, 16, 250), (21, 16, 800), (100, 1, 1500), (100, 16, 3000)]
)
def test_a_hall_polls_less_often_for_many_runs_but_keeps_its_leases(crowd, runs, poll):
    reply = Reply(PageState())
    reply.ask_again(250, crowd, runs)
    assert reply.poll == poll < 1000 * scheduler._LEASE_SECONDS


def test_no_cost_resends_the_map(short_runs):
    visitor = Visitor(server, "networks")
    visitor.send(("nodes", 100), ("threshold", 20))
    visitor.wait()
    for edit in (("cost", "tipping"), ("m_bad", 2)):
        reply = visitor.send(edit)
        assert not any(reply["errors"].values())
        assert ("curve" in reply["figures"], reply["maps"]) == (True, {})


@pytest.mark.parametrize(
    "edit", [("mu", 0.2), ("colour", "degree"), ("c", 0.1), ("threshold", 2e6)]
)
def test_nobody_is_shown_another_visitors_network(short_runs, edit):
    def shown(*edits):
        visitor = Visitor(server, "networks")
        visitor.send(("nodes", 100), ("threshold", 1e6), *edits)
        assert not any(visitor.reply["errors"].values())
        visitor.wait()
        return [visitor.shown[part] for part in ("picture", "note-picture", "curve")]

    assert shown() != shown(edit)


def test_a_stand_in_is_plotted_with_a_caveat_and_then_replaced(short_runs, monkeypatch):
    monkeypatch.setattr(Simulations, "is_crowded", True)
    visitor = Visitor(server, "explore")
    assert visitor.send(("seed", 271), ("nodes", 400_000))["crowded"]
    before = headline(visitor)
    reply = visitor.wait(lambda reply: reply["facts"]["simulated_nodes"])
    assert "quick run on only 2,000 nodes" in reply["texts"]["caveats"]
    assert reply["facts"]["simulated_drops_in_all"] > 0
    assert traces(visitor, "distribution")["Simulated"]["x"]
    assert headline(visitor) == before
    reply = visitor.wait()
    assert reply["facts"]["simulated_nodes"] == 400_000
    assert "quick run" not in reply["texts"]["caveats"]
