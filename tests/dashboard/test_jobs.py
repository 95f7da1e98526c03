import time
from itertools import pairwise

import pytest
from flask import Flask

from btw_core import simulate
from btw_core.control import Control
from callbacks import jobs as jobs_module
from callbacks import runs
from callbacks.config import Config
from callbacks.runs import RunSettings
from callbacks.services import Services

FOREVER = 10**14


def settings(seed=1):
    return RunSettings(0.1, Control(mu=0.3), 1000, seed)


@pytest.fixture
def jobs():
    jobs = Services(
        Flask(__name__), Config.read({"BTW_SIMULATION_MB": "50", "BTW_MAX_SIMULATING": "10"})
    ).jobs
    yield jobs
    for visitor in list(jobs._leases):
        jobs.watch(visitor, {})


def until(jobs, visitor, wishes, stage):
    for _ in range(3000):
        news = jobs.watch(visitor, wishes)
        if all(progress.stage == stage for progress in news):
            return news[0]
        time.sleep(0.01)
    pytest.fail(f"Never reached {stage}: {news}")


def stops(jobs, run):
    """Whether the workers come to rest, however slow the machine, and leave the run as it is."""
    for _ in range(1000):
        time.sleep(0.01)
        with jobs._changed:
            if not jobs._busy and not jobs._leases:
                break
    before = jobs.peek(run, FOREVER)
    time.sleep(0.3)
    return not jobs._busy and jobs.peek(run, FOREVER) == before


def advances(jobs, run):
    """Whether new results keep coming; a last slice could bring one."""
    results = set()
    for _ in range(3000):
        results.add(jobs.peek(run, FOREVER).cascades)
        if len(results) > 2:
            return True
        time.sleep(0.01)
    return False


def test_a_job_gives_the_librarys_result_and_can_run_longer(jobs):
    for cascades in (300_000, 900_000):
        result = until(jobs, "a", {settings(): cascades}, "done").result
        expected = simulate(0.1, mu=0.3, nodes=1000, cascades=cascades)
        assert result.psi.value.tolist() == expected.psi.value.tolist()
    assert jobs.watch("b", {settings(): 300_000})[0].cascades == 300_000


def test_nothing_starts_while_a_slider_moves(jobs):
    assert jobs.watch("a", {settings(): FOREVER}, start=False)[0].stage == "idle"
    assert stops(jobs, settings())


def test_a_superseded_run_stops(jobs):
    until(jobs, "a", {settings(): FOREVER}, "measuring")
    jobs.watch("a", {settings(2): FOREVER}, start=False)
    assert stops(jobs, settings())


def test_an_abandoned_run_stops(jobs, monkeypatch):
    monkeypatch.setattr(jobs_module, "_PATIENCE", 0.1)
    until(jobs, "a", {settings(): FOREVER}, "measuring")
    assert stops(jobs, settings())


def test_visitors_share_a_run_and_cannot_stop_each_other(jobs, monkeypatch):
    monkeypatch.setattr(jobs_module, "_PATIENCE", 600)
    until(jobs, "a", {settings(): FOREVER}, "measuring")
    assert jobs.watch("b", {settings(): FOREVER})[0].stage == "measuring"
    jobs.watch("b", {})
    assert advances(jobs, settings())


def test_endless_runs_do_not_starve_a_short_one(jobs):
    for seed in range(2, 10):
        jobs.watch(f"hog {seed}", {settings(seed): FOREVER})
    assert until(jobs, "a", {settings(): 100_000}, "done").cascades == 100_000


