"""The verdict on a duel, and what it says of Explore."""

import pytest

from btw_app.layouts.pages.watch.duel import LongRun, verdict
from btw_core import PowerCost, solve
from tests.dashboard.piles import duel_verdict, play


def judged(**values):
    values = {"mode": "duel"} | {key.replace("_", "-"): own for key, own in values.items()}
    return values, duel_verdict(values)


def runs(*costs, nodes=1000, largest=1000, error=0.001, has_seen_tail=True):
    return [LongRun(nodes, cost, error, 10, 0, largest, has_seen_tail) for cost in costs]


def test_the_small_pile_is_blamed_where_theory_has_the_other_winner():
    hard, eager = (PowerCost().expected(solve(0.05, mu=mu).law("size")) for mu in (0.05, 0.9))
    assert eager < hard
    values, said = judged(trigger_mu=0.9)
    assert said["ahead"][0].startswith("A wins")
    assert said["ahead"][1].startswith("B is ahead for now, but A wins")
    assert "B wins" in said["elsewhere"]
    assert "This small pile is the reason: it cuts A’s cascades short" in said["elsewhere"]

    played = (play(values | {"seed": seed}, said["drops"]) for seed in range(1, 9))
    leads = [sum(b["cost"] - a["cost"] for a, b in zip(*own, strict=True)) for own in played]
    assert sum(lead > 0 for lead in leads) >= 7


def test_a_duel_that_agrees_with_explore_does_not_mention_it():
    _, said = judged()
    assert (said["ahead"][1][:6], said["elsewhere"]) == ("B wins", "")


def test_equal_sides_are_too_close_to_tell():
    _, said = judged(family="honeycomb", trigger_mu=0.05)
    assert all(text.startswith("Too close to tell") for text in (said["early"], *said["ahead"]))


def test_the_long_runs_have_the_plan():
    """With every node protected, a cascade is one toppling, and so the costs are known."""
    everyone = ",".join(map(str, range(100)))
    _, said = judged(
        network="square:nodes=100", protect=everyone, suppress_mu=0.25, trigger_mu=0.25
    )
    assert "cost a drop: A −0.75, B −0.75" in said["early"]


@pytest.mark.parametrize(
    ("here", "words"),
    [
        (runs(0, 0.1), "after about 18,000"),
        (runs(0, 0.01), "Too close to tell by watching. Long runs of this pile favour A"),
        (runs(0, 0.1, error=0.05), "Too close to tell, even in long runs"),
        (runs(0, 0.1, has_seen_tail=False), "Too close to tell, even in long runs"),
    ],
)
def test_a_lead_counts_only_once_it_can_outgrow_luck(here, words):
    assert words in verdict(here)["early"]


@pytest.mark.parametrize(
    ("large", "model", "words", "is_blamed"),
    [
        (runs(0.9, 0.5, largest=9000), (), "B wins", True),
        (runs(0.9, 0.5), (), "B wins", False),
        (runs(0.5, 0.5, largest=9000), (), "too close to tell", False),
        (runs(0.4, 0.5, largest=9000), (0.6, 0.5), "a model’s, favours B", False),
    ],
)
def test_cascades_cut_short_are_blamed_only_on_evidence(large, model, words, is_blamed):
    said = verdict(runs(0, 0.5), large, model)["elsewhere"]
    assert (words in said, "is the reason" in said) == (True, is_blamed)
