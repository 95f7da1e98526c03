"""Long commands say what they are doing, stop well, and refuse what cannot fit."""

import json
import os
import time

import pytest

from btw_core import Simulation
from btw_core.advice.planner import PlanSearch
from btw_core.cli import main, memory, progress
from btw_core.jobs import Job


def interrupt(monkeypatch, owner, when):
    """Press Ctrl+C in `owner.advance`, once `when` holds of the object."""
    advance = owner.advance

    def interrupted(self, *arguments, **options):
        if when(self):
            raise KeyboardInterrupt
        return advance(self, *arguments, **options)

    monkeypatch.setattr(owner, "advance", interrupted)


def stopped(capsys, line):
    assert main([*line.split(), "--json"]) == 130
    answer = json.loads(capsys.readouterr().out)
    assert answer["unfinished"] is True
    assert any("nfinished" in note for note in answer["notes"])
    return answer


def test_an_interrupted_simulation_reports_the_drops_so_far(monkeypatch, capsys):
    interrupt(monkeypatch, Simulation, lambda run: run.has_result and run.drops > 10**5)
    answer = stopped(capsys, "simulate --nodes 1000 --cascades 1e9")
    assert 10**5 < answer["cascades"] < 10**9
    # Each toppling loses 3ε grains on average, and all that is dropped must be lost.
    assert answer["mean_size"] == pytest.approx(1 / 0.15, abs=4 * answer["errors"]["mean_size"])


def test_an_interruption_before_any_result_says_so(monkeypatch, capsys):
    interrupt(monkeypatch, Simulation, lambda run: True)
    assert "no result yet" in str(stopped(capsys, "simulate --nodes 1000")["notes"])


def test_an_interrupted_plan_lists_the_nodes_chosen_so_far(monkeypatch, capsys):
    interrupt(
        monkeypatch, Job, lambda job: job.progress.result and len(job.progress.result.moves) >= 2
    )
    answer = stopped(capsys, "protect --nodes 300 --count 10")
    assert 2 <= len(answer["protected"]) < 10
    assert answer["after"] is None


def test_interrupted_advice_lists_the_actions_measured_so_far(monkeypatch, capsys):
    interrupt(
        monkeypatch, Job, lambda job: isinstance(job.task, PlanSearch) and job.progress.share > 0.5
    )
    answer = stopped(capsys, "risk --simulate --nodes 300 --cascades 1e5 --no-aiming")
    actions = [option["action"] for option in answer["options"]]
    assert "alone" in actions
    assert "protect" not in actions


def test_progress_names_the_work_and_then_the_time_left(monkeypatch, capsys):
    for name, seconds in {"_QUIET": 0.01, "_TIME_TO_JUDGE": 0.05, "_NEW_LINE": 0.01}.items():
        monkeypatch.setattr(progress, name, seconds)
    said = ""
    with progress.ProgressLine("burning in") as line:
        for step in range(1, 3000):
            said += capsys.readouterr().err
            if said:
                line.show(step / 3000)
            if "left" in said:
                break
            time.sleep(0.01)
    assert said.startswith("burning in: 1 s so far")
    assert " s left" in said


@pytest.mark.parametrize("command", ["simulate", "protect", "risk --simulate"])
def test_a_network_that_cannot_fit_is_refused_before_it_is_built(monkeypatch, capsys, command):
    monkeypatch.setattr(memory, "_free_memory", lambda: 2e9)
    monkeypatch.setattr("btw_core.cli.network.network_of", lambda *_: pytest.fail("It was built."))
    assert main([*command.split(), "--nodes", "1e8"]) == 2
    assert "GB of memory, and only 2.0 GB is free" in capsys.readouterr().err


def test_a_failed_write_leaves_no_partial_file(monkeypatch, tmp_path, capsys):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    assert main(["sweep", "--nodes", "100", "--cascades", "1000", "--out", str(tmp_path)]) == 2
    assert "No space left" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
