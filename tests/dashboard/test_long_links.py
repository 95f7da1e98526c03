"""A link stays under 2,000 characters, however many nodes it protects."""

import json
from urllib.parse import parse_qs

import pytest
from flask import Flask

import app
from btw_app.callbacks.cache.links import Links
from btw_app.callbacks.cache.store import Store
from btw_app.layouts.pages.what_if import scenario_file
from tests.dashboard.talking import Visitor

MANY = ",".join(map(str, range(900)))
ADD = ("scenario", "add")


def opened(page, query):
    """What the page at that address starts from."""
    body = {
        "output": "content.children",
        "outputs": {"id": "content", "property": "children"},
        "inputs": [{"id": "address", "property": "pathname", "value": f"/{page}"}],
        "state": [{"id": "address", "property": "search", "value": f"?{query}"}],
    }
    answer = app.server.test_client().post("/_dash-update-component", json=body).json
    parts = answer["response"]["content"]["children"][-1]["props"]["children"]
    return next(part["props"]["data"] for part in parts if part["type"] == "Store")


def protecting_many(page):
    visitor = Visitor(app.server, page)
    first = [ADD] * (page == "what-if")
    visitor.send(*first, ("nodes", 1000), ("epsilon", 0.1), ("protect", MANY), resting=False)
    return visitor


@pytest.mark.parametrize("page", ["networks", "what-if"])
def test_a_link_with_900_protected_nodes_is_short_and_opens_like_the_long_one(page):
    reply = protecting_many(page).reply
    assert len(reply["link"]) < 1000
    assert MANY in reply["query"]
    short, long = opened(page, reply["link"]), opened(page, reply["query"])
    assert short == long
    assert short["remarks"] == []
    assert MANY in json.dumps(short["state"])


def test_a_short_link_holds_everything_itself():
    reply = Visitor(app.server, "networks").send(("protect", "3,17"), resting=False)
    assert reply["link"] == reply["query"]


def test_the_longest_names_are_stored_too():
    edits = [edit for letter in "🌋🌊🔥🌀" for edit in (ADD, ("name", letter * 40))][1:]
    reply = Visitor(app.server, "what-if").send(*edits, resting=False)
    assert len(reply["link"]) <= 1800 < len(reply["query"])
    assert opened("what-if", reply["link"])["state"]["meeting"] == reply["query"]


@pytest.mark.parametrize("page", ["networks", "what-if"])
def test_after_a_restart_a_link_says_what_expired_until_an_open_page_revives_it(page, monkeypatch):
    visitor = protecting_many(page)
    link = visitor.reply["link"]
    monkeypatch.setattr(app._services, "links", Links(Store(Flask(__name__), 1)))
    expired = opened(page, link)
    (remark,) = expired["remarks"]
    assert remark.startswith("Part of this link has expired, so its protected nodes")
    assert expired["controls"]["epsilon"]["box"] == "0.1"
    assert visitor.send(resting=False)["link"] == link
    assert opened(page, link)["remarks"] == []


def test_a_scenario_file_holds_the_nodes_that_its_link_only_points_to():
    reply = protecting_many("what-if").send(("download", "scenarios"), resting=False)
    assert "stored" in parse_qs(reply["link"])
    saved = scenario_file.loads(reply["download"]["text"].encode())
    assert saved.scenario_set.current.pile.protect == MANY
