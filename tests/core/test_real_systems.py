"""Public files with their data, against a program that was written apart from this one."""

from pathlib import Path

import pytest

from btw_core import (
    Catastrophe,
    Protection,
    Simulation,
    System,
    plan_links,
    plan_protection,
    read_network,
)
from btw_core.networks.network import arcs_of
from btw_core.networks.offers import join_report
from btw_core.networks.places import is_geographic
from tests.core.simulating import assert_within_errors, finish

FOLDER = Path(__file__).parents[3] / "shared" / "networks"
pytestmark = pytest.mark.skipif(
    not FOLDER.exists(), reason="The folder of real networks is absent."
)
POLISH, FLIGHTS = "pglib_opf_case2383wp_k.m", "flights-airport.csv"
PD, BLACKOUT = {"load": "Pd", "value": "Pd"}, Catastrophe(1500, of="damage")


@pytest.mark.parametrize(
    ("file", "options", "feared", "arcs", "mu", "size", "damage", "chance"),
    [
        (POLISH, {}, Catastrophe(100), None, 0.749, 8.45, None, 3.26e-3),
        (POLISH, PD, BLACKOUT, None, 0.741, 8.35, 102.5, 1.97e-3),
        (POLISH, PD | {"weight": "rateA"}, BLACKOUT, 2 * 4958, 0.650, 5.93, 63.8, 2.12e-3),
        (FLIGHTS, {"directed": True}, Catastrophe(50), None, 0.335, 1.490, None, 5.66e-3),
        (
            FLIGHTS,
            {"directed": True, "weight": "count"},
            Catastrophe(50),
            23_144,
            0.181,
            0.458,
            None,
            1.22e-3,
        ),
    ],
)
def test_reference_figures(file, options, feared, arcs, mu, size, damage, chance):
    system = System.of(read_network(FOLDER / file), **options)
    assert arcs in (None, len(arcs_of(system.network).neighbours))
    result = finish(Simulation(system, 0.05, catastrophe=feared), 2_000_000)
    assert_within_errors(result.mu, mu, 5e-4)
    assert_within_errors(result.mean(), size, size * 0.001)
    assert_within_errors(result.exceedance, chance, chance * 0.01)
    if damage:
        assert_within_errors(result.mean("damage"), damage, damage * 0.001)


def test_the_buses_join_their_lines():
    lines = read_network(FOLDER / "lines.csv")
    network = System.of(lines, node_data=FOLDER / "buses.csv", region="operator").network
    assert join_report(network).matched == 585
    assert network.positions[network.names.index("1")] == pytest.approx((9.522576, 52.360409))
    assert is_geographic(network)


@pytest.fixture(scope="module")
def polish():
    return System.of(read_network(FOLDER / POLISH), **PD)


@pytest.mark.slow
@pytest.mark.parametrize(("epsilon", "chance"), [(0.02, 2.3e-2), (0.1, 1.1e-4)])
def test_epsilon_decides_the_polish_grids_risk(polish, epsilon, chance):
    result = finish(Simulation(polish, epsilon, catastrophe=BLACKOUT), 3_000_000)
    assert_within_errors(result.exceedance, chance, 0.025 * chance)


@pytest.mark.slow
def test_24_nodes_chosen_against_damage_beat_the_prototype_and_the_wiring_alone(polish):
    plan = plan_protection(polish, 0.05, 24, BLACKOUT)
    assert_within_errors(plan.chances.before, 2.0e-3, 0.05e-3)
    assert_within_errors(plan.chances.degree, 3.2e-4, 0.05e-4)
    assert plan.chances.after.value < 1.5e-5
    from_wiring = plan_protection(polish.network.graph, 0.05, 24, Catastrophe(100)).nodes
    blind = Simulation(polish, 0.05, catastrophe=BLACKOUT, protection=Protection(from_wiring))
    assert 1.5e-5 < finish(blind, 10**7).exceedance.value < 3.2e-4


@pytest.mark.slow
def test_24_opened_links_beat_the_prototype_and_random_new_ones_do_nothing(polish):
    assert plan_links(polish, 0.05, BLACKOUT, cut=24).chances.after.value < 5.7e-4
    added = plan_links(polish, 0.05, BLACKOUT, add=24, effort=0.3).chances
    assert_within_errors(added.random, 2.1e-3, 0.05e-3)
    assert added.after.value < added.random.value
