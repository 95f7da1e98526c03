import json
import math
import os
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

from btw_core.cli import main
from tests.published import REFERENCE


@pytest.fixture
def btw(capsys):
    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


def test_solve(btw):
    case = REFERENCE["states"][4]
    answer = btw("solve --epsilon 5% --force -1e0")
    assert (answer["epsilon"], answer["force"]) == (0.05, -1)
    assert answer["mu"] == pytest.approx(case["realised_mu"])
    assert_allclose(answer["psi"], case["psi"], rtol=1e-6)
    assert_allclose(answer["phi"], case["phi"], rtol=1e-6)


def test_what_is_missing_or_infinite_is_null(btw):
    answer = btw("solve --mu 0.2 --model ansatz")
    assert answer["psi"] is answer["phi"] is answer["force"] is None
    assert btw("solve --mu 1")["force"] is None


def test_distribution(btw):
    case = REFERENCE["states"][6]
    answer = btw("distribution --epsilon 1e-3 --mu 0,01 --at 1,10000,1e9")
    assert answer["at"] == case["at"]
    assert_allclose(answer["pmf"], case["size_pmf"], rtol=1e-5)
    assert_allclose(answer["tail"], case["size_tail"], rtol=1e-5)
    excess = btw("distribution --epsilon 0.001 --of excess --at 0")["pmf"]
    assert excess == pytest.approx(REFERENCE["size_minus_area"]["pmf_from_0"][:1])


def test_empirical_model_measures_its_own_parameters(btw):
    answer = btw("distribution --model empirical --epsilon 0.001 --cascades 20000")
    assert answer["of"] == "area"
    assert answer["mass_at_infinity"] > 0.1
    assert any("past criticality" in note for note in answer["notes"])


def test_cost(btw):
    answer = btw("cost --model ansatz --tipping 0.03,0.5,1e3")
    assert answer["expected_cost"] is None
    assert answer["mu_star"] == pytest.approx(0.3754, abs=5e-4)
    assert answer["cost_at_mu_star"] == pytest.approx(-0.34734, abs=1e-5)
    linear = btw("cost --mu 0.4 --power 0.03,1")
    assert linear["expected_cost"] == pytest.approx(0.2 - 0.6)
    assert linear["optimum_end"] == "lower"
    assert btw("cost --model exact")["mu_star"] is None


def test_risk(btw):
    answer = btw("risk --mu 0.05 --threshold 999 --horizon 100 --budget 0.5")
    assert answer["exceedance"] == pytest.approx(REFERENCE["states"][2]["size_tail"][3])
    assert answer["horizon_chance"] == pytest.approx(1 - (1 - answer["exceedance"]) ** 100)
    assert answer["quantiles"].keys() == {"0.99", "0.999", "0.9999"}
    assert answer["recommendation"]["force"] == pytest.approx(-0.5)
    refused = btw("risk --budget 0.1 --ceiling 1e-12")
    assert refused["recommendation"] is None
    assert "No μ meets" in refused["notes"][-1]


