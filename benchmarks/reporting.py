"""Print measurements beside their targets."""

import statistics
import time


def timed(function, *arguments, **options):
    """Seconds that one call takes."""
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def report(name, values, unit, *, at_most=None, at_least=None):
    """The median decides; the worst case is shown beside it."""
    median = statistics.median(values)
    worst = min(values) if at_least else max(values)
    line = f"{name:<56} median {median:7.3g}  worst {worst:7.3g} {unit:<3}"
    if at_least or at_most is not None:
        met = median >= at_least if at_least else median <= at_most
        target = f"≥ {at_least}" if at_least else f"≤ {at_most}"
        line += f" target {target:<7} {'met' if met else 'MISSED'}"
    print(line, flush=True)


def compare(name, pairs, unit, **target):
    """`pairs` are the release's figure and ours."""
    before, now = (statistics.median(side) for side in zip(*pairs, strict=True))
    report(f"{name}: {before:.3g} → {now:.3g} {unit}", [b / a for a, b in pairs], "×", **target)
