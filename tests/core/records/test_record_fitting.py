import json
import math
import pickle
import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

from btw_core import InputError, Record, System, fit_record, generate_network, read_record
from btw_core.cli import main
from btw_core.jobs import Job, Pace
from btw_core.networks.network import data_of
from btw_core.networks.sample import sample_grid
from btw_core.records import cutoff_law, damage_laws, verdict
from btw_core.records.damage_laws import DamageLaws
from btw_core.records.epsilon import fit_epsilon
from btw_core.records.fitting import curves_of, fit_cutoff, with_epsilon
from btw_core.records.floor import suggested_floor
from btw_core.records.reading import sample_record
from btw_core.simulation.trace import TracedPile
from scripts import sample_record as script
from tests.processes import ROOT

RECORDS = ROOT.parent / "shared" / "records"
needs_records = pytest.mark.skipif(not RECORDS.is_dir(), reason="The real records are not shipped.")
GRID = System.of(sample_grid())
VALUES = data_of(sample_grid()).value


@cache
def grid_laws():
    return Job(DamageLaws(GRID), Pace(2)).finish()


@pytest.fixture
def short_runs(monkeypatch):
    monkeypatch.setattr(damage_laws, "_WORK", 500_000)


def drawn(events, cutoff, seed, floor=1):
    """From the cutoff law, by rejection from the pure power law."""
    chance = np.random.default_rng(seed)
    sizes = floor / chance.random(10 * events) ** 2
    return sizes[chance.random(len(sizes)) < np.exp((floor - sizes) / cutoff)][:events]


def damages(epsilon, drops):
    """Of successive drops on the sample grid, in plain Python and so apart from the kernel."""
    grid, chance = sample_grid(), random.Random(5)
    pile = TracedPile(grid.graph, (grid.graph.degrees - 1).tolist())
    roots = chance.choices(range(GRID.nodes), data_of(grid).load.tolist(), k=5000 + drops)
    traces = (pile.drop_on(root, epsilon, chance) for root in roots)
    toppled = ({node for wave in trace.waves for node in wave.toppled} for trace in traces)
    return np.array([VALUES[list(nodes)].sum() for nodes in toppled])[5000:]


@pytest.mark.parametrize("rate", [1e-4, 0.05, 3])
def test_the_law_against_quadrature(rate):
    def moment(power, start=1):
        def density(log):
            return math.exp((power - 0.5) * log - rate * math.exp(log))

        return integrate.quad(density, math.log(start), math.log(80 / rate), epsabs=0)[0]

    assert cutoff_law.survival(np.array([4.0]), rate) == pytest.approx(moment(0, 4) / moment(0))
    mean, variance = moment(1) / moment(0), moment(2) / moment(0) - (moment(1) / moment(0)) ** 2
    assert cutoff_law.fitted_rate(np.array([mean])) == pytest.approx(rate)
    factor = math.exp(1.96 / rate / math.sqrt(50 * variance))
    assert cutoff_law.interval_factor(rate, 50) == pytest.approx(factor)


def test_the_distance_is_kolmogorov_and_smirnovs():
    fit = fit_record(sizes := drawn(200, 50, 1), floor=1)
    test = stats.kstest(sizes, lambda x: 1 - cutoff_law.survival(x, 1 / fit.cutoff))
    assert fit.distance == pytest.approx(test.statistic)


def test_p_is_even_and_intervals_cover_when_the_law_is_true(monkeypatch):
    monkeypatch.setattr(cutoff_law, "SAMPLES", 40)
    fits = [fit_record(drawn(150, 50, seed), floor=1, seed=seed) for seed in range(200)]
    assert np.mean([fit.p_value for fit in fits]) == pytest.approx(0.5, abs=0.06)
    assert 0.91 <= np.mean([f.cutoff_interval[0] < 50 < f.cutoff_interval[1] for f in fits]) <= 0.99


