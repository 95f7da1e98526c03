"""Real servers on loopback: restarts, Ctrl-C, a proxy and a shared Redis."""

import http.client
import json
import os
import shutil
import signal
import sys
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest
import redis
from playwright.sync_api import expect

from tests.browser.actions import upload
from tests.browser.driving import server_process, serving
from tests.processes import free_port, started


def eventually(attempt, errors):
    for _ in range(600):
        try:
            return attempt()
        except errors:
            time.sleep(0.05)
    pytest.fail("The server never came up.")


@contextmanager
def proxy_to(port, prefix="/", strip="", cut=lambda body: False):
    class Forward(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(prefix):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            link = http.client.HTTPConnection("127.0.0.1", port)
            link.request(self.command, self.path.removeprefix(strip), body, dict(self.headers))
            response = link.getresponse()
            self.send_response_only(response.status)
            for header in response.getheaders():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(response.read()[: 20 if cut(body) else None])
            return link.close()

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Forward) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_port}{prefix}"
        proxy.shutdown()


@pytest.mark.parametrize(
    ("variable", "strip"),
    [("DASH_URL_BASE_PATHNAME", ""), ("DASH_REQUESTS_PATHNAME_PREFIX", "/sand")],
)
def test_a_wsgi_server_under_a_prefix_behind_a_proxy(visit, variable, strip):
    port = free_port()
    command = (sys.executable, "-m", "waitress", f"--listen=127.0.0.1:{port}", "app:server")
    with started(*command, **{variable: "/sand/"}), proxy_to(port, "/sand/", strip) as address:
        health = eventually(
            lambda: urlopen(f"http://127.0.0.1:{port}{'' if strip else '/sand'}/health").read(),
            OSError,
        )
        assert json.loads(health) == {"status": "ready"}
        board = visit(address).open("?nodes=1000")
        assert "53%" in board.text("#headline")
        board.page.get_by_role("link", name="Networks").click()
        upload(board.loaded(), "a b\nb c")
        board.page.get_by_role("link", name="Watch it").wait_for()
        expect(board.page.locator("#summary")).to_contain_text("3 nodes")
        board.page.get_by_role("link", name="Watch it").click()
        board.page.wait_for_function("window.sandpile?.watching?.().player?.sand?.[0].length === 3")
        board.page.close()


def test_an_open_page_says_the_server_is_away_and_then_recovers(visit):
    port = str(free_port())
    with server_process("--port", port) as (process, address):
        board = visit(address, outages=True).open("?nodes=1000&epsilon=0.1&alpha=1.2")
        board.wait_for_run("done").press("Run longer").wait_for_run("measuring")
        process.send_signal(signal.SIGINT)
        assert process.wait(3) == 0
    away = board.page.locator(".notice-away")
    expect(away).to_be_visible()
    board.box("mu").fill("0.2")
    board.box("mu").press("Enter")
    with serving("--port", port):
        expect(away).to_be_hidden()
        expect(board.page.locator("#headline")).to_contain_text("20% of drops")
        assert [board.box(name).input_value() for name in ("epsilon", "alpha")] == ["0.1", "1.2"]
        board.type("nodes", "100").wait_for_run("done")
    expect(away).to_be_visible()


def test_a_reply_that_breaks_off_is_asked_for_again(visit, address):
    broken = []

    def first_edit(body):
        if is_first := b'["epsilon",' in body and not broken:
            broken.append(body)
        return is_first

    with proxy_to(urlsplit(address).port, cut=first_edit) as proxy:
        board = visit(proxy, outages=True).open("?nodes=100").type("epsilon", "0.1")
        assert len(broken) == 1
        assert "3.33" in board.text("#distribution")
        expect(board.page.locator(".notice-away")).to_be_hidden()
        board.page.close()


def test_processes_share_a_redis_and_outlive_its_faults(visit, tmp_path):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("redis-server is not installed.")
    port = free_port()
    url, store = f"redis://127.0.0.1:{port}/0", redis.Redis(port=port, host="127.0.0.1")
    command = (
        "redis-server",
        "--bind",
        "127.0.0.1",
        "--port",
        port,
        "--save",
        "",
        "--dir",
        tmp_path,
    )
    with (
        started(*command) as database,
        serving(BTW_REDIS_URL=url) as one,
        serving(BTW_REDIS_URL=url) as two,
    ):
        eventually(store.ping, redis.ConnectionError)
        first, second = visit(one).open("networks?nodes=50"), visit(two)
        upload(first, "a b\nb c")
        expect(first.page.locator("#summary")).to_contain_text("3 nodes")
        assert "3 nodes" in second.open(first.settle().page.url.removeprefix(one)).text("#summary")

        query = "?nodes=1000&seed=5"
        table = first.open(query).wait_for_run("done").table("state-table")
        assert second.open(query).page.get_attribute("#page", "data-run") == "done"
        assert second.table("state-table") == table

        headline = first.type("epsilon", "0.1").text("#headline")
        for index, key in enumerate(store.keys()):
            store.set(key, [b"7", b"!junk", store.get(key)[:-9]][index % 3])
        assert second.type("epsilon", "0.1").text("#headline") == headline
        store.config_set("maxmemory", 1)
        headline = first.type("epsilon", "0.2").text("#headline")
        database.kill()
        assert second.type("epsilon", "0.2").text("#headline") == headline
        upload(first.open("networks?nodes=50"), "1 2\n2 3\n3 4")
        expect(first.page.locator("#summary")).to_contain_text("4 nodes")
        first.page.close()
        second.page.close()


def test_a_connection_is_kept_for_replies_and_not_for_files(address):
    link = http.client.HTTPConnection(urlsplit(address).netloc)
    for path, is_closed in (("/_dash-layout", False), ("/vendor/plotly.js", True)):
        link.request("GET", path, headers={"Accept-Encoding": "gzip"})
        response = link.getresponse()
        assert response.will_close == is_closed
        assert response.read()
    link.close()
