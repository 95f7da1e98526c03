"""Networks and What if hand one system to each other, and find one catastrophe size for it."""

from urllib.parse import parse_qsl

import pytest

import app
from tests.dashboard.bringing import system_name
from tests.dashboard.talking import Visitor, words

pytestmark = pytest.mark.usefixtures("short_runs")


def handed(page, system):
    visitor = Visitor(app.server, page)
    assert not visitor.send(("system", system))["remarks"]
    return visitor


@pytest.mark.parametrize("has_values", [False, True])
def test_both_pages_find_the_same_automatic_size(has_values):
    networks = Visitor(app.server, "networks")
    edits = [("network", system_name()), ("of", "damage")] if has_values else [("nodes", 200)]
    networks.send(*edits, ("epsilon", 0.08), ("seed", 5))
    system = networks.wait()["system"]
    assert "threshold=&" in system
    what_if = handed("what-if", system)
    while not (size := what_if.send()["facts"]["catastrophe_size"]):
        pass
    assert what_if.reply["system"] == system
    assert float(networks.reply["csv_settings"]["threshold"]) == size
    assert networks.shown["help-threshold"].startswith(f"Auto is {size:,g}")
    assert words(networks.shown["summary"])[1:].startswith(
        what_if.reply["facts"]["network_name"][1:]
    )


def test_networks_holds_all_of_what_ifs_system():
    edits = ("nodes", 100), ("threshold", 30), ("unit", "homes"), ("epsilon-low", 0.01)
    system = Visitor(app.server, "what-if").send(*edits, resting=False)["system"]
    networks = handed("networks", system)
    assert networks.wait()["system"] == system
    assert "size above 30 homes" in words(networks.shown["summary"])
    assert "They are cleared" in networks.send(("of", "area"))["remarks"][0]


def test_an_older_links_protected_nodes_go_to_what_if_only_on_request():
    values = {"nodes": 100, "threshold": 40, "protect": "3,17", "shed": 0.5, "plan": "on"}
    networks = Visitor(app.server, "networks", {"values": values})
    reply = networks.wait()
    assert (reply["flags"]["protects"], reply["flags"]["plan"]) == ("true", "on")
    assert "protect=&" in reply["system"]
    system = dict(parse_qsl(networks.shown["plan-link"].removeprefix("what-if?")))["system"]
    plan = dict(parse_qsl(handed("what-if", system).reply["query"]))
    assert (plan["s1.protect"], plan["s1.shed"], plan["threshold"]) == ("3,17", "0.5", "40")
    assert networks.send(("system", reply["system"]))["query"] == reply["query"]
    assert networks.send(("protect-none", ""))["flags"]["protects"] == "false"


def test_stopping_also_stops_the_search_for_a_size():
    networks = Visitor(app.server, "networks")
    networks.send(("nodes", 60), ("epsilon", 0.0123), resting=False)
    while networks.send(resting=False)["flags"]["network"] != "ready":
        pass
    assert networks.shown["run-stage"] == "Finding a size for the catastrophe…"
    networks.send(("run", "stop"))
    assert networks.wait()["flags"]["run"] == "stopped"
    networks.send(("run", "resume"))
    networks.wait()
    assert "being found" not in networks.shown["help-threshold"]
