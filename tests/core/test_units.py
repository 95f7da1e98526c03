"""Advice in years and money, against sums done by hand, and the doubt in ε."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from btw_core import (
    Catastrophe,
    Constraints,
    InputError,
    PowerCost,
    Simulation,
    Sourced,
    System,
    Units,
    generate_network,
    recommend,
)
from btw_core.cli import main
from btw_core.measures import wording
from btw_core.measures.terms import Terms
from btw_core.measures.units import UNIT_COST

NETWORK = generate_network("scale-free", 200)
VALUES = np.random.default_rng(1).uniform(1, 50, NETWORK.graph.nodes).round(1)
UNITS = Units(unit="MW", unit_cost=1000, drops_per_year=100, node_buy=2e6, node_run=1e4)
RISK = "risk --network scale-free --nodes 200 --cascades 4e4 --count 2 --no-steering --threshold 30"


def advised(units=UNITS, scale=1, epsilon=0.05, **options):
    system = System.of(NETWORK, value=VALUES * scale)
    usual = {"threshold": 800 * scale, "count": 3, "steering": False, "drops": 100_000}
    return recommend(system, epsilon, of="damage", units=units, **usual | options)


def finish(run, drops):
    while not run.advance(drops):
        pass


def answer(capsys, flags):
    assert main(f"{RISK} {flags} --json".split()) == 0
    return json.loads(capsys.readouterr().out)


def test_the_yearly_loss_and_the_payback_are_those_of_a_sum_done_by_hand():
    advice, losses = advised(), []
    for option in advice.options:
        run = Simulation(System.of(NETWORK, value=VALUES), 0.05, protection=option.protection)
        finish(run, 100_000)
        losses.append(run.result().mean("damage").value * 100 * 1000)
    alone, _, protected = map(advice.yearly, advice.options)
    del losses[1]  # That of fewer nodes.
    assert alone["expected_cost_per_year"].value == pytest.approx(losses[0])
    assert protected["purchase"].value == 6e6
    assert protected["running_cost_per_year"].value == pytest.approx(3e4)
    assert protected["total_cost_per_year"].value == pytest.approx(losses[1] + 3e4 + 6e6 / 20)
    assert protected["payback_years"].value == pytest.approx(6e6 / (losses[0] - losses[1] - 3e4))
    assert alone["years_between"].value == pytest.approx(1 / (100 * advice.alone.exceedance.value))
    assert advice.catastrophe.horizon == 20 * 100


def test_only_as_many_nodes_are_advised_as_are_worth_their_price():
    units = Units(unit_cost=1000, drops_per_year=100)
    free = advised(units, count=10)
    # At this price all ten just fail to pay, so the first few, which do more, pay well.
    price = free.yearly(free.best)["saving_per_year"].value / 9.9
    advice = advised(replace(units, node_run=price), count=10)
    alone, fewer, whole = (option.total_cost for option in advice.options)
    assert (advice.best.action, fewer.high < min(alone.low, whole.low)) == ("fewer_nodes", True)
    assert free.nodes[: len(advice.nodes)] == advice.nodes


def test_dear_links_are_also_tried_in_part():
    _, fewer, whole = advised(replace(UNITS, link_buy=1e9), count=0, cut=4).options
    assert (fewer.action, fewer.changes) == ("fewer_links", whole.changes[:1])


def test_what_costs_more_to_run_than_it_saves_never_pays_back():
    advice = advised(replace(UNITS, node_run=1e7))
    years = advice.yearly(advice.options[-1])["payback_years"]
    assert (advice.best.action, years.low, wording.payback(years)) == ("alone", math.inf, "never")


@pytest.mark.parametrize("node_buy", [1e5, 3e7, 1e9])
def test_kilowatts_for_megawatts_and_months_for_years_change_no_choice(node_buy):
    units = replace(UNITS, node_buy=node_buy, steer_run=1e4, aim_run=1e5)
    monthly = {"node_run": 1e4 / 12, "steer_run": 1e4 / 12, "aim_run": 1e5 / 12}
    options = {"steering": True, "drops": 30_000}
    usual, in_kilowatts, in_months = (
        advised(units, **options),
        advised(replace(units, unit="kW", unit_cost=1), 1000, **options),
        advised(replace(units, drops_per_year=100 / 12, years=240, **monthly), **options),
    )
    for other in (in_kilowatts, in_months):
        assert (other.best.action, other.nodes) == (usual.best.action, usual.nodes)
        assert [o.control for o in other.options] == [o.control for o in usual.options]
        assert other.best.total_cost.value == pytest.approx(usual.best.total_cost.value)


def test_a_rate_of_events_sets_the_year_so_that_the_system_has_that_rate():
    units = replace(UNITS, drops_per_year=None, events_per_year=12, event_size=300)
    run = Simulation(
        System.of(NETWORK, value=VALUES), 0.05, catastrophe=Catastrophe(300, of="damage"), seed=9
    )
    finish(run, 400_000)
    rate = advised(units, count=0).drops_per_year * run.result().exceedance.value
    assert rate == pytest.approx(12, rel=0.05)
    with pytest.raises(InputError, match="too few events larger than 300,000"):
        advised(replace(units, event_size=300_000))


def test_the_capital_limits_what_is_bought():
    advice = advised(replace(UNITS, capital=5e6, steer_buy=6e6), steering=True, aiming=False)
    assert max(len(option.protection.nodes) for option in advice.options) == 2
    assert all(("capital" in o.objections) == (o.control.mode != "none") for o in advice.options)


def test_aiming_has_a_price_of_its_own():
    free, dear = (
        recommend(NETWORK, 0.05, count=0, drops=30_000, aim_price=price) for price in (None, 5)
    )
    assert (free.best.action, dear.best.action) == ("aim", "control")
    assert dear.options[-1].total_cost.value == pytest.approx(free.best.total_cost.value + 5)


def test_the_range_of_the_risk_spans_the_same_plan_at_both_ends():
    advice = advised(epsilon_range=(0.025, 0.1), threshold=300)
    assert advice.holds
    for epsilon, end in (0.025, "high"), (0.1, "low"):
        run = Simulation(
            System.of(NETWORK, value=VALUES),
            epsilon,
            protection=advice.best.protection,
            catastrophe=advice.catastrophe,
        )
        finish(run, 200_000)
        spanned = getattr(advice.exceedance_range(advice.best), end)
        assert spanned == pytest.approx(run.result().exceedance.value, rel=0.3)
    assert advised().holds is None


def test_advice_that_only_pays_at_a_low_epsilon_does_not_hold():
    advice = advised(count=1)
    worth = advice.yearly(advice.best)["saving_per_year"].value
    marginal = replace(UNITS, node_run=UNITS.node_run + 0.8 * worth)
    advice = advised(marginal, count=1, epsilon_range=(0.025, 0.1))
    assert [own.best.action for own in (advice, *advice.at_ends)] == ["protect", "protect", "alone"]
    assert advice.holds is False
    saving = advice.yearly(advice.best)["saving_per_year"]
    assert saving.low < 0 < saving.value


def test_free_nodes_that_make_next_to_no_difference_can_be_passed_over():
    network = generate_network("regular", 1000)
    plain, strict = (
        recommend(network, 0.05, count=1, steering=False, drops=2_000_000, worthwhile=is_strict)
        for is_strict in (False, True)
    )
    assert (plain.best.action, strict.best.action, strict.too_close) == ("protect", "alone", ())


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Units(events_per_year=3), "events_per_year and event_size together"),
        (lambda: Units(events_per_year=3, event_size=1, drops_per_year=5), "not both"),
        (lambda: Units(node_buy=5, drops_per_year=5), "once you give unit_cost"),
        (lambda: Units(unit_cost=0), "between"),
        (lambda: Units(unit="x" * 30), "at most 20"),
        (lambda: advised(cost=PowerCost()), "costs are in money"),
        (lambda: advised(constraints=Constraints(price=1)), "costs are in money"),
        (lambda: advised(horizon=5), "number of years"),
        (lambda: advised(epsilon_range=(0.06, 0.1)), "must hold ε = 0.05"),
        (lambda: (own := advised(Units(), count=0)).yearly(own.alone), "drops_per_year"),
        (lambda: UNIT_COST.parse("1.500"), "ambiguous"),
        (lambda: UNIT_COST.parse("m"), "must be a number"),
    ],
)
def test_what_is_missing_or_overruled_is_named(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


def test_figures_read_as_a_board_would_say_them():
    terms = Terms(cascade="blackout", units=replace(UNITS, currency="€"), drops_per_year=100)
    rare, often = (Sourced(1 / n, 0.75 / n, 1.33 / n, "simulated") for n in (1200, 25))
    assert terms.feared(1500) == "blackout over 1,500 MW"
    assert terms.ranged_frequency(rare) == "once in 12 years (9 to 16)"
    assert terms.ranged_frequency(often) == "4 times a year (3 to 5.4)"
    assert terms.ranged_cost(Sourced(41_234, 39_000, 42_900, "simulated")) == (
        "€4.1M a year (€3.9M to €4.3M)"
    )
    assert Terms().frequency(rare) == "1 in 1,200 drops"
    assert [wording.money(sum, "CHF") for sum in (-950, 1e6)] == ["−CHF\xa0950", "CHF\xa01M"]
    assert wording.payback(Sourced(0.5, 0.4, 0.6, "simulated")) == "in 6 months"
    assert wording.payback_range(Sourced(8, 4.29, math.inf, "simulated")) == "4.2 years to never"


def test_the_command_without_units_has_no_yearly_key_and_checks_no_other_epsilon(capsys):
    data = answer(capsys, "")
    assert not {"units", "holds", "years_between"} & {*data, *data["recommendation"]}
    assert answer(capsys, "--epsilon-range guess")["epsilon_range"] == [0.025, 0.1]


def test_the_command_speaks_in_the_units_given(capsys):
    flags = "--unit trips --unit-cost 2k --currency $ --drops-per-year 365 --node-buy 1M"
    data = answer(capsys, f"{flags} --epsilon-range 0.04,0.06")
    best = data["recommendation"]
    assert (data["holds"], data["best_at_ends"], best["purchase"]) == (True, ["protect"] * 2, 2e6)
    assert best["catastrophes_per_year"] == pytest.approx(365 * best["exceedance"])
    assert best["exceedance_range"][1] > best["intervals"]["exceedance"][1]
    assert main(f"{RISK} {flags}".split()) == 0
    text = capsys.readouterr().out
    assert text.index("It takes $2M to buy, and pays back in") < text.index("ε = 0.025 to 0.1.")
    assert "a cascade over 30 trips" in text


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (f"{RISK} --node-buy 5", "once you give --unit-cost and either --events-per-year or"),
        (f"{RISK} --epsilon-range 0.1", "LOW,HIGH"),
        ("risk --unit MW", "--unit needs a simulation"),
    ],
)
def test_the_command_names_the_flag_that_is_missing(capsys, flags, cause):
    assert main(flags.split()) == 2
    assert cause in capsys.readouterr().err
