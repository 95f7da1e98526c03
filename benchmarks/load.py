"""A class on one laptop, on loopback only:

    python -m benchmarks.load [SECONDS [USERS [LOAD [USERS_OF_THE_LAST_RELEASE]]]]

LOAD is `lesson` for a class that follows its teacher, or else the page on which all move at random:
`explore`, or `what-if` with two scenarios each. benchmarks/users.py has what they do. One more user
runs a huge simulation throughout.

With the last argument, that release is loaded first in the same way, and the waits are compared.
"""

import sys
import time
from threading import Thread

import numpy as np
import psutil

from benchmarks import release
from benchmarks.reporting import compare, report
from benchmarks.users import Hog, Student, User

# Below this μ cascades are so large that burn-in alone can outlast a user's 15 s.
_QUICK_MU = 0.05


def load(version, seconds, count, page):
    """Report on one run, and return the 95th percentile of its waits."""
    print(f"{version}: {count} users on {page}")
    with release.ready(version) as (process, address):
        watched = psutil.Process(process.pid)
        time.sleep(5)  # For the work that follows start-up.
        kind, page = (Student, "explore") if page == "lesson" else (User, page)
        users = [kind(number, address, page) for number in range(1, count + 1)]
        everyone, arrived = [*users, hog := Hog(0, address, page)], time.monotonic()
        for thread in [user.begin(user.load_files) for user in everyone]:
            thread.join()
        start = time.monotonic()
        print(f"All came at once, and had the page's files after {start - arrived:.0f} s")
        threads = [user.begin(user.act, start, start + seconds) for user in everyone]
        memory, stolen = [], []
        while any(map(Thread.is_alive, threads)) and time.monotonic() < start + seconds + 30:
            memory.append(watched.memory_info().rss / 1e9)
            # What a virtual machine's host gave to others. Only Linux tells.
            stolen.append(getattr(psutil.cpu_times_percent(1), "steal", 0))
        left = time.monotonic()
        while watched.cpu_percent(0.25) > 10 and time.monotonic() < left + 30:
            pass
        stopped = time.monotonic() - left

    waits = 1e3 * np.concatenate([user.waits for user in users])
    errors = [error for user in everyone for error in user.errors]
    print(
        f"{len(waits):,} waits in {seconds} s; median {np.median(waits):.0f} ms",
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
    if openings := [wait for user in users for wait in user.openings]:
        print(f"95th percentile of opening a lesson: {1e3 * np.percentile(openings, 95):.0f} ms")
    if stretches := [stretch for user in users for stretch in user.stretches.values()]:
        report_simulations(stretches)
    print(f"The long run measured {hog.reply['facts']['simulated_drops_in_all']:,} drops")
    report("Errors", [len(errors)], "", at_most=0)
    report("95th percentile of the waits", [np.percentile(waits, 95)], "ms", at_most=250)
    report("Peak memory", [max(memory)], "GB", at_most=1.5)
    report("Work goes on after all have left for", [stopped], "s", at_most=5)
    return np.percentile(waits, 95)


def report_simulations(stretches):
    """How they stood after fifteen seconds in peace."""
    empty = [stretch for stretch in stretches if not stretch.drops]
    print(*empty[:8], sep="\n")
    print(
        f"Of {len(stretches)} simulations, {sum(own.is_stand_in for own in stretches)} still had "
        f"a stand-in's points, and {sum(not own.advanced for own in stretches)} stood still for 5 s"
    )
    quick = [stretch.drops for stretch in stretches if stretch.mu >= _QUICK_MU]
    report(f"Of {len(stretches)} simulations, had no points", [len(empty)], "", at_most=0)
    report(f"Of {len(quick)} with μ ≥ {_QUICK_MU}, had no points", [quick.count(0)], "", at_most=0)


def main(seconds=120, count=60, page="explore", earlier_count=None):
    before = earlier_count and load("release", int(seconds), int(earlier_count), page)
    now = load("now", int(seconds), int(count), page)
    if before:
        compare(
            f"95th percentile, {earlier_count} → {count} users", [(before, now)], "ms", at_most=1
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
