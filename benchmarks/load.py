"""A class on one laptop: `python -m benchmarks.load [SECONDS]`, 600 by default. Loopback only.

Each of 30 users holds six connections, loads the page's files, and then sends what assets/live.js
would for a slider moved twice a second: the move, the rest 180 ms later, and the polls that the
server asks for. A user moves ε or μ for five seconds, which restarts their simulation each time,
then c or α for fifteen, during which it must advance. A 31st runs one huge simulation throughout.
"""

import gzip
import http.client
import json
import random
import re
import sys
import threading
import time
from urllib.parse import urlsplit

import numpy as np
import psutil

from app import server
from benchmarks.reporting import report
from layouts.fields import STOPS
from tests.browser.driving import server_process
from tests.dashboard.talking import Visitor

_USERS, _CONNECTIONS, _CYCLE, _RESTLESS = 30, 6, 20, 5


class User(threading.Thread):
    def __init__(self, number, port, body, until):
        super().__init__(daemon=True)
        self.number, self.body, self.until = number, body, until
        self.chance = random.Random(number)
        self.links = [
            http.client.HTTPConnection("127.0.0.1", port, timeout=20) for _ in range(_CONNECTIONS)
        ]
        self.state = {"values": {"seed": number, "control": "mu"}}
        self.waits, self.errors, self.progress = [], [], {}

    def fetch(self, path, content=None):
        self.links.append(link := self.links.pop(0))
        headers = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
        link.request("POST" if content else "GET", path, content and json.dumps(content), headers)
        response = link.getresponse()
        data = response.read()
        if response.status != 200:
            raise OSError(f"{path}: {response.status}")
        return data, response.getheader("Content-Encoding")

    def ask(self, *edits, resting=True):
        request = {
            "id": 1,
            "visitor": f"user {self.number}",
            "state": self.state,
            "edits": edits,
            "resting": resting,
        }
        start = time.monotonic()
        data, packed = self.fetch("/_dash-update-component", self.body(request))
        self.waits += [time.monotonic() - start] * bool(edits)
        reply = json.loads(gzip.decompress(data) if packed else data)["response"]["explore-reply"][
            "data"
        ]
        self.errors += reply["remarks"] + [text for text in reply["errors"].values() if text]
        self.state, self.reply = reply["state"], reply

    def poll_until(self, deadline):
        while (
            self.reply["poll"] is not None
            and time.monotonic() + self.reply["poll"] / 1e3 < deadline
        ):
            time.sleep(self.reply["poll"] / 1e3)
            self.ask()
        time.sleep(max(0, deadline - time.monotonic()))

    def run(self):
        try:
            time.sleep(self.number / 10)
            for path in re.findall(
                r'(?:src|href)="(/[^"]+)"', gzip.decompress(self.fetch("/")[0]).decode()
            ):
                self.fetch(path)
            self.act()
        except Exception as error:
            self.errors.append(repr(error))

    def act(self):
        start, offset = time.monotonic(), self.chance.uniform(0, _CYCLE)
        for step in range(int(2 * (self.until - start))):
            cycle, phase = divmod(offset + step / 2, _CYCLE)
            name = self.chance.choice(("epsilon", "mu") if phase < _RESTLESS else ("c", "alpha"))
            # From μ = 0.05 up: below it, burn-in alone outlasts a thirtieth of fifteen seconds.
            stops = [stop for stop in STOPS[name] if name != "mu" or stop >= 0.05]
            self.ask((name, self.chance.choice(stops)), resting=False)
            time.sleep(0.18)
            self.ask()
            self.poll_until(start + (step + 1) / 2)
            drops = self.reply["facts"]["simulated_drops_in_all"]
            reached = drops, float(self.reply["texts"]["run-share"])
            if phase < _CYCLE - 5:
                earlier = reached
            elif phase >= _CYCLE - 0.5 and cycle > 0:
                self.progress[cycle] = drops, reached > earlier or self.reply["poll"] is None


class Hog(User):
    def act(self):
        self.ask(("nodes", 10**6), *[("run", "Run longer")] * 9)
        self.poll_until(self.until)


def main(seconds):
    body = Visitor(server, "explore").body
    with server_process() as (process, address):
        port, watched = urlsplit(address).port, psutil.Process(process.pid)
        first = User(0, port, body, 0)
        while True:
            try:
                first.fetch("/health")
                break
            except OSError:
                time.sleep(0.2)
        until = time.monotonic() + seconds
        users = [User(number, port, body, until) for number in range(1, _USERS + 1)]
        everyone = [*users, hog := Hog(0, port, body, until)]
        for user in everyone:
            user.start()
        memory = []
        while any(user.is_alive() for user in everyone) and time.monotonic() < until + 30:
            memory.append(watched.memory_info().rss / 1e9)
            time.sleep(1)
        left = time.monotonic()
        while watched.cpu_percent(0.25) > 10 and time.monotonic() < left + 30:
            pass
        stopped = time.monotonic() - left

    waits = 1e3 * np.concatenate([user.waits for user in users])
    errors = [error for user in everyone for error in user.errors]
    stretches, advancing = zip(*(p for user in users for p in user.progress.values()), strict=True)
    print(
        f"{len(waits):,} slider moves in {seconds} s; median reply {np.median(waits):.0f} ms",
        *errors[:5],
    )
    print(
        "Memory by fifths of the run, GB:",
        *(f"{part.max():.2f}" for part in np.array_split(np.array(memory), 5)),
    )
    print(f"The long run measured {hog.reply['facts']['simulated_drops_in_all']:,} drops")
    report("Errors", [len(errors)], "", at_most=0)
    report("95th percentile of theory replies", [np.percentile(waits, 95)], "ms", at_most=250)
    report("Simulations that stood still for 5 s", [advancing.count(False)], "", at_most=0)
    report(
        f"Of {len(stretches)} stretches, those without points", [stretches.count(0)], "", at_most=0
    )
    report("Peak memory", [max(memory)], "GB", at_most=1)
    report("Work goes on after all have left for", [stopped], "s", at_most=5)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 600)
