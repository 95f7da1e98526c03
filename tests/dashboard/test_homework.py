"""The teacher's guide: its links open as meant, and its answers and lessons are what comes out."""

import random
import re
from statistics import fmean
from urllib.parse import parse_qsl, urlsplit

import pytest

from app import server
from btw_app.callbacks.pages.watch import game
from btw_app.layouts.components.lessons import LESSONS
from btw_app.layouts.pages.explore.settings import ExploreSettings
from btw_app.layouts.pages.watch import game as terms
from btw_app.layouts.pages.watch.settings import WatchSettings
from btw_app.layouts.pages.what_if.scenario_link import scenarios_of
from btw_app.layouts.settings.links import read_link
from btw_core import PowerCost, SandpileError, cost_curve, simulate, solve
from btw_core.simulation.trace import TracedPile
from tests.dashboard.piles import ask, duel_verdict, play
from tests.dashboard.talking import Visitor
from tests.processes import ROOT

QUESTIONS, ANSWERS = re.split(
    "## Homework|### Answers", (ROOT / "docs/teaching.md").read_text("utf-8")
)[1:]
QUERIES = [urlsplit(link).query for link in re.findall(r"`(/.*?)`", QUESTIONS)]


def settings_of(kind, question):
    settings, complaints = read_link(kind, QUERIES[question - 1])
    assert not complaints
    return settings


def assert_answer(question, *values):
    """Each bold figure is its value, to the digits given."""
    figures = re.findall(r"\*\*(−?[\d.]+)\*\*", re.split(r"\n\d\. ", ANSWERS)[question])
    for figure, value in zip(figures, values, strict=True):
        assert f"{value:.{len(figure.partition('.')[2])}f}" == figure.replace("−", "-")


def test_the_mean_size_and_the_limit_on_mu():
    settings = settings_of(ExploreSettings, 1)
    mean = solve(settings.epsilon, mu=settings.control.chosen.mu).law().mean
    with pytest.raises(SandpileError, match="No stationary state exists") as refusal:
        solve(0.4, mu=0.9)
    assert_answer(1, mean, float(re.search(r"\) = ([\d.]+)", str(refusal.value))[1]))


def test_a_linear_cost_wants_the_lowest_mu():
    settings = settings_of(ExploreSettings, 2)
    epsilon, cost = settings.epsilon, settings.cost
    assert cost_curve(epsilon, cost).end == "lower"
    for mu in (0.1, 0.9):
        damage = cost.expected(solve(epsilon, mu=mu).law()) + 1 - mu
        assert_answer(2, damage, cost_curve(epsilon, PowerCost(alpha=1.5)).mu_star)


def test_the_price_of_a_ceiling():
    assert not scenarios_of(QUERIES[2])[1]
    visitor, found = Visitor(server, "what-if"), []
    for edits in ([*parse_qsl(QUERIES[2]), ("seed", 405)], [("ceiling", "1%")]):
        visitor.send(*edits, resting=False)
        head, *rows = visitor.sheets["actions"]
        found += [dict(zip(head, row, strict=True)) for row in rows if row[0] == "Best μ"]
    free, capped = found
    assert visitor.shown["card-cheapest-title"].startswith("Cheapest allowed")
    assert visitor.shown["card-alone-change"] == "ruled out by the ceiling"
    price = capped["Total cost a drop"] - free["Total cost a drop"]
    assert_answer(3, price, solve(0.05, model="exact").mu)
    assert price > -free["Total cost a drop"] / 2
    assert free["At least one in 10,000 drops"] > 0.99
    assert float(capped["Control"].split()[-1]) == pytest.approx(2 / 3, abs=0.03)


@pytest.mark.slow
def test_the_aimed_duel():
    values = settings_of(WatchSettings, 4).as_dict()
    said = duel_verdict(values)["ahead"][1]
    assert said.startswith("B wins")
    a, b = map(float, re.findall(r"-0\.\d+", said.replace("−", "-")))
    assert_answer(4, a - b)
    assert duel_verdict(values | {"trigger-inspect": 1})["early"].startswith("Too close to tell")
    plain, aimed = play(values, 3000)
    assert sum(t["cost"] for t in aimed) < sum(t["cost"] for t in plain)
    assert sum(t["size"] for t in aimed) == pytest.approx(sum(t["size"] for t in plain), rel=0.1)


@pytest.mark.slow
def test_hoarding_at_the_end_of_the_game():
    assert settings_of(WatchSettings, 5).mode == "game"

    def scores(seed, ending):
        """With sand free, and with it charged for."""
        sand, luck = game.starting_sand(seed), random.Random(seed)
        pile, controls = TracedPile(game._graph(), sand), [terms.PAPER] * 50 + [ending] * 10
        sizes = [pile.drop(terms.EPSILON, control, luck).size for control in controls]
        earned = -sum(map(terms.COST, sizes))
        return earned, earned - terms.GRAIN_PRICE * (sum(pile.sand) - sum(sand))

    pairs = [(scores(seed, terms.AVOIDING), scores(seed, terms.PAPER)) for seed in range(150)]
    free, charged = (fmean(own[i] - usual[i] for own, usual in pairs) for i in (0, 1))
    assert_answer(5, free)
    assert charged < 0


@pytest.mark.parametrize("start", ["empty", "full"])
def test_the_first_lesson_settles_where_it_says_on_any_seed(start):
    for seed in range(1, 13):
        values = dict(parse_qsl(LESSONS["self-organisation"].query)) | {"start": start}
        values["seed"], drops = seed, 0
        sand = ask(values, want="start")["sand"]
        while drops < 1200:
            answer = ask(values, sand=sand, first=drops, count=1200 - drops)
            sand, drops = answer["sand"], drops + len(answer["rounds"])
        assert fmean(sand[0]) == pytest.approx(1.4, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2, 7))
def test_the_simulated_lessons_hold_on_other_seeds(seed):
    mean = simulate(0.05, mu=0.1, nodes=100_000, cascades=2_000_000, seed=seed).mean()
    assert mean.value == pytest.approx(1 / 0.15, rel=0.01)
    run = simulate(0.01, nodes=100_000, cascades=500_000, seed=seed)
    model, exact = (solve(0.01, model=name) for name in ("mechanistic", "exact"))
    gaps = [
        max(abs(run.psi.value - own.psi).max(), abs(run.phi.value - own.phi).max())
        for own in (model, exact)
    ]
    assert gaps[0] > 0.03
    assert gaps[1] < 0.002
