import time
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from types import SimpleNamespace

import pytest
from flask import Flask

from btw_app.callbacks.background import scheduler
from btw_app.callbacks.background import simulations as simulations_module
from btw_app.callbacks.background.runs import papers_run
from btw_app.callbacks.server.config import Config
from btw_app.callbacks.server.request_queue import RequestQueue
from btw_app.callbacks.server.services import Services
from btw_core import Control, simulate
from btw_core.jobs import Job, Pace

FOREVER = 10**14


def settings(seed=1):
    return papers_run(0.1, Control(mu=0.3), 1000, seed)


@pytest.fixture
def simulations():
    simulations = Services(
        Flask(__name__), Config.read({"BTW_SIMULATION_MB": "50", "BTW_MAX_SIMULATING": "10"})
    ).simulations
    yield simulations
    for visitor in list(simulations._leases):
        simulations.request(visitor, {})


def until(simulations, visitor, targets, stage):
    for _ in range(3000):
        news = simulations.request(visitor, targets)
        if all(progress.stage == stage for progress in news):
            return news[0]
        time.sleep(0.01)
    pytest.fail(f"Never reached {stage}: {news}")


def stops(simulations, run):
    """Whether the workers come to rest, however slow the machine, and leave the run as it is."""
    for _ in range(1000):
        time.sleep(0.01)
        with simulations._lock:
            if not simulations._busy and not simulations._leases:
                break
    before = simulations.peek(run, FOREVER)
    time.sleep(0.3)
    return not simulations._busy and simulations.peek(run, FOREVER) == before


def advances(simulations, run):
    """Whether new results keep coming; a last slice could bring one."""
    results = set()
    for _ in range(3000):
        results.add(simulations.peek(run, FOREVER).drops)
        if len(results) > 2:
            return True
        time.sleep(0.01)
    return False


def test_a_job_gives_the_librarys_result_and_can_run_longer(simulations):
    for drops in (300_000, 900_000):
        result = until(simulations, "a", {settings(): drops}, "done").result
        expected = simulate(0.1, mu=0.3, nodes=1000, cascades=drops)
        assert result.psi.value.tolist() == expected.psi.value.tolist()
    assert simulations.request("b", {settings(): 300_000})[0].drops == 300_000


def test_nothing_starts_while_a_slider_moves(simulations):
    assert simulations.request("a", {settings(): FOREVER}, start=False)[0].stage == "idle"
    assert stops(simulations, settings())


def test_a_superseded_run_stops(simulations):
    until(simulations, "a", {settings(): FOREVER}, "measuring")
    simulations.request("a", {settings(2): FOREVER}, start=False)
    assert stops(simulations, settings())


