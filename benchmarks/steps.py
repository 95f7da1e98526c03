"""Server CPU for a drag's step, against the last release: `python -m benchmarks.steps`.

A visitor drags a slider over all its stops, asking as that version's browser would. Each turn has
settings that the server has not seen, and a second visitor then repeats the drag.
"""

import time

import psutil

from benchmarks import release
from benchmarks.client import Client
from benchmarks.reporting import compare
from btw_app.layouts.settings.pile import PileSettings

_TURNS, _AHEAD = 5, 8


def milliseconds(server, page, name, turn):
    process, address = server
    client, watched = Client(address, page, f"{time.time()}"), psutil.Process(process.pid)
    pile = ("mu", 0.3 + turn / 1e3), ("c", 0.005 + turn / 1e5), ("epsilon", 0.05 + turn / 1e4)
    client.ask(*[("scenario", "add"), ("mu", 0.25)] * 2 * (page == "what-if"), *pile, resting=False)
    stops = left = list(PileSettings.declared()[name].stops)
    before = sum(watched.cpu_times()[:2])
    while left:
        if "stepped" in client.reply:
            left = left[len(client.post(edits=[], ahead=[name, left[:_AHEAD]])["steps"]) :]
        else:
            client.ask((name, left[0]), resting=False)
            left = left[1:]
    return 1e3 * (sum(watched.cpu_times()[:2]) - before) / len(stops)


if __name__ == "__main__":
    with release.ready("release") as old, release.ready("now") as new:
        time.sleep(5)  # For the work that follows start-up.
        for page, names in (
            ("explore", ("epsilon", "mu", "force", "alpha")),
            ("what-if", ("epsilon",)),
        ):
            for name in names:
                turns = [
                    [
                        [milliseconds(server, page, name, turn) for server in (old, new)]
                        for _ in "12"
                    ]
                    for turn in range(1, _TURNS + 1)
                ]
                for who, pairs in zip(("first", "second"), zip(*turns, strict=True), strict=True):
                    label = f"{page}, {name}, {who} visitor"
                    compare(label, pairs, "ms", at_most=1 + release.LEEWAY)
