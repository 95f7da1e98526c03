"""Power grids, whose links depend on what is in service and on switches."""

import json

import pytest

from btw_core import InputError
from tests.core.reading.files import links, matpower_case, pandapower_net, read, undirected

CASE = matpower_case([(1, 2), (2, 30, 1.05, 1), (30, 1, 0, 0), (30, 4), (1, 2)], isolated=[4])


def test_a_case_keeps_what_is_in_service_and_says_what_it_was():
    network = read(CASE + "mpc.dcline = [30 1 1 10];\n% mpc.branch = [7 8];\n")
    assert links(network) == undirected([(1, 2), (2, 30), (30, 1)])
    assert network.dropped.duplicate_edges == 1
    assert network.remarks == (
        "Nodes are buses, and links are: lines 2, transformers 1, DC lines 1.",
        "Branches out of service or switched off, left out: 2.",
        "Buses out of service, left out: 1.",
    )


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (CASE + "mpc.branch(2, BR_STATUS) = 0;", "never run"),
        (CASE + "mpc.branch = flipud(mpc.branch);", "never run"),
        (CASE + "if on, mpc.branch(find(mpc.branch(:, 1) >= 2), 11) = 0; end", "never run"),
        (CASE + "mpc = apply_changes(1, mpc, outages);", "never run"),
        (CASE.replace("\t30\t", "\t31\t"), "bus 30, which is not listed"),
        (CASE[: CASE.index("1.05")], "cut short"),
    ],
    ids=range(6),
)
def test_a_case_whose_tables_do_not_settle_it_is_refused(case, cause):
    with pytest.raises(InputError, match=cause):
        read(case)


def test_only_closed_switches_in_service_are_links():
    switches = "mpc.switch = [1 30 0 0 {} 9 {}];"
    states = [(1, 1), (0, 1), (1, 0)]
    assert [read(CASE + switches.format(*own)).graph.edges for own in states] == [3, 2, 2]


def test_block_comments_may_be_indented_and_nested():
    block = "  %{\n\t%{\n\t%}\nmpc.dcline = [30 1 1 10];\n  %}\n"
    assert read(CASE + block).graph.edges == 2


def test_a_change_of_units_leaves_the_links():
    assert read(CASE + "mpc.branch(:, [BR_R BR_X]) = 0.1;").graph.edges == 2


def test_pandapowers_switches_transformers_and_places():
    buses = [
        {"name": name, "in_service": name != "g", "geo": json.dumps({"coordinates": [i, 2 * i]})}
        for i, name in enumerate("abcdefg")
    ]
    ends = [(0, 1, True), (0, 2, True), (0, 3, False), (0, 6, True)]
    net = pandapower_net(
        buses,
        line=[{"from_bus": a, "to_bus": b, "in_service": on} for a, b, on in ends],
        trafo=[{"hv_bus": 1, "lv_bus": 2}],
        trafo3w=[{"hv_bus": 2, "mv_bus": 3, "lv_bus": 4}],
        switch=[
            {"et": "l", "bus": 2, "element": 1, "closed": False},
            {"et": "b", "bus": 4, "element": 5, "closed": True},
            {"et": "b", "bus": 0, "element": 5, "closed": False},
        ],
    )
    network = read(net)
    assert links(network) == undirected(["ab", "bc", "cd", "ce", "de", "ef"])
    assert network.positions[network.names.index("d")].tolist() == [3, 6]
    assert "three-winding transformers 1, closed bus switches 1" in network.remarks[0]
    assert "left out: 4" in network.remarks[1]
