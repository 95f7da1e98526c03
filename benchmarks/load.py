"""A class on one laptop: `python -m benchmarks.load [SECONDS [USERS [PAGE]]]`. Loopback only.

Each of 30 users holds six connections, loads the page's files, and then for ten minutes sends what
assets/core/live.js would for a slider moved twice a second: the move, the rest 180 ms later if the
server awaits it, and the polls that it asks for. A user moves ε or μ for five seconds, which
restarts their simulation each time, then c or α for fifteen, during which it must advance. One more
user runs a huge simulation throughout. PAGE is `explore`, or `what-if` with two scenarios each.

Moves keep to the clock. One that comes while a reply is awaited is sent after it, as in the
browser, and that wait counts as part of its own.
"""

import gzip
import http.client
import json
import random
import re
import sys
import threading
import time
from collections import deque
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np
import psutil

from app import server
from benchmarks.reporting import report
from btw_app.layouts.settings.pile import PileSettings
from btw_core.parameters import EPSILON, MU
from tests.browser.driving import server_process
from tests.dashboard.talking import Visitor

_CONNECTIONS, _CYCLE, _RESTLESS = 6, 20, 5
_MOVE_EVERY, _REST_AFTER = 0.5, 0.18
# Below this μ cascades are so large that burn-in alone can outlast a user's share of 15 s.
_QUICK_MU = 0.05
_SLIDERS = PileSettings.declared()
_OPENING = {"explore": [("control", "mu")], "what-if": [("scenario", "add")] * 2}


class Stretch(NamedTuple):
    """How a simulation stood after fifteen seconds in peace."""

    epsilon: float
    mu: float
    stage: str
    drops: int
    advanced: bool  # Its bar or cascade moved in the last five, unless it had finished.


class User(threading.Thread):
    def __init__(self, number, port, page, until):
        super().__init__(daemon=True)
        self.number, self.page, self.until = number, page, until
        self.chance = random.Random(number)
        self.links = [
            http.client.HTTPConnection("127.0.0.1", port, timeout=20) for _ in range(_CONNECTIONS)
        ]
        self.state, self.values = {}, {"epsilon": EPSILON.default, "mu": MU.default}
        self.waits, self.errors, self.stretches = [], [], {}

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
        data, packed = self.fetch("/_dash-update-component", self.page.body(request))
        changed = json.loads(gzip.decompress(data) if packed else data)["response"]
        reply = changed[f"{self.page.page}-reply"]["data"]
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
            time.sleep(self.chance.uniform(0, 3))
            for path in re.findall(
                r'(?:src|href)="(/[^"]+)"', gzip.decompress(self.fetch("/")[0]).decode()
            ):
                self.fetch(path)
            self.ask(*_OPENING[self.page.page], ("seed", self.number), resting=False)
            self.act()
        except Exception as error:
            self.errors.append(repr(error))

    def act(self):
        start, offset = time.monotonic(), self.chance.uniform(0, _CYCLE)
        times = deque(np.arange(start, self.until, _MOVE_EVERY).tolist())
        earlier = earlier_under_way = None
        while times and time.monotonic() < self.until:
            moves = []
            while times and (not moves or times[0] <= time.monotonic()):
                cycle, phase = divmod(offset + times[0] - start, _CYCLE)
                name = self.chance.choice(
                    ("epsilon", "mu") if phase < _RESTLESS else ("c", "alpha")
                )
                moves.append((times.popleft(), (name, self.chance.choice(_SLIDERS[name].stops))))
            rest, following = moves[-1][0] + _REST_AFTER, times[0] if times else self.until
            self.ask(*(edit for _, edit in moves), resting=time.monotonic() > rest)
            self.values.update(edit for _, edit in moves)
            self.waits += [time.monotonic() - moved for moved, _ in moves]
            if self.reply["awaits_rest"] and time.monotonic() < following:
                time.sleep(max(0, rest - time.monotonic()))
                self.ask()
            self.poll_until(following)

            drops = self.reply["facts"]["simulated_drops_in_all"]
            status = self.reply["texts"]["run-stage"]
            under_way = int(re.sub(r"\D", "", status)) if "topplings" in status else 0
            reached = drops, float(self.reply["texts"]["run-share"])
            if phase < _CYCLE - 5:
                earlier, earlier_under_way = reached, under_way
            elif cycle > 0 and moves[-1][0] + _CYCLE - phase < self.until:  # It will be whole.
                advanced = (
                    reached > earlier
                    or under_way not in (0, earlier_under_way)
                    or self.reply["poll"] is None
                )
                self.stretches[cycle] = Stretch(
                    self.values["epsilon"], self.values["mu"], status, drops, advanced
                )


class Hog(User):
    def act(self):
        self.ask(("nodes", 10**6), *[("run", "longer")] * 9)
        self.poll_until(self.until)


def main(seconds=600, count=30, page="explore"):
    page = Visitor(server, page)
    with server_process() as (process, address):
        port, watched = urlsplit(address).port, psutil.Process(process.pid)
        first = User(0, port, page, 0)
        while True:
            try:
                first.fetch("/health")
                break
            except OSError:
                time.sleep(0.2)
        until = time.monotonic() + seconds
        users = [User(number, port, page, until) for number in range(1, count + 1)]
        everyone = [*users, hog := Hog(0, port, page, until)]
        for user in everyone:
            user.start()
        memory, stolen = [], []
        while any(user.is_alive() for user in everyone) and time.monotonic() < until + 30:
            memory.append(watched.memory_info().rss / 1e9)
            # What a virtual machine's host gave to others. Only Linux tells.
            stolen.append(getattr(psutil.cpu_times_percent(1), "steal", 0))
        left = time.monotonic()
        while watched.cpu_percent(0.25) > 10 and time.monotonic() < left + 30:
            pass
        stopped = time.monotonic() - left

    waits = 1e3 * np.concatenate([user.waits for user in users])
    errors = [error for user in everyone for error in user.errors]
    stretches = [stretch for user in users for stretch in user.stretches.values()]
    stalled = sum(not stretch.advanced for stretch in stretches)
    quick = [stretch.drops for stretch in stretches if stretch.mu >= _QUICK_MU]
    print(
        f"{len(waits):,} slider moves in {seconds} s; median reply {np.median(waits):.0f} ms",
        *errors[:5],
    )
    print(
        "Memory by fifths of the run, GB:",
        *(f"{part.max():.2f}" for part in np.array_split(np.array(memory), 5)),
    )
    fifths = zip(*(np.array_split(user.waits, 5) for user in users), strict=True)
    print(
        "95th percentile by fifths, ms:",
        *(f"{1e3 * np.percentile(np.hstack(f), 95):.0f}" for f in fifths),
    )
    print(
        "Processor time taken by the host, by fifths, %:",
        *(f"{part.mean():.0f}" for part in np.array_split(np.array(stolen), 5)),
    )
    for stretch in stretches:
        if not stretch.advanced:
            print(stretch)
    print(f"The long run measured {hog.reply['facts']['simulated_drops_in_all']:,} drops")
    report("Errors", [len(errors)], "", at_most=0)
    report("95th percentile of theory replies", [np.percentile(waits, 95)], "ms", at_most=250)
    report(f"Of {len(stretches)} simulations, stood still for 5 s", [stalled], "", at_most=0)
    report(f"Of {len(quick)} with μ ≥ {_QUICK_MU}, had no points", [quick.count(0)], "", at_most=0)
    report("Peak memory", [max(memory)], "GB", at_most=1)
    report("Work goes on after all have left for", [stopped], "s", at_most=5)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
