"""Uploads outlast a Redis that stalls or is full. Each `Networks` stands for one process."""

import os
import shutil
import time

import pytest
import redis
from flask import Flask

import app
from btw_app.callbacks.cache import shared
from btw_app.callbacks.cache.networks import Networks
from btw_app.callbacks.cache.store import LIFETIME, Store
from btw_core import generate_network
from tests.dashboard.talking import Visitor, words
from tests.processes import free_port, started

SQUARE = generate_network("square", 100)


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def database(tmp_path, monkeypatch):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not installed.")
    monkeypatch.setattr(shared, "_TIMEOUT", 0.2)
    monkeypatch.setattr(shared, "_RETRY_AFTER", 0.5)
    port = free_port()
    with started("redis-server", "--bind", "127.0.0.1", "--port", port, "--dir", tmp_path):
        client = redis.Redis("127.0.0.1", port)
        client.url = f"redis://127.0.0.1:{port}/0"
        wait_until(lambda: answers(client))
        yield client


def answers(client):
    try:
        return client.ping()
    except redis.ConnectionError:
        return False


def process(database):
    server = Flask(__name__)
    return Networks(Store(server, 1, shared.SharedCache(server, database.url, LIFETIME)))


def test_uploads_made_during_a_stall_reach_the_other_processes_after_it(database):
    one, other = process(database), process(database)
    database.client_pause(1000)
    names = [one.add(SQUARE, f"{number}.csv") for number in range(3)]
    assert all(map(one.has, names))
    wait_until(lambda: list(map(other.file_name, names)) == ["0.csv", "1.csv", "2.csv"])
    assert [other.get(name).graph.edges for name in names] == [200] * 3


def test_a_full_redis_still_gives_uploads_and_takes_new_ones_once_it_has_room(database):
    one, other = process(database), process(database)
    early = one.add(SQUARE, "early.csv")
    database.config_set("maxmemory", 1)
    late = other.add(SQUARE, "late.csv")
    assert other.has(early)
    database.config_set("maxmemory", 0)
    wait_until(lambda: one.has(late))


@pytest.mark.parametrize(("page", "line"), [("networks", "summary"), ("what-if", "advice")])
def test_a_page_waits_out_a_stall_and_does_not_call_its_upload_expired(
    database, monkeypatch, page, line
):
    name = process(database).add(SQUARE, "square.csv")
    monkeypatch.setattr(app._services, "networks", process(database))
    state = {"values": {"network": name}, "meeting": f"network={name}"}
    Visitor(app.server, page).send(resting=False)  # Waits for the compiler.
    visitor = Visitor(app.server, page, state)
    database.client_pause(1000)
    assert visitor.send(resting=False)["poll"] == 1000
    assert "store of uploads is not answering" in words(visitor.shown[line])
    wait_until(
        lambda: visitor.send(resting=False) and "not answering" not in words(visitor.shown[line])
    )
    assert app._services.networks.has(name)