def test_turns_alternate_between_first_points_and_the_rest(jobs, monkeypatch):
    monkeypatch.setattr(jobs_module, "_WORKERS", 0)
    monkeypatch.setattr(jobs_module, "_SETTLING", 0)
    monkeypatch.setattr(jobs_module, "_PATIENCE", 600)
    for seed in range(3):
        jobs.watch(str(seed), {settings(seed): FOREVER})
    while not all(jobs.peek(settings(seed), FOREVER).result for seed in range(3)):
        jobs._take(*jobs._next_turn())
    monkeypatch.setattr(runs.Run, "work", lambda *_, **__: None)
    for seed in (8, 9):
        jobs.watch(str(seed), {settings(seed): FOREVER})
    served = []
    for _ in range(12):
        jobs._take(*(turn := jobs._next_turn()))
        served.append(turn[0].settings.seed)
    assert sorted(map(sorted, (served[::2], served[1::2]))) == [
        [0, 0, 1, 1, 2, 2],
        [8, 8, 8, 9, 9, 9],
    ]


def test_the_bar_is_not_full_until_burn_in_ends(jobs):
    run = runs.Run(RunSettings(0.36, Control(mu=0.39), 100_000, 2), jobs._networks)
    shares = []
    while not run.progress(FOREVER).result:
        shares.append(run.progress(FOREVER).share)
        run.work(FOREVER, alone=False)
    assert all(before < after for before, after in pairwise(shares))
    assert shares[-1] == 1


def test_every_slice_shows_even_inside_huge_cascades(jobs):
    run = runs.Run(RunSettings(0.001, Control(mu=0.001), 100_000, 1), jobs._networks)
    news = []
    for _ in range(40):
        run.work(FOREVER, alone=False)
        news.append(run.progress(FOREVER))
    seen = [(progress.share, progress.drops, progress.under_way) for progress in news]
    assert all(before != after for before, after in pairwise(seen))
    assert any(progress.under_way > 10**5 for progress in news)


def test_resting_runs_are_bounded(jobs):
    for seed in range(40):
        until(jobs, "a", {settings(seed): 100}, "done")
    assert len(jobs._runs) <= 18


def test_a_large_run_waits_for_memory_and_a_small_one_does_not(jobs):
    first, second = (RunSettings(0.1, Control(), 400_000, seed) for seed in (1, 2))
    until(jobs, "a", {first: FOREVER}, "burning")
    jobs.watch("b", {second: FOREVER})
    until(jobs, "c", {settings(): 1000}, "done")
    assert jobs.watch("b", {second: FOREVER})[0].stage == "queued"
    jobs.watch("a", {})
    until(jobs, "b", {second: FOREVER}, "burning")


def test_small_runs_cannot_keep_a_large_one_waiting(jobs):
    small = [RunSettings(0.1, Control(), 100_000, seed) for seed in range(6)]
    large = {RunSettings(0.1, Control(), 400_000, 1): FOREVER}
    for _ in range(1000):
        started = "queued" not in [
            jobs.watch(str(run.seed), {run: FOREVER})[0].stage for run in small
        ]
        if started and jobs.watch("a", large)[0].stage != "queued":
            return
        time.sleep(0.01)
    pytest.fail("It never started.")


def test_the_queue_is_bounded(jobs):
    for visitor in range(10):
        jobs.watch(str(visitor), {settings(): FOREVER})
    assert jobs.watch("late", {settings(2): 1000})[0].stage == "queued"
    assert jobs.visitors == 10
    jobs.watch("0", {})
    until(jobs, "late", {settings(2): 1000}, "done")


def test_a_failure_is_reported(jobs, monkeypatch):
    def no_memory(*_, **__):
        raise MemoryError

    monkeypatch.setattr(runs, "Simulation", no_memory)
    assert until(jobs, "a", {settings(): 1000}, "failed").result is None


def test_a_run_starts_in_a_crowd_without_being_asked_for_again(jobs, monkeypatch):
    monkeypatch.setattr(jobs_module, "_PATIENCE", 600)
    for seed in range(8):
        jobs.watch(str(seed), {settings(seed): 1000})
    for _ in range(3000):
        if all(jobs.peek(settings(seed), 1000).stage == "done" for seed in range(8)):
            return
        time.sleep(0.01)
    pytest.fail("The runs never settled.")