@needs_records
@pytest.mark.parametrize(
    ("name", "column", "floor", "events", "cutoff", "interval", "distance", "p"),
    [
        ("blackouts.txt", None, 50_000, 152, 2.51e6, (1.4e6, 4.5e6), 0.066, 0.45),
        (
            "purdue_outage.xlsx",
            "CUSTOMERS.AFFECTED",
            50_000,
            737,
            8.17e5,
            (6.5e5, 1e6),
            0.048,
            0.03,
        ),
        ("flares.txt", None, 323, 1711, 7.3e4, None, 0.111, 0.005),
    ],
)
def test_real_records(name, column, floor, events, cutoff, interval, distance, p):
    record = read_record(RECORDS / name, column)
    fit = fit_record(record, floor=floor)
    assert (fit.events, round(fit.distance, 3)) == (events, distance)
    assert fit.cutoff == pytest.approx(cutoff, rel=0.005)
    assert interval is None or fit.cutoff_interval == pytest.approx(interval, rel=0.06)
    # The reference's p is from 300 samples, and ours from 1,000.
    assert fit.p_value == pytest.approx(p, abs=2.5 * math.sqrt(p * (1 - p) * (1 / 300 + 1 / 1000)))
    assert fit.fits == fit_record(record).fits == (name != "flares.txt")
    assert ("does not describe" in verdict.headline(fit)) == (name == "flares.txt")
    assert column is None or record.years == pytest.approx(16.5, abs=0.1)


def test_the_suggested_floor_is_where_reporting_becomes_complete():
    sizes = drawn(20_000, 5000, 2, floor=10)
    is_reported = np.random.default_rng(3).random(len(sizes)) < (sizes / 200) ** 2
    assert 120 <= suggested_floor(np.sort(sizes[is_reported])) <= 240
    assert suggested_floor(np.sort(sizes[sizes >= 300])) == 300


def test_a_pure_power_law_gets_no_cutoff():
    fit = fit_record(np.append(np.linspace(0.02, 1, 50) ** -2, 1e8), floor=1)
    assert fit.cutoff is fit.cutoff_interval is None
    assert "shows no cutoff" in verdict.cutoff_sentence(fit)


def test_a_long_record_that_is_close_passes_and_says_so():
    fit = fit_record(drawn(20_000, 100, 1) ** 1.1, floor=1)
    assert fit.p_value < 0.01
    assert "roughly" in verdict.headline(fit)
    assert "this long" in verdict.headline(fit)


def test_the_sample_gives_back_its_epsilon_and_its_drop_a_week():
    fit = with_epsilon(fit_cutoff(sample_record()), grid_laws())
    assert (fit.floor, fit.fits) == (script.FLOOR, True)
    assert fit.epsilon_interval[0] < script.EPSILON < fit.epsilon_interval[1]
    assert fit.drops_per_year_interval[0] < 365.25 / 7 < fit.drops_per_year_interval[1]
    curves = curves_of(pickle.loads(pickle.dumps(fit)))
    assert curves.record[0] == curves.cutoff_law[0] == curves.system_law[0] == 1
    assert np.abs(curves.record - curves.system_law).max() < 0.1