def test_simulate(btw):
    line = "simulate --epsilon 0.1 --mu 0.3 --nodes 5000 --cascades 200000 --seed 4"
    answer, again = btw(line), btw(line)
    assert answer.pop("topplings_per_second") > 0
    assert answer.items() < again.items()
    assert {"mu", "psi", "phi", "mean_size", "mean_area", "size_pmf"} <= answer["errors"].keys()
    assert len(answer["size_pmf"]) == len(answer["errors"]["size_pmf"]) == 101
    assert answer["size_pmf"][0] == pytest.approx(1 - answer["mu"])
    assert answer["mean_size"] == pytest.approx(1 / 0.3, abs=4 * answer["errors"]["mean_size"])


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("solve", "0.5118255"),
        ("distribution --at 1", "0.08797326"),
        ("cost", "0.2919"),
        ("risk", "recommended mu"),
        ("simulate --nodes 100 --cascades 1000", " ± "),
    ],
)
def test_tables_for_people(capsys, line, shown):
    assert main(line.split()) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("solve --epsilon nan", "ε must be a number"),
        ("solve --mu 0.2 --force 1", "not both"),
        ("solve --epsilon 0.5 --mu 0.9", "drains"),
        ("solve --epsilon 0.7 --mu 0.01", "fills"),
        ("solve --model ansatz", "μ must be given"),
        ("solve --colour red", "--colour"),
        ("distribution --at 1.5", "whole number"),
        ("distribution --model intermediate --mu 0.1 --of excess", "not of excess"),
        ("cost --power 0,005,1,5", "C,ALPHA"),
        ("cost --power 1,1 --tipping 1,1,1", "not allowed with"),
        ("cost --model empirical", "cannot price"),
        ("simulate --nodes 101", "even"),
        ("simulate --aim cluster", "Aiming needs a control"),
        ("simulate --mu 0.2 --aim cluster --inspect 0", "K must be between 1 and"),
        ("simulate --mu 0.2 --inspect 4", "needs an aim"),
        ("simulate --mu 0.2 --aim biggest", "aim must be one of"),
        ("simulate --nodes 100 --shed 0.5", "name them with --protect"),
        ("simulate --nodes 100 --protect no-such-file", "Cannot read no-such-file"),
        ("simulate --of excess", "of must be one of size, area"),
        ("sweep --aim cluster --out unused", "Aiming needs a control"),
        ("sweep --mu 0.2 --inspect 4 --out unused", "needs an aim"),
        ("protect --nodes 100 --count 0", "count must be between"),
        ("protect --nodes 100 --count 101", "the network has 100"),
        ("protect --nodes 100 --shed 0.05", "must shed more than ε"),
        ("simulate --epsilon 1e-8", "ε must be between"),
    ],
)
def test_refusals_are_one_line_and_exit_2(capsys, line, cause):
    assert main(line.split()) == 2
    out, error = capsys.readouterr()
    assert out == ""
    assert cause in error
    assert error.count("\n") == 1


def test_runs_as_a_module_on_a_legacy_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "btw_core", "solve"]
    assert "ψ" in subprocess.check_output(command, env=environment, encoding="utf-8")


def test_network_and_simulate_on_a_file(btw, capsys, tmp_path):
    (path := tmp_path / "grid.csv").write_text("1,p,q\n2,q,r\n3,r,q\n4,s,s\n")
    assert main(["network", str(path)]) == 2
    assert "--columns FIRST,SECOND" in capsys.readouterr().err
    expected = {"nodes": 3, "edges": 2, "components": 1, "self_loops": 1, "duplicate_edges": 1}
    assert expected.items() <= btw(f"network {path} --columns 2,3").items()
    answer = btw(f"simulate --network {path} --columns 2,3 --cascades 1000")
    assert (answer["nodes"], answer["psi"]) == (3, None)
    assert len(btw("simulate --network regular:degree=5 --nodes 100 --cascades 1000")["psi"]) == 5


def test_a_reader_that_has_gone_causes_no_traceback():
    command = [sys.executable, "-m", "btw_core", "solve"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_protect_then_simulate_with_its_list(btw, capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("btw_core.advice.rounds._LEAST_WORK", 500_000)
    (path := tmp_path / "grid.csv").write_text(
        "from,to\n" + "".join(f"Łódź,a{i}\na{i},a{(i + 1) % 30}\n" for i in range(30)), "utf-8"
    )
    plan = btw(f"protect --network {path} --count 1 --threshold 25 --of area")
    assert plan["protected"] == ["Łódź"]
    assert plan["after"] < plan["baselines"]["random"] <= 1.1 * plan["before"]
    assert plan["errors"]["baselines"].keys() == plan["baselines"].keys() == {"degree", "random"}

    (listed := tmp_path / "nodes.txt").write_text("Łódź\n", "utf-8")
    line = f"simulate --network {path} --protect {listed} --threshold 25 --of area"
    again = btw(line)
    error = math.hypot(again["errors"]["exceedance"], plan["errors"]["after"])
    assert again["exceedance"] == pytest.approx(plan["after"], abs=4 * error)
    listed.write_text("a1\nLodz\n")
    assert main(line.split()) == 2
    assert "no node “Lodz” (line 2)" in capsys.readouterr().err


def test_a_threshold_of_damage_that_could_mean_thousands_is_not_guessed(capsys):
    line = "simulate --nodes 100 --cascades 100 --json --threshold 1.125"
    assert main([*line.split(), "--of", "damage"]) == 2
    assert "write 1125 or 1.1250" in capsys.readouterr().err
    assert main(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["threshold"] == 1125
