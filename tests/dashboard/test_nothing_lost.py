"""A file is recognised before it is used, and protected nodes last as long as their network."""

import base64
from urllib.parse import parse_qsl

import pytest
from flask import Flask

import app
from btw_app.callbacks.cache.networks import Networks
from btw_app.callbacks.cache.store import Store
from btw_app.layouts.settings.links import encoded, read_link
from btw_app.layouts.settings.system import HandedSystem
from tests.dashboard.talking import Visitor
from tests.published import DATA

CITIES = "from,to\nNew York,Oslo\nOslo,Los Angeles\nLos Angeles,New York\nOslo,San José\n"
SCENARIOS = (DATA / "scenarios-v2.json").read_text()


class Page(Visitor):
    """Networks or What if, with no simulation running."""

    def edit(self, *edits):
        self.send(resting=False)
        if any(name.startswith("protect-") for name, _ in edits):
            while "being built" in str(self.send(("protect-named", "?"), resting=False)["errors"]):
                pass
        return self.send(*edits, resting=False)

    def protect(self, names):
        """Networks hands names to What if, so there the link that results is opened instead."""
        reply = self.edit(("protect-named", names))
        if self.page == "networks":
            system = dict(parse_qsl(reply["script"]["next"].removeprefix("what-if?")))["system"]
            self.edit(("protect", dict(parse_qsl(system))["protect"]))

    def post_file(self, data, **query):
        current = {"current": self.network_name} | query
        return self.client.post("/api/upload", query_string=current, data=data).json

    def upload(self, text):
        return self.edit(("network", self.post_file(text)["network"]))

    @property
    def network_name(self):
        return read_link(HandedSystem, self.reply["system"])[0].network_name()

    @property
    def protected(self):
        pairs = dict(parse_qsl(self.reply["query"]))
        return pairs.get("protect") or pairs.get("s1.protect", "")


@pytest.fixture(params=["networks", "what-if"])
def page(request):
    page = Page(app.server, request.param)
    page.edit(("family", "small-world"), ("nodes", 100))
    return page


@pytest.fixture
def cities(page):
    page.upload(CITIES)
    page.protect("Oslo")
    assert page.protected == "1"
    return page


@pytest.mark.parametrize(
    "data",
    [
        "New York\nLos Angeles\n",  # As links, this would be New–York and Los–Angeles.
        "New York, Los Angeles",
        "Order,Node,Gain\n1,New York,0.5\n2,Los Angeles,0.1\n",
        "New York\r\nLos Angeles\r\n".encode("utf-16"),
    ],
)
def test_a_list_of_the_networks_names_is_offered_and_adds_to_the_protected_nodes(cities, data):
    answer = cities.post_file(data)
    assert answer == {"names": ["New York", "Los Angeles"], "problem": ""}
    cities.protect("\n".join(answer["names"]))
    assert cities.protected == "0,1,2"


def test_a_list_with_a_misspelt_name_says_which(cities):
    assert cities.post_file("New York\nLos Angelse\nSan José\n") == {
        "names": ["New York", "San José"],
        "problem": "There is no node “Los Angelse”. Did you mean “Los Angeles”?",
    }


def test_numbers_are_a_list_in_one_column_and_links_in_two(page):
    assert page.post_file("3\n17\n40\n")["names"] == ["3", "17", "40"]
    for links in ("3,17\n40,41\n17,40\n", "3 17\n17 40\n"):
        assert "network" in page.post_file(links)


def test_a_list_can_be_read_as_a_network_on_request(cities):
    assert cities.post_file("Oslo,New York")["names"] == ["Oslo", "New York"]
    assert "names" not in cities.post_file("Oslo,New York", **{"as": "network"})