@pytest.mark.slow
@pytest.mark.parametrize(("epsilon", "floor"), [(0.05, 300), (0.015, 425.5)])
def test_intervals_cover_the_truth(epsilon, floor):
    every = damages(epsilon, 400_000)
    successive, reach = every[every >= floor], np.mean(every >= floor)
    independent = np.random.default_rng(1).permutation(successive)
    # One pile's successive events scatter less than independent ones, so they are covered more.
    for events, (sizes, most) in product((30, 200), ((independent, 0.98), (successive, 1))):
        records = sizes[: min(len(sizes) // events, 500) * events].reshape(-1, events)
        fits = [fit_epsilon(np.sort(record), floor, grid_laws(), 1) for record in records]
        assert 0.92 <= np.mean([f.interval[0] <= epsilon <= f.interval[1] for f in fits]) <= most
        # These records have a fixed count of events, so the drops are covered more often.
        ends = np.array([fit.drops_interval for fit in fits]) * reach / events
        assert np.mean((ends[:, 0] < 1) & (ends[:, 1] > 1)) > 0.93
        assert np.mean([fit.goodness.fits for fit in fits]) > 0.97


def test_nodes_of_equal_value_do_not_bias_epsilon(short_runs):
    system = System.of(sample_grid(), value=np.full(GRID.nodes, 10))
    laws = Job(DamageLaws(system)).finish()
    counts = -np.diff(laws.above[8], append=0) // 10
    sizes = np.repeat(laws.sizes[1:], counts[:-1])
    fit = with_epsilon(fit_cutoff(sizes, 50), laws)
    assert fit.epsilon == pytest.approx(damage_laws.EPSILONS[8], rel=0.15)


def test_kilowatts_and_months_change_no_conclusion(short_runs):
    record = sample_record()
    base = fit_record(record, GRID)
    in_kilowatts = replace(record, sizes=1000 * record.sizes, unit="kW", years=12 * record.years)
    other = fit_record(in_kilowatts, System.of(sample_grid(), value=1000 * VALUES), threads=1)
    for name in ("events", "fits", "cutoff_fits", "p_value", "system_p_value", "epsilon_interval"):
        assert getattr(other, name) == getattr(base, name)
    assert (other.floor, other.epsilon) == (1000 * base.floor, base.epsilon)
    assert other.cutoff == pytest.approx(1000 * base.cutoff)
    assert 12 * other.drops_per_year == pytest.approx(base.drops_per_year)


def test_a_record_unlike_the_systems_law_is_said_to_be():
    fit = with_epsilon(fit_cutoff(np.linspace(700, 900, 300), 300), grid_laws())
    assert not fit.fits
    assert "does not describe" in verdict.headline(fit)
    assert "do not rely" in verdict.epsilon_sentence(fit)


SIZES = sample_record().sizes


@pytest.mark.parametrize(
    ("record", "floor", "cause"),
    [
        (Record(SIZES, unit="kilowatts"), None, "in “kilowatts” and the system's values are in"),
        (1000 * SIZES, None, "more than the whole system's value"),
        (SIZES / 1000, None, "single node's value.*same unit"),
        (np.linspace(5500, 6400, 50), 300, "edge of the range.*ε = 0.002"),
        (np.linspace(301, 340, 50), 300, "edge of the range.*as few large events"),
    ],
)
def test_a_record_that_cannot_be_the_systems_is_refused(record, floor, cause):
    with pytest.raises(InputError, match=cause):
        with_epsilon(fit_cutoff(record, floor), grid_laws())


@pytest.mark.parametrize(
    ("record", "options", "cause"),
    [
        ([3, 4, 0], {}, "too few events: 2,"),
        (SIZES, {"floor": 2000}, "Too few events reach the floor of 2,000"),
        ([5] * 40, {}, "one size"),
        ([*SIZES, math.nan], {}, "not nan"),
        ([*SIZES, -1], {}, "not -1"),
        ("log.csv", {}, "read_record"),
        (None, {}, "read_record"),
        (SIZES, {"floor": 0}, "The floor"),
        (SIZES, {"years": -1}, "The years"),
        (SIZES, {"seed": 0.5}, "The seed"),
        (SIZES, {"system": generate_network("square", 100)}, "no values"),
        (1000 * SIZES, {"system": GRID}, "whole system"),
    ],
)
def test_bad_arguments_are_refused_before_any_simulation(record, options, cause, monkeypatch):
    monkeypatch.delattr(DamageLaws, "steps")
    with pytest.raises(InputError, match=cause):
        fit_record(record, **options)


def test_the_task_reports_rising_progress(short_runs):
    shares = []
    Job(DamageLaws(GRID), Pace(work=100_000)).finish(lambda step: shares.append(step.share))
    assert np.diff(shares).min() > -0.02
    assert shares[0] < 0.1 < shares[-1] <= 1


def test_the_command_without_a_system(capsys):
    assert main(["fit", "sample", "--floor", "500", "--years", "10", "--json"]) == 0
    answer, fit = json.loads(capsys.readouterr().out), fit_record(SIZES, floor=500)
    for key in ("events", "cutoff", "distance", "p_value", "fits"):
        assert answer[key] == getattr(fit, key)
    assert (answer["epsilon"], answer["events_per_year"]) == (None, fit.events / 10)
    assert any("fixes the cutoff and not ε" in note for note in answer["notes"])


def test_the_command_ends_with_the_flags_for_risk(capsys, short_runs):
    assert main(["fit", "sample", "--network", "sample", "--of", "damage", "--years", "20"]) == 0
    words = capsys.readouterr().out.splitlines()[-1].split()
    assert words[::2] == ["--epsilon", "--epsilon-range", "--events-per-year", "--event-size"]
    low, high = map(float, words[3].split(","))
    assert low < float(words[1]) < high
    assert (float(words[5]), words[7]) == (len(SIZES) / 20, "300")


def test_ctrl_c_keeps_the_cutoff(capsys, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Job, "advance", interrupt)
    assert main(["fit", "sample", "--network", "sample", "--json"]) == 130
    answer = json.loads(capsys.readouterr().out)
    assert (answer["unfinished"], answer["events"], answer["epsilon"]) == (True, len(SIZES), None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("two.csv", "say which with --column: “Hours”, “Lost”"),
        ("sample --value Pd", "--network"),
        ("sample --network regular --nodes 100", "no values"),
        ("sample --floor 1.125", "ambiguous"),
    ],
)
def test_the_command_refuses_in_one_line(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.csv").write_text("Hours,Lost\n3,40\n1,7\n")
    assert main(["fit", *line.split()]) == 2
    assert cause in capsys.readouterr().err.splitlines()[-1]
