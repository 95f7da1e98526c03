"""A class on one laptop, on loopback only:

    python -m benchmarks.load [SECONDS [USERS [PAGE [USERS_OF_THE_LAST_RELEASE]]]]

With the last argument, that release is loaded first in the same way, and the waits are compared.

Each user holds six connections, loads the page's files, and then sends what
assets/core/live.js would for a slider moved twice a second: the move, the rest 180 ms later if the
server awaits it, and the polls that it asks for. A user moves ε or μ for five seconds, which
restarts their simulation each time, then c or α for fifteen, during which it must advance. One more
user runs a huge simulation throughout. PAGE is `explore`, or `what-if` with two scenarios each.

Moves keep to the clock. One that comes while a reply is awaited is sent after it, as in the
browser, and that wait counts as part of its own.
"""

import random
import re
import sys
import threading
import time
from collections import deque
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks import release
from benchmarks.client import Client
from benchmarks.reporting import compare, report
from btw_app.layouts.settings.pile import PileSettings
from btw_core.parameters import EPSILON, MU

_CYCLE, _RESTLESS = 20, 5
_MOVE_EVERY, _REST_AFTER = 0.5, 0.18
# Below this μ cascades are so large that burn-in alone can outlast a user's share of 15 s.
_QUICK_MU = 0.05
_SLIDERS = PileSettings.declared()
_OPENING = {"explore": [("control", "mu")], "what-if": [("mu", 0.25), ("scenario", "duplicate")]}


class Stretch(NamedTuple):
    """How a simulation stood after fifteen seconds in peace."""

    epsilon: float
    mu: float
    stage: str
    drops: int
    advanced: bool  # Its bar or cascade moved in the last five, unless it had finished.


class User(Client):
    def __init__(self, number, address, page, until):
        super().__init__(address, page, f"user {number}")
        self.number, self.until = number, until
        self.thread = threading.Thread(target=self.run, daemon=True)
        self.chance = random.Random(number)
        self.values = {"epsilon": EPSILON.default, "mu": MU.default}
        self.waits, self.stretches = [], {}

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
            for path in re.findall(r'(?:src|href)="(/[^"]+)"', self.fetch("/").decode()):
                self.fetch(path)
            self.ask(*_OPENING[self.page], ("seed", self.number), resting=False)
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


def load(version, seconds, count, page):
    """Report on one run, and return the 95th percentile of its waits."""
    print(f"{version}: {count} users on {page}")
    with release.ready(version) as (process, address):
        watched = psutil.Process(process.pid)
        time.sleep(5)  # For the work that follows start-up.
        until = time.monotonic() + seconds
        users = [User(number, address, page, until) for number in range(1, count + 1)]
        everyone = [*users, hog := Hog(0, address, page, until)]
        for user in everyone:
            user.thread.start()
        memory, stolen = [], []
        while any(user.thread.is_alive() for user in everyone) and time.monotonic() < until + 30:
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
    return np.percentile(waits, 95)


def main(seconds=600, count=60, page="explore", earlier_count=None):
    before = earlier_count and load("release", int(seconds), int(earlier_count), page)
    now = load("now", int(seconds), int(count), page)
    if before:
        compare(
            f"95th percentile, {earlier_count} → {count} users", [(before, now)], "ms", at_most=1
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
