import gzip
import json
import math
import os
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings

import app
from btw_app.callbacks.pages.explore import page as explore
from btw_app.callbacks.server import command as serving
from btw_app.callbacks.server.config import Config
from btw_core import InputError
from tests.dashboard.pages import PAGES
from tests.dashboard.talking import JUNK, Visitor
from tests.processes import ROOT


@pytest.fixture
def client():
    return app.server.test_client()


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    "bad", [math.nan, math.inf, -math.inf, 1e300, 10**40, [1], {"a": 1}, True, "\0"], ids=repr
)
def test_the_server_checks_every_input_itself(page, bad):
    names = [name for name in PAGES[page] if not name.endswith("-run") and name != "check"]
    visitor = Visitor(app.server, page)
    before = visitor.send(resting=False)["query"]
    reply = visitor.send(*((name, bad) for name in names), resting=False)
    assert all(reply["errors"][name] for name in names)
    assert reply["query"] == before


@settings(max_examples=25)
@given(JUNK)
def test_any_request_or_state_gets_a_reply(junk):
    for page in ("explore", "what-if", "watch"):
        visitor = Visitor(app.server, page)
        visitor.send(resting=False)
        for data in (
            junk,
            dict.fromkeys(("id", "visitor", "state", "edits", "width"), junk) | {"resting": False},
        ):
            assert visitor.reply_to(data)["remarks"] == []


def test_too_large_a_network_is_refused_and_theory_goes_on(limited):
    limited(most_nodes=5000)
    reply = Visitor(app.server, "explore").send(("nodes", 10_000))
    assert "at most 5,000 nodes" in reply["texts"]["caveats"]
    assert (reply["poll"], len(reply["figures"])) == (None, 3)


def test_a_run_stops_at_the_longest_allowed(limited):
    limited(most_drops=5000)
    visitor = Visitor(app.server, "explore")
    visitor.send(("nodes", 100), ("run", "longer"))
    assert visitor.wait()["flags"]["run"] == "longest"
    assert visitor.shown["run-stage"] == "Simulated 5,000 drops"


def test_large_bodies_are_refused(client, limited):
    for path in ("/_dash-update-component", "/api/pages/explore", "/api/traces"):
        response = client.post(path, json={"padding": "x" * 400_000})
        assert (response.status_code, response.json["error"]) == (
            413,
            "A request may hold at most 300,000 bytes.",
        )
    assert "network" in client.post("/api/upload", data=b"1 2\n2 3\n" * 100_000).json
    limited(upload_mb=0)
    assert "limit of 0 MB" in client.post("/api/upload", data=b"1 2").json["error"]


def test_a_bad_limit_is_named():
    with pytest.raises(InputError, match="BTW_MAX_NODES must be a number"):
        Config.read({"BTW_MAX_NODES": "lots"})


def test_no_traceback_reaches_a_user(client, monkeypatch):
    def broken(*_):
        raise ZeroDivisionError("secret detail")

    monkeypatch.setattr(explore, "theory_of", broken)
    visitor = Visitor(app.server, "explore", {"values": {"epsilon": 0.1}})
    reply = visitor.send(("epsilon", 0.2), failing=True)
    assert reply["state"] == {"values": {"epsilon": 0.1}}
    bodies = [b"{", b"[]", b'{"output": "none"}', b"[" * 100_000]
    answers = [
        client.post("/_dash-update-component", data=b, content_type="application/json")
        for b in bodies
    ]
    answers += [
        client.post("/api/pages/explore", data=b, mimetype="application/json") for b in bodies[::3]
    ]
    assert all(answer.status_code >= 400 for answer in answers)
    assert not re.search("Traceback|secret|Error", json.dumps([reply, *(a.json for a in answers)]))


def test_responses_are_compressed_and_files_cached(client):
    index = client.get("/", headers={"Accept-Encoding": "gzip"})
    paths = re.findall(
        r'(?:src|href)="(/[^"]+\.(?:js|css)[^"]*)"', gzip.decompress(index.data).decode()
    )
    assert len(paths) > 15
    for path in paths:
        packed, plain = client.get(path, headers={"Accept-Encoding": "gzip"}), client.get(path)
        assert gzip.decompress(packed.data) == plain.data
        assert packed.cache_control.max_age > 10**7


@pytest.mark.parametrize("damage", ["truncated", "garbage", "unwritable"])
@pytest.mark.slow
def test_a_bad_numba_cache_costs_only_time(tmp_path, damage):
    cache = tmp_path / "cache"
    command = [
        sys.executable,
        "-c",
        "import btw_core as b; print(b.random_regular_graph(6).walk_order.sum())",
    ]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run(command, env=environment, cwd=ROOT, check=True)
    files = list(cache.rglob("*.nb?"))
    assert len(files) == 2
    for file in files:
        content = file.read_bytes()
        if damage == "unwritable":  # Even root cannot write a file where a folder stands.
            file.unlink()
            file.mkdir()
        else:
            file.write_bytes(
                content[: len(content) // 2] if damage == "truncated" else content[::-1]
            )
    assert subprocess.check_output(command, env=environment, cwd=ROOT) == b"15\n"


def test_serving_a_network_says_where_and_to_whom(monkeypatch):
    def adapter(*ips):
        return type("Adapter", (), {"ips": [type("Address", (), {"ip": ip}) for ip in ips]})

    adapters = [adapter("127.0.0.1"), adapter("192.0.2.7", ("fe80::1", 0, 2))]
    monkeypatch.setattr(serving.ifaddr, "get_adapters", lambda: adapters)
    address, warning = serving.sharing("0.0.0.0", 8050, "/")
    assert address.endswith("http://192.0.2.7:8050/")
    assert "Anyone on that network" in warning
    assert serving.sharing("127.0.0.1", 8050, "/") == []
