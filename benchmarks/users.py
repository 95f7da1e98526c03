"""The scripted visitors of benchmarks/load.py. Each sends what assets/core/live.js would."""

import itertools
import json
import random
import re
import threading
import time
from collections import deque
from typing import NamedTuple

import numpy as np

from benchmarks.client import Client
from btw_app.layouts.components.lessons import LESSONS
from btw_app.layouts.settings.pile import PileSettings
from btw_app.layouts.settings.stops import nearest_stop
from btw_core.parameters import EPSILON, MU

_CYCLE, _RESTLESS = 20, 5
_MOVE_EVERY, _REST_AFTER = 0.5, 0.18
LESSON_SECONDS = 15
_SLIDERS = PileSettings.declared()
_OPENING = {"explore": [("control", "mu")], "what-if": [("mu", 0.25), ("scenario", "duplicate")]}


class Stretch(NamedTuple):
    """How a simulation stood after fifteen seconds in peace."""

    epsilon: float
    mu: float
    stage: str
    drops: int
    is_stand_in: bool
    advanced: bool  # Its bar or cascade moved in the last five, unless it had finished.


class User(Client):
    """Moves a slider to a random stop twice a second, and sends the rest if that is awaited.

    They move ε or μ for five seconds, which restarts their simulation each time, then c or α for
    fifteen. Moves keep to the clock. One that comes while a reply is awaited is sent after it, as
    in the browser, and that wait counts as part of its own.
    """

    def __init__(self, number, address, page):
        super().__init__(address, page, f"user {number}")
        self.number, self.reply = number, {"poll": None}
        self.chance = random.Random(number)
        self.values = {"epsilon": EPSILON.default, "mu": MU.default}
        self.waits, self.openings, self.stretches = [], [], {}

    def poll_until(self, deadline):
        while (
            self.reply["poll"] is not None
            and time.monotonic() + self.reply["poll"] / 1e3 < deadline
        ):
            time.sleep(self.reply["poll"] / 1e3)
            self.ask()
        time.sleep(max(0, deadline - time.monotonic()))

    def begin(self, action, *arguments):
        """Start it on a thread, and keep any error."""

        def run():
            try:
                action(*arguments)
            except Exception as error:
                self.errors.append(repr(error))

        (thread := threading.Thread(target=run, daemon=True)).start()
        return thread

    def act(self, start, until):
        time.sleep(self.chance.uniform(0, 3))
        self.ask(*_OPENING[self.page], ("seed", self.number), resting=False)
        start, offset = time.monotonic(), self.chance.uniform(0, _CYCLE)
        times = deque(np.arange(start, until, _MOVE_EVERY).tolist())
        earlier = earlier_under_way = None
        while times and time.monotonic() < until:
            moves = []
            while times and (not moves or times[0] <= time.monotonic()):
                cycle, phase = divmod(offset + times[0] - start, _CYCLE)
                name = self.chance.choice(
                    ("epsilon", "mu") if phase < _RESTLESS else ("c", "alpha")
                )
                moves.append((times.popleft(), (name, self.chance.choice(_SLIDERS[name].stops))))
            rest, following = moves[-1][0] + _REST_AFTER, times[0] if times else until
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
            elif cycle > 0 and moves[-1][0] + _CYCLE - phase < until:  # It will be whole.
                advanced = (
                    reached > earlier
                    or under_way not in (0, earlier_under_way)
                    or self.reply["poll"] is None
                )
                epsilon, mu = self.values["epsilon"], self.values["mu"]
                is_stand_in = "quick run" in self.reply["texts"]["caveats"]
                self.stretches[cycle] = Stretch(epsilon, mu, status, drops, is_stand_in, advanced)


class Hog(User):
    """Runs a huge simulation throughout."""

    def act(self, start, until):
        self.ask(*_OPENING[self.page])
        self.ask(("nodes", 10**6), *[("run", "longer")] * 9)
        self.poll_until(until)


class Student(User):
    """Follows the teacher through the lessons, up to five seconds behind.

    They open each, and press its buttons. One in three then drags its slider to a value of their
    own. On Watch they fetch a batch of drops each second, or click a node in the game.
    """

    def __init__(self, *details):
        super().__init__(*details)
        self.look = {"width": self.chance.randint(23, 120), "dark": self.chance.random() < 0.3}

    def act(self, start, until):
        for number, name in enumerate(itertools.cycle(LESSONS)):
            begins = start + number * LESSON_SECONDS + self.chance.uniform(0, 5)
            if begins + 5 > until:
                return
            self.poll_until(begins)
            self.timed(self.open_lesson, name)
            self.openings.append(self.waits[-1])
            lesson = LESSONS[name]
            if self.page == "watch":
                self.play(min(until, start + (number + 1) * LESSON_SECONDS))
                continue
            for edits in lesson.steps.values():
                self.poll_until(time.monotonic() + self.chance.uniform(1, 3))
                self.timed(self.ask, *edits)
            if self.page == "explore" and self.number % 3 == 0:
                self.poll_until(time.monotonic() + 1)
                self.drag(edits[-1][0])

    def timed(self, action, *arguments, **options):
        start = time.monotonic()
        answer = action(*arguments, **options)
        self.waits.append(time.monotonic() - start)
        return answer

    def open_lesson(self, name):
        """The five requests of a page whose files the browser has kept."""
        route, query = LESSONS[name].route, f"?lesson={name}"
        for path in (f"/{route}{query}", "/_dash-layout", "/_dash-dependencies"):
            self.fetch(path)
        address = {"id": "address", "property": "pathname", "value": f"/{route}"}
        callback = {
            "output": "content.children",
            "outputs": {"id": "content", "property": "children"},
            "inputs": [address],
            "state": [address | {"property": "search", "value": query}],
            "changedPropIds": ["address.pathname"],
        }
        layout = self.fetch("/_dash-update-component", callback).decode()
        boot, _ = json.JSONDecoder().raw_decode(layout, layout.index('{"page":'))
        self.page, self.state = boot["page"], boot["state"]
        self.ask(*boot["edits"])

    def drag(self, name):
        stops = _SLIDERS[name].stops
        first = nearest_stop(stops, self.state["values"][name])
        passed = stops[first + 1 : first + 18]
        self.timed(self.ask, (name, passed[0]), resting=False)
        wanted = passed[1:]
        while wanted:
            steps = self.timed(self.post, ahead=[name, wanted], resting=False)["steps"]
            wanted = wanted[len(steps) :]
        self.poll_until(time.monotonic() + 0.5)
        self.timed(self.ask, (name, self.chance.choice(passed)))

    def play(self, until):
        values = self.state["values"]

        def trace(**question):
            return json.loads(self.timed(self.fetch, "/api/traces", {"values": values} | question))

        sand, first = trace(want="start")["sand"], 0
        while time.monotonic() + 1 < until:
            time.sleep(1)
            click = {"root": self.chance.randrange(len(sand[0])), "count": 1}
            batch = click if values["mode"] == "game" else {"count": values["speed"] // 4 + 8}
            answer = trace(sand=sand, first=first, **batch)
            sand, first = answer["sand"], first + len(answer["rounds"])
