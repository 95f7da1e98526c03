"""A user's function as a controller, and the table of events, from Python and from `btw`."""

import csv
import json
import os
import signal

import numpy as np
import pytest

from btw_core import Control, InputError, Simulation, System, generate_network, simulate
from btw_core.cli import main
from btw_core.errors import SlowControllerWarning

SMALL = {"nodes": 100, "cascades": 2000}
FILE = """
def has_room(pile, node):
    return pile.room[node] > 0

def choose(pile, rng):
    return pile.arrival if has_room(pile, pile.arrival) else rng.integers(pile.nodes)

def slow(pile, rng):
    return json.loads(str(pile.arrival))

def broken(pile, rng):
    return pile.nodes

import json
"""


@pytest.fixture
def btw(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(FILE)

    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def emptiest_of(count):
    def choose(pile, rng):
        best = pile.arrival
        for _ in range(count):
            node = pile.draw(rng) if rng.random() < 0.5 else rng.choice(pile.neighbours(best))
            best = node if pile.room[node] > pile.room[best] else best
        return best

    return choose


def test_a_function_that_cannot_be_compiled_gives_the_same_numbers_slowly():
    system = System.of(generate_network("small-world", 100), load=np.arange(100) % 4)
    quick, calls = emptiest_of(2), []

    def slow(pile, rng):
        calls.append(None)
        return quick(pile, rng)

    with pytest.warns(SlowControllerWarning, match=r"controller slow .* Line \d+: .*\.$") as said:
        (slowly,) = Simulation(system, 0.1, controller=slow).events(2000)
    (quickly,) = Simulation(system, 0.1, controller=quick).events(2000)
    assert len(said) == 1
    assert (slowly == quickly).all()


def test_a_function_is_known_by_the_values_that_it_uses():
    first, same, other = (Control(rule=emptiest_of(count)) for count in (1, 1, 2))
    assert first == same != other


def raises(pile, rng):
    if rng.random() < 0.001:
        raise ValueError("unlucky")
    return pile.arrival


def divides_by_zero(pile, rng):
    node = pile.arrival
    return node // pile.room[node]


def reads_past_the_pile(pile, rng):
    node = pile.arrival
    return pile.room[node + 1]


def returns_nothing_at_times(pile, rng):
    if pile.room[pile.arrival] == 0:
        return None
    return pile.arrival


def returns_a_float(pile, rng):
    nodes = pile.nodes
    return nodes / 2


def returns_too_much(pile, rng):
    if rng.random() < 0.001:
        return pile.nodes
    return pile.arrival


def changes_room(pile, rng):
    node = pile.arrival
    pile.room[node] = 1


def changes_links(pile, rng):
    around = pile.neighbours(0)
    around[0] = 1
    return 0


def changes_the_arrival(pile, rng):
    node = 0
    pile.arrival = node


def moves_what_is_not_there(pile, rng):
    node = pile.arrival
    pile.move(0, 1)
    return node


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (raises, "raised ValueError: unlucky"),
        (divides_by_zero, "raised ZeroDivisionError"),
        (reads_past_the_pile, "raised IndexError: there is no node 100"),
        (returns_nothing_at_times, "returned None, but a node is a whole number from 0 to 99"),
        (returns_a_float, "returned 50.0"),
        (returns_too_much, "returned 100"),
        (changes_room, "not change it"),
        (changes_links, "read-only"),
        (changes_the_arrival, "not change it"),
        (moves_what_is_not_there, "a giver with a grain and a taker with room"),
    ],
)
def test_a_bad_function_is_an_error_that_names_its_line(function, cause):
    line = function.__code__.co_firstlineno + 2
    with pytest.raises(InputError, match=f"^At line {line} of test_own_controllers.py, .*{cause}"):
        simulate(0.05, controller=function, **SMALL)


def test_a_function_must_take_the_pile_and_the_generator():
    with pytest.raises(InputError, match="two arguments"):
        Control(rule=lambda pile: 0)


def test_ctrl_c_stops_a_function_that_runs_in_python(request):
    # A shell starts its background jobs with Ctrl+C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def interrupted(pile, rng):
        os.kill(os.getpid(), signal.SIGINT)
        return 0

    with pytest.raises(KeyboardInterrupt):
        simulate(0.05, controller=interrupted, **SMALL)


@pytest.mark.parametrize(
    "control",
    [Control(), Control(mu=0.3), Control(force=-1, aim="cluster"), Control(rule="detour")],
    ids=lambda control: control.mode,
)
@pytest.mark.parametrize("family", ["regular", "small-world"])
def test_events_sum_to_the_means_of_the_same_run(control, family):
    values = np.arange(200) % 7 * 0.25
    system, drops = System.of(generate_network(family, 200), value=values), 70_001
    logged, plain = (Simulation(system, 0.05, control=control, by_node=True) for _ in range(2))
    rows = np.concatenate([*logged.events(1003), *logged.events(drops)])
    while not plain.advance(drops):
        pass
    result = plain.result()
    assert (rows["drop"] == np.arange(drops)).all()
    for of in ("size", "area", "damage"):
        assert rows[of].mean() == pytest.approx(result.mean(of).value, rel=1e-12)
    assert (np.bincount(rows["node"], minlength=200) == result._tally.by_node[:, 1]).all()
    alone = rows[rows["area"] == 1]
    assert alone["damage"] == pytest.approx(values[alone["node"]])