def test_an_abandoned_run_stops(simulations, monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE_SECONDS", 0.1)
    until(simulations, "a", {settings(): FOREVER}, "measuring")
    assert stops(simulations, settings())


def test_visitors_share_a_run_and_cannot_stop_each_other(simulations, monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE_SECONDS", 600)
    until(simulations, "a", {settings(): FOREVER}, "measuring")
    assert simulations.request("b", {settings(): FOREVER})[0].stage == "measuring"
    simulations.request("b", {})
    assert advances(simulations, settings())


def test_endless_runs_do_not_starve_a_short_one(simulations):
    for seed in range(2, 10):
        simulations.request(f"hog {seed}", {settings(seed): FOREVER})
    assert until(simulations, "a", {settings(): 100_000}, "done").drops == 100_000


@pytest.fixture
def by_hand(simulations, monkeypatch):
    """Without workers, so that a test takes each turn."""
    monkeypatch.setattr(simulations, "_workers_to_start", 0)
    monkeypatch.setattr(simulations_module, "_START_DELAY", 0)
    monkeypatch.setattr(scheduler, "_LEASE_SECONDS", 600)
    return simulations


def test_first_points_go_first_but_the_rest_keep_a_fifth_of_the_time(by_hand, monkeypatch):
    for seed in range(3):
        by_hand.request(str(seed), {settings(seed): FOREVER})
    while not all(by_hand.peek(settings(seed), FOREVER).result for seed in range(3)):
        by_hand._take_turn(by_hand._next_turn())
    clock = SimpleNamespace(now=float(int(time.monotonic()) + 60))
    monkeypatch.setattr(simulations_module, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(Job, "advance", lambda job: setattr(clock, "now", clock.now + 1 / 16))
    for seed in (8, 9):
        by_hand.request(str(seed), {settings(seed): FOREVER})
    served = Counter()
    for _ in range(30):
        by_hand._take_turn(turn := by_hand._next_turn())
        served[turn.run.job.task.seed] += 1
    assert served == {0: 2, 1: 2, 2: 2, 8: 12, 9: 12}


def test_only_a_crowd_of_different_runs_gets_stand_ins(by_hand, monkeypatch):
    monkeypatch.setattr(simulations_module, "_CROWD", 3)
    runs = [replace(papers_run(0.1, Control(), 50_000, s), has_stand_in=True) for s in range(4)]
    for visitor in range(4):
        by_hand.request(str(visitor), {runs[0]: FOREVER})
    assert not by_hand.is_crowded
    for run in runs:
        by_hand.request(str(run.seed), {run: FOREVER})
    while not all((shown := by_hand.peek(run, FOREVER)).stand_in or shown.result for run in runs):
        by_hand._take_turn(by_hand._next_turn())
    for run in runs:
        shown = by_hand.peek(run, FOREVER)
        assert (shown.result, shown.stand_in.nodes) == (None, 2000)
        assert shown.stand_in.mean().value == pytest.approx(1 / 0.3, rel=0.05)
    while not by_hand.peek(runs[0], FOREVER).result:
        by_hand._take_turn(by_hand._next_turn())
    assert by_hand.peek(runs[0], FOREVER).stand_in is None


def test_a_lease_outlasts_a_swamped_servers_slow_replies(simulations, monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE_SECONDS", 0)
    monkeypatch.setattr(simulations_module, "_SWAMPED_GRACE", 600)
    with monkeypatch.context() as swamped:
        swamped.setattr(RequestQueue, "is_swamped", True)
        simulations.request("a", {settings(): FOREVER})
        assert advances(simulations, settings())
    assert stops(simulations, settings())


def test_the_bar_is_not_full_until_burn_in_ends():
    job, shares = Job(papers_run(0.36, Control(mu=0.39), 100_000, 2), Pace(target=FOREVER)), []
    while not job.progress.result:
        shares.append(job.progress.share)
        job.advance()
    assert all(before < after for before, after in pairwise(shares))
    assert shares[-1] == 1


def test_every_slice_shows_even_inside_huge_cascades():
    job, news = Job(papers_run(0.001, Control(mu=0.001), 100_000, 1), Pace(target=FOREVER)), []
    for _ in range(100):
        job.advance()
        news.append(job.progress)
    seen = [(step.share, step.drops + step.later_drops, step.under_way) for step in news]
    assert all(before != after for before, after in pairwise(seen))
    assert any(progress.under_way > 10**5 for progress in news)


def test_resting_runs_are_bounded(simulations):
    for seed in range(40):
        until(simulations, "a", {settings(seed): 100}, "done")
    assert len(simulations._runs) <= 18


def test_a_large_run_waits_for_memory_and_a_small_one_does_not(simulations):
    first, second = (papers_run(0.1, Control(), 400_000, seed) for seed in (1, 2))
    until(simulations, "a", {first: FOREVER}, "burning")
    simulations.request("b", {second: FOREVER})
    until(simulations, "c", {settings(): 1000}, "done")
    assert simulations.request("b", {second: FOREVER})[0].stage == "queued"
    simulations.request("a", {})
    until(simulations, "b", {second: FOREVER}, "burning")


def test_small_runs_cannot_keep_a_large_one_waiting(simulations):
    small = [papers_run(0.1, Control(), 100_000, seed) for seed in range(6)]
    large = {papers_run(0.1, Control(), 400_000, 1): FOREVER}
    for _ in range(1000):
        started = "queued" not in [
            simulations.request(str(run.seed), {run: FOREVER})[0].stage for run in small
        ]
        if started and simulations.request("a", large)[0].stage != "queued":
            return
        time.sleep(0.01)
    pytest.fail("It never started.")


def test_the_queue_is_bounded(simulations):
    for visitor in range(10):
        simulations.request(str(visitor), {settings(): FOREVER})
    assert simulations.request("late", {settings(2): 1000})[0].stage == "queued"
    assert simulations.waiting == 10
    simulations.request("0", {})
    until(simulations, "late", {settings(2): 1000}, "done")


def test_a_failure_is_reported(simulations, monkeypatch):
    def no_memory(*_, **__):
        raise MemoryError

    monkeypatch.setattr("btw_core.simulation.runs.Simulation", no_memory)
    assert until(simulations, "a", {settings(): 1000}, "failed").result is None


def test_a_run_starts_in_a_crowd_without_being_asked_for_again(simulations, monkeypatch):
    monkeypatch.setattr(scheduler, "_LEASE_SECONDS", 600)
    for seed in range(8):
        simulations.request(str(seed), {settings(seed): 1000})
    for _ in range(3000):
        if all(simulations.peek(settings(seed), 1000).stage == "done" for seed in range(8)):
            return
        time.sleep(0.01)
    pytest.fail("The runs never settled.")
