"""Fitting a record: `python -m benchmarks.records [POLISH_GRID_FILE]` (Linux).

The `powerlaw` package is timed too if it can be imported. The file is pglib_opf_case2383wp_k.m,
which is not shipped.
"""

import importlib.util
import statistics
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

from benchmarks.commands import btw
from benchmarks.reporting import report, timed
from btw_core import fit_record

EVENTS, FLOOR = 10_000, 300


def drawn(events, cutoff, seed):
    random = np.random.default_rng(seed)
    sizes = FLOOR / random.random(10 * events) ** 2
    return sizes[random.random(len(sizes)) < np.exp((FLOOR - sizes) / cutoff)][:events]


def command(sizes, *flags):
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "record.txt"), sizes, "%.1f")
        return btw("fit", str(path), "--floor", str(FLOOR), *flags)


def truncated_fit(sizes):
    import powerlaw

    with warnings.catch_warnings(action="ignore"):
        return powerlaw.Fit(sizes, xmin=FLOOR, verbose=False).truncated_power_law


def without_a_system():
    records = [drawn(EVENTS, 50 * FLOOR, seed) for seed in range(5)]
    seconds = [timed(fit_record, sizes, floor=FLOOR) for sizes in records]
    report("10,000 events, with 300 samples refitted", seconds, "s", at_most=3)
    report("The whole command", [command(sizes).seconds for sizes in records], "s", at_most=3)
    if not importlib.util.find_spec("powerlaw"):
        print("powerlaw is not installed, so it is not timed.")
        return
    seconds = statistics.median(timed(truncated_fit, sizes) for sizes in records)
    theirs, ours = truncated_fit(records[0]), fit_record(records[0], floor=FLOOR)
    print(f"powerlaw's one fit, with a free exponent and no test of it: {seconds:.3g} s")
    print(f"Cutoff: true {50 * FLOOR}, ours {ours.cutoff:.0f}, powerlaw's {1 / theirs.Lambda:.0f}")


def with_the_polish_grid(path):
    flags = "--network", path, "--load", "Pd", "--value", "Pd"
    runs = [command(drawn(200, 700, seed), *flags) for seed in range(3)]
    report("The whole command with the Polish grid", [run.seconds for run in runs], "s", at_most=30)


if __name__ == "__main__":
    without_a_system()
    for file in sys.argv[1:]:
        with_the_polish_grid(file)
