import csv
import json
import shutil
import sys
import threading
import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

from btw_core import (
    Change,
    Control,
    InputError,
    PowerCost,
    Protection,
    Simulation,
    System,
    random_regular_graph,
    simulate,
)
from btw_core.cli import main
from btw_core.formats import SWEEP_FOLDERS, Record
from btw_core.networks.families import Recipe
from btw_core.networks.sample import sample_grid
from btw_core.sweeps.folder import Folder
from btw_core.sweeps.grid import Grid
from tests.core.simulating import finish
from tests.processes import free_port, started
from tests.published import DATA

SMALL = "--epsilon 0.05,0.1 --mu none,0.3 --replicas 2 --nodes 200 --cascades 2000"
LONG = "--epsilon 0.05 --mu 0.2,0.5 --replicas 6 --nodes 1000 --cascades 2e6"


def sweep(settings, folder, *more):
    return main(["sweep", *settings.split(), "--out", str(folder), *more])


def rows(folder):
    return list(csv.DictReader((folder / "results.csv").read_text().splitlines()))


def running(*arguments):
    return started(sys.executable, "-m", *arguments)


def wait_for_cells(folder, count):
    for _ in range(6000):
        if len(cells := list(folder.glob("cells/*.json"))) >= count:
            return cells
        time.sleep(0.01)
    pytest.fail("The sweep made no progress.")


@pytest.fixture(scope="module")
def grid_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("network") / "ring.csv"
    path.write_text(
        "".join(f"{node},{(node + step) % 90}\n" for node in range(90) for step in (1, 7))
    )
    return path


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory, grid_file):
    folder, settings = (
        tmp_path_factory.mktemp("sweep"),
        f"{LONG} --network regular --network {grid_file}",
    )
    assert sweep(settings, folder) == 0
    return settings, (folder / "results.csv").read_bytes()


def test_each_cell_has_its_own_seed_and_can_be_repeated_alone(tmp_path):
    assert sweep(SMALL, tmp_path) == 0
    table = rows(tmp_path)
    assert len({row["seed"] for row in table}) == len(table) == 8
    last = table[-1]
    again = simulate(0.1, mu=0.3, nodes=200, cascades=2000, seed=int(last["seed"]))
    assert (float(last["mean_size"]), float(last["at_capacity_error"])) == (
        again.mean().value,
        again.at_capacity.error,
    )


def test_a_version_1_folder_opens_whole_and_resumes(tmp_path, capsys):
    folder = shutil.copytree(DATA / "sweep-v1", tmp_path / "sweep")
    kept = json.loads((folder / "cells" / "0.json").read_text())
    assert sweep("--mu none,0.3 --nodes 200 --cascades 2000 --json", folder) == 0
    assert json.loads(capsys.readouterr().out)["already_done"] == 1
    assert float(rows(folder)[0]["mean_size"]) == kept["mean_size"]
    assert rows(folder)[1]["mu"] == "0.3"
    assert [(row["aim"], row["settled"]) for row in rows(folder)] == [
        ("random", ""),
        ("random", "True"),
    ]


def test_a_killed_sweep_resumes_and_loses_nothing(tmp_path, uninterrupted):
    settings, expected = uninterrupted
    with running("btw_core", "sweep", *settings.split(), "--out", tmp_path):
        first, *others = wait_for_cells(tmp_path, 4)
    assert not (tmp_path / "results.csv").exists()
    first.write_text('{"cut sho')
    written = [cell.stat().st_mtime_ns for cell in others]
    assert sweep(settings, tmp_path) == 0
    assert [cell.stat().st_mtime_ns for cell in others] == written
    assert (tmp_path / "results.csv").read_bytes() == expected


@pytest.mark.slow
def test_dask_gives_the_same_file_though_a_worker_is_killed(tmp_path, uninterrupted):
    (settings, expected), port = uninterrupted, free_port()
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    with ExitStack() as stack:
        stack.enter_context(running("dask", "scheduler", "--port", port, *local))
        worker = (
            "dask",
            "worker",
            address,
            "--nthreads",
            1,
            "--no-nanny",
            *local,
            "--local-directory",
            tmp_path,
        )
        victim, _ = (stack.enter_context(running(*worker)) for _ in range(2))
        command = (
            "btw_core",
            "sweep",
            *settings.split(),
            "--out",
            tmp_path / "out",
            "--scheduler",
            address,
        )
        client = stack.enter_context(running(*command))
        wait_for_cells(tmp_path / "out", 6)
        victim.kill()
        assert not (tmp_path / "out" / "results.csv").exists()
        assert client.wait(90) == 0
    assert (tmp_path / "out" / "results.csv").read_bytes() == expected


def test_folders_that_are_not_this_sweeps_are_refused_and_left_alone(tmp_path, capsys):
    def refusal(folder, *more):
        assert sweep(SMALL, folder, *more) == 2
        return capsys.readouterr().err

    sweep(SMALL, tmp_path / "a")
    before = rows(tmp_path / "a")
    assert "its seed is 1, not 2" in refusal(tmp_path / "a", "--seed", "2")
    assert "is not a sweep" in refusal(tmp_path)
    assert "Cannot use" in refusal(tmp_path / "a" / "results.csv")
    manifest = tmp_path / "a" / "sweep.json"
    manifest.write_text(manifest.read_text().replace('"version": ', '"version": 99'))
    assert "version 99" in refusal(tmp_path / "a")
    assert rows(tmp_path / "a") == before
    assert "No Dask scheduler" in refusal(
        tmp_path / "b", "--scheduler", f"tcp://127.0.0.1:{free_port()}"
    )


