"""The game on `/watch`: what it teaches is true, and its verdicts do not mistake luck for skill."""

from functools import cache
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings

from app import server
from btw_app.callbacks.pages.watch import game
from btw_app.layouts.pages.watch import game as terms
from btw_app.layouts.pages.watch import verdict
from btw_core import Control
from btw_core.simulation.trace import TracedPile
from tests.dashboard.talking import JUNK, Visitor

HOARDER = terms.AVOIDING
ROOTS = [7 * drop % 48 for drop in range(terms.DROPS)]


def ask(**question):
    return server.test_client().post("/api/traces", json={"values": {"mode": "game"}} | question)


@cache
def average(control):
    return fmean(fmean(game.replayed_scores(seed, control, 4)) for seed in range(40))


def test_aiming_beats_the_paper_which_beats_chance_and_both_extremes():
    assert average(terms.AIMED) > average(terms.PAPER) + 2 > average(Control()) + 4
    assert average(Control()) > 10 + max(average(HOARDER), average(Control(mu=1)))


@pytest.mark.parametrize("mu", [0.1, 0.2, 0.4, 0.5])
def test_no_other_mu_would_make_a_much_stronger_rival(mu):
    assert average(Control(mu=mu)) < average(terms.PAPER) + 1.5


def test_an_equal_player_is_seldom_told_apart_and_a_hoarder_is():
    replays = [game.replayed_scores(seed, terms.PAPER, 45) for seed in range(20)]
    leads = [game.lead_over([own[:40]], [score]) for own in replays for score in own[40:]]
    assert fmean(lead.is_clear for lead in leads) < 0.12
    hoarded = [game.replayed_scores(seed, HOARDER, 1)[0] for seed in range(5)]
    lead = game.lead_over(replays[:5], hoarded)
    assert "it played better. Over 5 rounds" in verdict.comparison("Rival", lead)


def test_all_piles_start_alike_and_the_player_cannot_sway_the_rivals():
    first, *others = ask(want="start").json["sand"]
    assert others == [first, first]
    own, *rivals = game.outcome_of(game.Round(1, ROOTS)).scores
    other, *same = game.outcome_of(game.Round(1, [0] * terms.DROPS)).scores
    assert own != other
    assert rivals == same


def played_by(seed, full_every):
    """A round that chooses a full node every so many drops, and else one with room if it can."""
    graph, sand, roots = game._graph(), game.starting_sand(seed), []
    piles = [TracedPile(graph, sand) for _ in terms.NAMES]
    for drop in range(terms.DROPS):
        choose = np.argmax if drop % full_every == full_every - 1 else np.argmin
        roots.append(int(choose(piles[0].sand)))
        game.turn(piles, roots[-1], seed, drop)
    return {"seed": seed, "roots": roots}


def test_the_round_of_avoiding_cascades_does_not_count_against_later_ones():
    avoiding, trying = played_by(1, terms.DROPS), played_by(2, 3)
    both, alone = (ask(want="verdict", rounds=own).json for own in ([avoiding, trying], [trying]))
    assert both["texts"]["verdict-1"] == alone["texts"]["verdict-1"]
    assert "leaves out the round in which you avoided" in both["texts"]["verdict-advice"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_many_rounds_shown_on_each_of_the_lessons_piles_agree_with_it(seed):
    paper, aimed, avoiding = map(
        fmean, ask(want="verdict", rounds=[played_by(seed, 3)]).json["replays"]
    )
    assert aimed > paper > avoiding + 10


@pytest.mark.parametrize(
    ("scores", "place"),
    [([3, 2, 1], "first"), ([1, 2, 3], "third"), ([2, 2.01, 3], "joint second")],
)
def test_the_players_place_compares_scores_as_they_are_shown(scores, place):
    assert verdict.place(scores) == f"You came {place} this round."


def test_the_game_leaves_the_visitors_own_settings_alone():
    visitor = Visitor(server, "watch")
    reply = visitor.send(("epsilon", 0.2), ("mode", "game"), ("again", ""))
    assert reply["script"]["values"]["epsilon"] == terms.EPSILON
    assert {"epsilon=0.2", "seed=2"} <= set(reply["query"].split("&"))
    assert visitor.send(("seed", 2**32 - 1), ("again", ""))["state"]["values"]["seed"] == 0


@settings(max_examples=20)
@given(JUNK)
def test_a_bad_round_gets_a_reason(junk):
    for rounds in (junk, [{"seed": 1, "roots": [*ROOTS[1:], [junk]]}], [{"roots": ROOTS}]):
        assert ask(want="verdict", rounds=rounds).json["error"]