def test_the_command_writes_events_with_safe_names(btw, tmp_path):
    (tmp_path / "grid.csv").write_text('from,to\n=a,"b,1"\n"b,1",c\nc,=a\nc,d\n')
    said = btw("simulate --network grid.csv --cascades 1000 --events out.csv --json")
    rows = table(tmp_path / "out.csv")
    assert list(rows[0]) == ["drop", "node", "size", "area", "damage"]
    assert {row["node"] for row in rows} == {"'=a", "b,1", "c", "d"}
    assert sum(int(row["size"]) for row in rows) == round(1000 * json.loads(said.out)["mean_size"])


def test_a_failed_run_leaves_no_events(btw, tmp_path):
    said = btw("simulate --nodes 100 --controller mine.py:broken --events out.csv", 2)
    assert "btw: At line 12 of mine.py, the controller broken returned 100" in said.err
    assert "Cannot write" in btw("simulate --nodes 100 --events no/out.csv", 2).err
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


def test_ctrl_c_keeps_the_events_so_far(btw, tmp_path, monkeypatch):
    advance = Simulation.advance

    def interrupted(simulation, drops):
        if simulation.drops > 1000:
            raise KeyboardInterrupt
        return advance(simulation, drops)

    monkeypatch.setattr(Simulation, "advance", interrupted)
    said = btw("simulate --nodes 100 --events out.csv --json", 130)
    assert len(table(tmp_path / "out.csv")) == json.loads(said.out)["cascades"]


def test_the_command_compares_a_function_with_the_papers_controller(btw):
    line = "simulate --nodes 2000 --cascades 1e5 --controller mine.py:choose --json"
    data = json.loads(btw(line).out)
    others = data["comparison"]
    assert data["controller"].startswith("choose (")
    assert others["same_mu"]["mu"] == pytest.approx(data["mu"], abs=0.01)
    assert others["limit"]["cost"] < others["best_mu"]["cost"] < others["none"]["cost"]
    assert json.loads(btw(f"{line} --network square").out)["comparison"]["limit"] is None


def test_the_command_says_in_one_line_why_a_function_is_slow(btw):
    said = btw("sweep --nodes 20 --cascades 200 --replicas 2 --controller mine.py:slow --out s").err
    (line,) = (line for line in said.splitlines() if "numba" in line)
    assert line.startswith("btw: The controller slow runs slowly")
    assert "Line 9" in line


@pytest.mark.parametrize(
    ("text", "source", "cause"),
    [
        ("mine.py", FILE, "mine.py:choose"),
        ("mine.py:other", FILE, "no function called “other”"),
        ("none.py:choose", FILE, "Cannot read none.py"),
        ("mine.py:choose", "\ndef choose(:\n", "At line 2, mine.py raised SyntaxError"),
        ("mine.py:choose", "\n\n1 / 0\n", "At line 3, mine.py raised ZeroDivisionError"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_that_gives_no_function_is_refused(btw, tmp_path, text, source, cause):
    (tmp_path / "mine.py").write_text(source)
    assert cause in btw(f"simulate --controller {text}", 2).err


SWEEP = "sweep --nodes 100 --cascades 2e3 --mu none --controller detour --controller mine.py:choose"


def test_a_sweep_keeps_only_a_functions_name_and_hash(btw, tmp_path):
    btw(f"{SWEEP} --out s")
    alone, rule, own = table(tmp_path / "s/results.csv")
    assert (alone["controller"], rule["controller"]) == ("", "detour:chance=0.6")
    again = simulate(0.05, controller="detour", seed=int(rule["seed"]), **SMALL)
    assert float(rule["realised_mu"]) == again.mu.value
    assert float(own["realised_mu"]) < float(alone["realised_mu"])
    assert "has_room" not in (tmp_path / "s/sweep.json").read_text()
    assert json.loads(btw(f"{SWEEP} --out s --json").out)["already_done"] == 3
    (tmp_path / "mine.py").write_text(FILE.replace("> 0", "> 1"))
    assert "other settings: its controller" in btw(f"{SWEEP} --out s", 2).err


@pytest.mark.slow
def test_dask_runs_a_function_without_its_file(btw, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    (tmp_path / "elsewhere").mkdir()
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        os.chdir("elsewhere")
        (tmp_path / "mine.py").rename("mine.py")
        btw(f"{SWEEP} --out ../there --scheduler {cluster.scheduler_address}")
    btw(f"{SWEEP} --out ../here")
    assert table(tmp_path / "there/results.csv") == table(tmp_path / "here/results.csv")