def test_a_version_1_folder_still_resumes_when_a_setting_is_added(tmp_path, monkeypatch):
    added = {Record.SETTINGS: {"wind": 0}, Record.CELL: {"wind": 0}}
    later = replace(SWEEP_FOLDERS, migrations=(*SWEEP_FOLDERS.migrations, added))
    monkeypatch.setattr("btw_core.sweeps.folder.SWEEP_FOLDERS", later)
    path = shutil.copytree(DATA / "sweep-v1", tmp_path / "sweep")
    grid = Grid(
        {"regular": Recipe.parse("regular", 200)}, [0.05], [None, 0.3], 1, 1, 2000, PowerCost()
    )
    assert Folder(path, grid.settings() | {"wind": 0}).load(0, grid.cells()[0])["wind"] == 0
    with pytest.raises(InputError, match="its wind is 0, not 3"):
        Folder(path, grid.settings() | {"wind": 3})


AIMED = "--mu none,0.2 --force -1 --aim random,cluster --inspect 2,8 --nodes 200 --cascades 2000"


def test_aims_forces_protection_and_area_can_be_swept(tmp_path, capsys):
    (listed := tmp_path / "nodes.txt").write_text("3\n7\n")
    more = ("--protect", str(listed), "--shed", "0.5", "--of", "area")
    assert sweep(AIMED, tmp_path / "out", *more) == 0
    table = rows(tmp_path / "out")
    aims = [("random", ""), ("cluster", "2"), ("cluster", "8")]
    assert [(r["mu"], r["force"], r["aim"], r["inspect"]) for r in table] == [
        ("", "", "random", ""),
        *((*control, *aim) for control in [("0.2", ""), ("", "-1.0")] for aim in aims),
    ]
    assert len({row["seed"] for row in table}) == len(table)
    simulation = Simulation(
        random_regular_graph(200),
        0.05,
        control=Control(force=-1, aim="cluster", inspect=8),
        protection=Protection([3, 7], 0.5),
        seed=int(table[-1]["seed"]),
    )
    assert float(table[-1]["cost"]) == finish(simulation, 2000).cost(PowerCost(), "area").value
    listed.write_text("3\n8\n")
    assert sweep(AIMED, tmp_path / "out", *more) == 2
    assert "its protect is" in capsys.readouterr().err


def test_a_version_2_folder_opens_whole_and_resumes(tmp_path, capsys):
    folder = shutil.copytree(DATA / "sweep-v2", tmp_path / "sweep")
    kept = json.loads((folder / "cells" / "3.json").read_text())
    assert sweep(f"{AIMED} --json", folder) == 0
    assert json.loads(capsys.readouterr().out)["already_done"] == 1
    assert (float(rows(folder)[3]["cost"]), kept["inspect"]) == (kept["cost"], 8)


@pytest.mark.slow
def test_losing_the_scheduler_is_one_sentence_and_keeps_the_finished_cells(tmp_path, capsys):
    port, out = free_port(), tmp_path / "out"
    address = f"tcp://127.0.0.1:{port}"
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    worker = "dask", "worker", address, "--no-nanny", *local, "--local-directory", tmp_path
    with running("dask", "scheduler", "--port", port, *local) as scheduler, running(*worker):
        killer = threading.Thread(target=lambda: (wait_for_cells(out, 2), scheduler.kill()))
        killer.start()
        settings = "--nodes 1000 --cascades 1e6 --replicas 2000"
        assert sweep(settings, out, "--scheduler", address) == 2
        killer.join()
    said = capsys.readouterr().err
    assert f"Lost the Dask scheduler at {address}" in said
    assert "Traceback" not in said
    assert len(list(out.glob("cells/*.json"))) >= 2


SYSTEM = "--network sample --of damage --mu none,0.3 --cascades 2000"


def with_changes(tmp_path, row):
    (tmp_path / "changes.csv").write_text(row)
    return "--changes", str(tmp_path / "changes.csv")


def test_a_system_and_its_changes_are_swept_and_belong_to_the_folder(tmp_path, capsys):
    out, cut = tmp_path / "out", with_changes(tmp_path, "cut,Pellaby,Zellaby")
    assert sweep(SYSTEM, out, *cut) == 0
    row, names = rows(out)[0], sample_grid().names
    system = System.of(sample_grid()).changed(
        [Change("cut", *map(names.index, ("Pellaby", "Zellaby")))]
    )
    alone = finish(Simulation(system, 0.05, seed=int(row["seed"])), 2000)
    assert (float(row["mean_damage"]), row["changes"]) == (alone.mean("damage").value, "1")
    assert float(row["cost"]) == alone.cost(PowerCost(), "damage").value
    assert sweep(SYSTEM, out, *cut, "--value", "Load") == sweep(SYSTEM, out) == 2
    assert capsys.readouterr().err.count("holds a sweep with other settings") == 2


def test_a_version_3_folder_opens_whole_and_resumes(tmp_path, capsys):
    folder = shutil.copytree(DATA / "sweep-v3", tmp_path / "sweep")
    kept = json.loads((folder / "cells" / "1.json").read_text())
    assert sweep(f"{SYSTEM} --json", folder, *with_changes(tmp_path, "cut,Pellaby,Zellaby")) == 0
    assert json.loads(capsys.readouterr().out)["already_done"] == 1
    assert float(rows(folder)[1]["mean_damage"]) == kept["mean_damage"] > 0