def test_a_log_is_refused_as_a_network_and_as_a_list_of_nodes(cities):
    log = "".join(f"2026-01-05 10:00:0{i} INFO request from Oslo took {i} ms\n" for i in range(5))
    answer = cities.post_file(log)
    assert answer.keys() == {"error"}
    assert "This is a log" in answer["error"]
    reply = cities.edit(("protect-file", base64.b64encode(log.encode()).decode()))
    assert reply["errors"]["protect-file"]
    assert cities.protected == "1"


def test_the_pages_own_ranking_is_refused(cities):
    answer = cities.post_file("Rank,Node,Protected\n1,Oslo,yes\n2,New York,no\n")
    assert "This table ranks nodes" in answer["error"]


@pytest.mark.parametrize("data", [SCENARIOS, SCENARIOS.encode("utf-16"), SCENARIOS[:200]])
def test_a_scenario_file_is_never_read_as_a_network(page, data):
    answer = page.post_file(data)
    assert answer.keys() == {"scenarios", "error"}
    assert "Load on the What if page" in answer["error"]


@pytest.mark.parametrize("page", ["what-if"], indirect=True)
@pytest.mark.parametrize(
    ("text", "cause"),
    [(CITIES.removeprefix("from,to\n"), "seems to list links"), (SCENARIOS, "a scenario file")],
)
def test_another_kind_of_file_does_not_replace_the_protected_nodes(cities, text, cause):
    reply = cities.edit(("protect-file", base64.b64encode(text.encode()).decode()))
    assert cause in reply["errors"]["protect-file"]
    assert cities.protected == "1"


@pytest.mark.parametrize("restarted", [False, True])
def test_the_same_file_again_keeps_the_protected_nodes(cities, restarted, monkeypatch):
    if restarted:
        monkeypatch.setattr(app._services, "networks", Networks(Store(Flask(__name__), 1)))
        assert "the same file again" in str(cities.send(resting=False)["children"])
    answer = cities.post_file(CITIES)
    assert (answer["same"], answer["nodes"], answer["links"]) == (True, 4, 4)
    assert cities.edit(("network", answer["network"]))["remarks"] == []
    assert (cities.network_name, cities.protected) == (answer["network"], "1")
    assert not cities.post_file(CITIES + "Oslo,Hamar\n")["same"]


def test_choosing_an_expired_upload_keeps_the_network_and_its_protected_nodes(cities):
    name = cities.network_name
    assert "expired" in cities.edit(("network", "upload:gone"))["errors"]["network"]
    assert (cities.network_name, cities.protected) == (name, "1")


def test_a_new_seed_keeps_an_uploads_protected_nodes(cities):
    assert cities.edit(("seed", 2))["remarks"] == []
    assert cities.protected == "1"


def test_a_new_seed_keeps_a_generated_network_while_nodes_are_protected(page):
    page.protect("3, 17")
    name = page.network_name
    assert "changes only the simulation" in page.edit(("seed", 2))["remarks"][0]
    reply = page.edit(("seed", 3))
    assert (page.network_name, page.protected) == (name, "3,17")
    assert reply["controls"]["seed"]["box"] == "3"
    if page.page == "networks":
        assert reply["controls"]["family"]["choice"] == "small-world"
        assert reply["flags"]["shape"] == "nodes mean_degree rewiring"

    reopened = Page(app.server, page.page)
    reopened.edit(("restore", reply["query"]))
    assert (reopened.network_name, reopened.protected) == (name, "3,17")
    assert "other network" in reopened.edit(("nodes", 200))["remarks"][0]
    assert reopened.network_name.startswith("small-world:nodes=200:seed=3")

    page.edit(("protect-none", ""), ("seed", 4))
    assert page.network_name == name.replace("seed=1", "seed=4")


def test_a_new_seed_is_refused_where_the_network_is_too_large_to_keep():
    link = encoded({"nodes": "2000000", "s1.protect": "3"})
    page = Page(app.server, "what-if", {"meeting": link})
    assert "without your edits" in page.edit(("seed", 2))["errors"]["seed"]
    assert page.protected == "3"
