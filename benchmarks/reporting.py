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
    met = median >= at_least if at_least else median <= at_most
    target = f"≥ {at_least}" if at_least else f"≤ {at_most}"
    print(
        f"{name:<52} median {median:7.3g}  worst {worst:7.3g} {unit:<3} "
        f"target {target:<7} {'met' if met else 'MISSED'}",
        flush=True,
    )
